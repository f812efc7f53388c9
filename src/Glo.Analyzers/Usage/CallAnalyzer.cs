using System.Collections.Immutable;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage;

/// <summary>An analyzer that looks at each call in the user's own code.</summary>
public abstract class CallAnalyzer(params DiagnosticDescriptor[] rules) : DiagnosticAnalyzer
{
    public sealed override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [.. rules];

    public sealed override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterCompilationStartAction(start =>
        {
            var check = CheckFor(start.Compilation);
            start.RegisterOperationAction(call => check(call, (IInvocationOperation)call.Operation), OperationKind.Invocation);
        });
    }

    /// <summary>Called once for each compilation, so that the checks of its calls can share a cache.</summary>
    protected abstract Action<OperationAnalysisContext, IInvocationOperation> CheckFor(Compilation compilation);
}
