using Glo.Analyzers.Usage.Lambdas;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Reports;

/// <summary>Points from a projection, grouping or join in memory to <c>Query&lt;T&gt;()</c>.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class ReportAnalyzer() : CallAnalyzer(UsageRules.ReportInMemory)
{
    protected override Action<OperationAnalysisContext, IInvocationOperation> CheckFor(Compilation compilation) => Check;

    private static void Check(OperationAnalysisContext context, IInvocationOperation call)
    {
        if (InMemoryReport.Find(call, context.Compilation) is not { } report)
        {
            return;
        }

        // The fix replaces the name at the additional location.
        Location[] start = report.Start is IInvocationOperation all && all.IsStart("All") && report.RunsAsQuery()
            ? [all.NameSyntax().GetLocation()]
            : [];
        context.ReportDiagnostic(Diagnostic.Create(
            UsageRules.ReportInMemory,
            call.NameSyntax().GetLocation(),
            start,
            call.TargetMethod.Name,
            report.Start.Type.SelectedType()!.Name));
    }
}
