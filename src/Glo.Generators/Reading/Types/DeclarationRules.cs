using Glo.Generators.Diagnostics;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glo.Generators.Reading.Types;

/// <summary>Decides whether generated code can be added to a stored type.</summary>
internal static class DeclarationRules
{
    public static Reach Check(INamedTypeSymbol type, Problems problems)
    {
        if (WhyUnsupported(type) is var (reason, wayOut))
        {
            problems.Report(Rules.UnsupportedType, type.Location(), type.Short(), reason, wayOut);
            return Reach.None;
        }

        if (type.SelfAndOuter().FirstOrDefault(level => !IsPartial(level)) is { } whole)
        {
            problems.Report(Rules.NotPartial, whole.Location(), type.Short(), whole.Short());
            return Reach.Outside;
        }

        if (FindReserved(type) is { } member)
        {
            var repair = member is IMethodSymbol { Name: "OnLoaded" }
                ? "Declare yours as 'partial void OnLoaded()', or rename it"
                : "Rename yours";
            problems.Report(Rules.ReservedName, member.Location(), type.Short(), member.Name, repair);
            return Reach.Outside;
        }

        return Reach.Inside;
    }

    /// <summary>Checks that a base class or member type has generated code for that of <paramref name="user"/> to call.</summary>
    public static bool CheckUsable(INamedTypeSymbol used, ISymbol user, Compilation compilation, Problems problems)
    {
        if (used.OriginalDefinition.IsIn(compilation))
        {
            if (Check(used.OriginalDefinition, new Problems()) == Reach.Inside)
            {
                return true;
            }

            problems.BlockOn(used);
            return false;
        }

        if (GeneratedClass(used) is null)
        {
            problems.Report(Rules.MissingGeneratedCode, user.Location(), user.Name, used.Id());
            return false;
        }

        return true;
    }

    public static INamedTypeSymbol? GeneratedClass(INamedTypeSymbol type) =>
        type.StoredKind() is { } kind ? type.GetTypeMembers(GeneratedNames.NestedClass(kind)).FirstOrDefault() : null;

    private static (string Reason, string WayOut)? WhyUnsupported(INamedTypeSymbol type) => type switch
    {
        { Arity: > 0 } => ("it is generic", "Declare a type without type parameters for each use"),
        { IsGenericType: true } => ("it is nested in a generic type", "Move it out of that type"),
        { IsStatic: true } => ("it is static", "Remove the static modifier"),
        { IsRefLikeType: true } => ("it is a ref struct", "Remove the ref modifier"),
        _ when type.SelfAndOuter().Any(level => level.IsFileLocal) =>
            ("it is file-local", "Replace the file modifier with internal"),
        _ when type.IsValueType && type.StoredKind() == StoredKind.Persistent =>
            ("a struct has no identity", "Make it a class, or mark it [Embedded]"),
        _ when type.Attribute(GloAttributes.Persistent) is not null && type.Attribute(GloAttributes.Embedded) is not null =>
            ("it is both [Persistent] and [Embedded]", "Remove one of the two"),
        _ when type.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "InlineArrayAttribute") =>
            ("it is an inline array", "Use an array, or give it a [Converter] in place of [Embedded]"),
        _ => null,
    };

    private static bool IsPartial(INamedTypeSymbol type) =>
        type.Parts().All(part => part.Modifiers.Any(SyntaxKind.PartialKeyword));

    private static ISymbol? FindReserved(INamedTypeSymbol type)
    {
        string[] names = type.StoredKind() == StoredKind.Persistent ? GeneratedNames.ReservedInClass : [GeneratedNames.Codec];
        return names.Contains(type.Name)
            ? type
            : names.SelectMany(name => type.GetMembers(name))
                .FirstOrDefault(member => !member.IsGloOutput() && !IsHookOrOverload(member));
    }

    private static bool IsHookOrOverload(ISymbol member) =>
        member is IMethodSymbol { Name: "OnLoaded" } method
        && (method.Parameters.Length > 0 || method.IsGenericMethod || (!method.IsStatic && IsPartial(method)));

    private static bool IsPartial(IMethodSymbol method) =>
        method.DeclaringSyntaxReferences.Select(syntax => syntax.GetSyntax()).OfType<MethodDeclarationSyntax>()
            .Any(declaration => declaration.Modifiers.Any(SyntaxKind.PartialKeyword));
}
