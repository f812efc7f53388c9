using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Lifetimes;

/// <summary>Reports a transaction that no path of its method commits, or that none disposes.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class TransactionAnalyzer() : CallAnalyzer(UsageRules.NeverCommitted, UsageRules.NeverDisposed)
{
    protected override Action<OperationAnalysisContext, IInvocationOperation> CheckFor(Compilation compilation) => Check;

    private static void Check(OperationAnalysisContext context, IInvocationOperation call)
    {
        if (call.TargetMethod.NameWithoutAsync() != "BeginTransaction" || !call.TargetMethod.IsOfSession())
        {
            return;
        }

        // One at a time: where the commit belongs is only known once the transaction has a scope.
        var handling = EscapeAnalysis.Of(call);
        var rule = !handling.HasFlag(Handling.Disposed) ? UsageRules.NeverDisposed
            : !handling.HasFlag(Handling.Ended) ? UsageRules.NeverCommitted
            : null;
        if (rule is not null)
        {
            context.ReportDiagnostic(Diagnostic.Create(rule, call.Syntax.GetLocation()));
        }
    }
}
