using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>Reports the first part of a query's operator that cannot be translated, whatever its variables hold.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class LambdaAnalyzer() : CallAnalyzer(UsageRules.UntranslatableLambda)
{
    protected override Action<OperationAnalysisContext, IInvocationOperation> CheckFor(Compilation compilation) => Check;

    private static void Check(OperationAnalysisContext context, IInvocationOperation call)
    {
        if ((CheckOperator(call) ?? CheckLambdas(call, context.Compilation)) is not { } obstacle)
        {
            return;
        }

        var part = obstacle.Part == call ? call.NameSyntax() : obstacle.Part.Syntax;
        context.ReportDiagnostic(
            Diagnostic.Create(UsageRules.UntranslatableLambda, part.GetLocation(), part.Quoted(), obstacle.Reason));
    }

    private static Obstacle? CheckOperator(IInvocationOperation call) =>
        call.TargetMethod.IsOfQueryable() && QueryChains.IsOnQuery(call) ? CallRules.Check(call)
        : Lambda.OfQuery(call).Any() ? call.Arguments.Select(TextRules.CheckOption).FirstFound()
        : null;

    private static Obstacle? CheckLambdas(IInvocationOperation call, Compilation compilation) => Lambda.OfQuery(call)
        .Where(lambda => lambda.Role != LambdaRole.Projection && QueryChains.HasPlainRows(call))
        .Select(lambda => new LambdaChecker(compilation).Check(lambda))
        .FirstFound();
}
