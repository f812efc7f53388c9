using Glo.Generators.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage;

/// <summary>Questions about calls that the usage analyzers share.</summary>
internal static class Operations
{
    public static bool IsOfSession(this IMethodSymbol method) => method.ContainingType.IsGlo("GloSession");

    public static bool IsOfEnumerable(this IMethodSymbol method) =>
        method.ContainingType.Name == nameof(Enumerable) && method.ContainingNamespace.ToDisplayString() == "System.Linq";

    public static bool IsOfQueryable(this IMethodSymbol method) =>
        method.ContainingType.Name == nameof(Queryable) && method.ContainingNamespace.ToDisplayString() == "System.Linq";

    public static string NameWithoutAsync(this IMethodSymbol method) =>
        method.Name.EndsWith("Async", StringComparison.Ordinal) ? method.Name[..^"Async".Length] : method.Name;

    /// <summary>The <c>T</c> of a type that is or derives from <c>Selection&lt;T&gt;</c>.</summary>
    public static ITypeSymbol? SelectedType(this ITypeSymbol? type) => type is INamedTypeSymbol named
        ? named.SelfAndAncestors().FirstOrDefault(level => level.Arity == 1 && level.IsGlo("Selection"))?.TypeArguments[0]
        : null;

    public static ITypeSymbol WithoutNullable(this ITypeSymbol type) =>
        type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable
            ? nullable.TypeArguments[0]
            : type;

    public static IArgumentOperation? ArgumentAt(this IInvocationOperation call, int ordinal) =>
        call.Arguments.FirstOrDefault(argument => argument.Parameter?.Ordinal == ordinal);

    public static IOperation WithoutImplicitConversions(this IOperation operation) => operation switch
    {
        IConversionOperation { IsImplicit: true } conversion => conversion.Operand.WithoutImplicitConversions(),
        IDelegateCreationOperation { IsImplicit: true } creation => creation.Target,
        _ => operation,
    };

    /// <summary>The name of the called method, or else the whole call.</summary>
    public static SyntaxNode NameSyntax(this IInvocationOperation call) => call.Syntax switch
    {
        InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax access } => access.Name,
        InvocationExpressionSyntax { Expression: MemberBindingExpressionSyntax binding } => binding.Name,
        InvocationExpressionSyntax { Expression: SimpleNameSyntax name } => name,
        var other => other,
    };

    /// <summary>Everything in the method, accessor or initializer around an operation that uses a local.</summary>
    public static IEnumerable<IOperation> UsesOf(this IOperation within, ILocalSymbol local) => within.Parent is { } parent
        ? parent.UsesOf(local)
        : within.Descendants().Where(operation => operation switch
        {
            ILocalReferenceOperation reference => reference.Local.IsSame(local),
            IVariableDeclaratorOperation declarator => declarator.Symbol.IsSame(local),
            _ => false,
        });

    /// <summary>Source code as a message quotes it: on one line, and not too long.</summary>
    public static string Quoted(this SyntaxNode node)
    {
        const int MaxLength = 60;
        var text = string.Join(" ", node.ToString().Split('\n').Select(line => line.Trim()));
        return text.Length > MaxLength ? text[..MaxLength] + "…" : text;
    }
}
