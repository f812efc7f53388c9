using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Oql;

/// <summary>Reports the first value that is pasted into OQL, in the call or in the local variable that it is given.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class BuiltOqlAnalyzer() : CallAnalyzer(UsageRules.BuiltOql)
{
    protected override Action<OperationAnalysisContext, IInvocationOperation> CheckFor(Compilation compilation) => Check;

    private static void Check(OperationAnalysisContext context, IInvocationOperation invocation)
    {
        if (OqlCall.From(invocation) is { } call
            && Pasted(call.Text, isPiece: false, new(SymbolEqualityComparer.Default)).FirstOrDefault()?.Syntax is { } value)
        {
            context.ReportDiagnostic(Diagnostic.Create(UsageRules.BuiltOql, value.GetLocation(), value.Quoted()));
        }
    }

    /// <summary>The values in a text that are not constant. A whole query that comes from elsewhere is none of them.</summary>
    private static IEnumerable<IOperation> Pasted(IOperation text, bool isPiece, HashSet<ILocalSymbol> followed)
    {
        text = text.WithoutImplicitConversions();
        return text switch
        {
            { ConstantValue.HasValue: true } => [],
            IConditionalOperation { WhenFalse: { } otherwise } choice => In([choice.WhenTrue, otherwise], isPiece),
            ISwitchExpressionOperation choice => In(choice.Arms.Select(arm => arm.Value), isPiece),
            ILocalReferenceOperation { Type.SpecialType: SpecialType.System_String } use => InLocal(use),
            _ when PiecesOf(text) is { } pieces => In(pieces, arePieces: true),
            _ => isPiece ? [text] : [],
        };

        IEnumerable<IOperation> In(IEnumerable<IOperation> texts, bool arePieces) =>
            texts.SelectMany(part => Pasted(part, arePieces, followed));

        IEnumerable<IOperation> InLocal(ILocalReferenceOperation use)
        {
            if (!followed.Add(use.Local))
            {
                return [];
            }

            var values = use.UsesOf(use.Local).Select(ValueGivenTo).OfType<IOperation>().ToList();
            var pasted = In(values, isPiece);
            return isPiece && (values.Count == 0 || pasted.Any()) ? [use] : pasted;
        }
    }

    private static IOperation? ValueGivenTo(IOperation local) => local switch
    {
        IVariableDeclaratorOperation declarator => declarator.Initializer?.Value,
        { Parent: ISimpleAssignmentOperation assignment } when assignment.Target == local => assignment.Value,
        { Parent: ICompoundAssignmentOperation appending } when appending.Target == local => appending,
        _ => null,
    };

    private static IEnumerable<IOperation>? PiecesOf(IOperation text) => text switch
    {
        IInterpolatedStringOperation interpolated =>
            interpolated.Parts.OfType<IInterpolationOperation>().Select(hole => hole.Expression),
        IBinaryOperation { Type.SpecialType: SpecialType.System_String } sum => [sum.LeftOperand, sum.RightOperand],
        ICompoundAssignmentOperation appending => [appending.Value],
        IInvocationOperation { TargetMethod: { Name: "Format" or "Concat" } method } call
            when method.ContainingType.SpecialType == SpecialType.System_String =>
            call.Arguments.Where(argument => argument.Parameter?.Name is not ("provider" or "format"))
                .Select(argument => argument.Value),
        _ => null,
    };
}
