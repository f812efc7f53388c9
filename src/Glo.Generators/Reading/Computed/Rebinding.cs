using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Generators.Reading.Computed;

/// <summary>
/// Has the compiler bind a printed lambda. Spelling out casts, type arguments and default values can select another overload,
/// and a qualified name does not reach a type behind an extern alias.
/// </summary>
internal static class Rebinding
{
    /// <summary>Whether the lambda binds at the getter's position, and uses each of the members that the getter does.</summary>
    public static bool FindsAll(IEnumerable<ISymbol> members, string lambda, SemanticModel model, int position)
    {
        var arrow = SyntaxFactory.ArrowExpressionClause(SyntaxFactory.ParseExpression(lambda, options: model.SyntaxTree.Options));
        if (arrow.ContainsDiagnostics || !model.TryGetSpeculativeSemanticModel(position, arrow, out var speculative)
            || speculative.GetOperation(arrow.Expression) is not { } root)
        {
            return false;
        }

        var operations = root.DescendantsAndSelf().ToList();
        var found = new HashSet<ISymbol?>(operations.Select(MemberOf), SymbolEqualityComparer.Default);
        return !operations.Any(IsError) && found.IsSupersetOf(members);
    }

    private static bool IsError(IOperation operation) =>
        operation is IInvalidOperation or IConversionOperation { Conversion.Exists: false }
            or { Type.TypeKind: TypeKind.Error } or IIsTypeOperation { TypeOperand.TypeKind: TypeKind.Error };

    private static ISymbol? MemberOf(IOperation operation) => operation switch
    {
        IMemberReferenceOperation reference => reference.Member,
        IInvocationOperation call => call.TargetMethod,
        IObjectCreationOperation creation => creation.Constructor,
        IUnaryOperation unary => unary.OperatorMethod,
        IBinaryOperation binary => binary.OperatorMethod,
        IConversionOperation conversion => conversion.OperatorMethod,
        _ => null,
    };
}
