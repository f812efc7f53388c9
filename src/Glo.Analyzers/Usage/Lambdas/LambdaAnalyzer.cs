using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>Reports the first part of a selection's lambda that cannot be translated, whatever its variables hold.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class LambdaAnalyzer() : CallAnalyzer(UsageRules.UntranslatableLambda)
{
    protected override Action<OperationAnalysisContext, IInvocationOperation> CheckFor(Compilation compilation) => Check;

    private static void Check(OperationAnalysisContext context, IInvocationOperation call)
    {
        if (Lambda.OfSelection(call) is not { } lambda)
        {
            return;
        }

        var variables = new Variables(lambda.Parameter);
        var paths = new PathChecker(variables, context.Compilation);
        var obstacle = lambda.IsPredicate
            ? new ConditionChecker(variables, paths).Check(lambda.Body)
            : paths.CheckOrdered(lambda.Body) ?? TextComparisons.Check(call.ArgumentAt(1)?.Value);
        if (obstacle is { Part.Syntax: var part })
        {
            context.ReportDiagnostic(
                Diagnostic.Create(UsageRules.UntranslatableLambda, part.GetLocation(), part.Quoted(), obstacle.Reason));
        }
    }
}
