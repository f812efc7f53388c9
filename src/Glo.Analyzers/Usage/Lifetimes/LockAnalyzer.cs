using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Lifetimes;

/// <summary>Reports a lock that nothing can free.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class LockAnalyzer() : CallAnalyzer(UsageRules.DiscardedLock)
{
    protected override Action<OperationAnalysisContext, IInvocationOperation> CheckFor(Compilation compilation) => Check;

    private static void Check(OperationAnalysisContext context, IInvocationOperation call)
    {
        var method = call.TargetMethod;
        if (method.NameWithoutAsync() is "Lock" or "TryLock" && method.IsOfSession()
            && EscapeAnalysis.Of(call) == Handling.Ignored)
        {
            context.ReportDiagnostic(Diagnostic.Create(UsageRules.DiscardedLock, call.Syntax.GetLocation(), method.Name));
        }
    }
}
