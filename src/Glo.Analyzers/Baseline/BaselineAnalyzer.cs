using System.Collections.Immutable;
using Glo.Generators.Reading;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Glo.Analyzers.Baseline;

/// <summary>Reports the changes since the released schema that a database would refuse at open.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class BaselineAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = BaselineRules.All;

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterCompilationStartAction(Start);
    }

    // Nothing waits for the end of the compilation, because an editor neither shows such errors live nor offers their fixes.
    private static void Start(CompilationStartAnalysisContext context)
    {
        var checks = context.Options.AdditionalFiles
            .Where(file => file.Path.EndsWith(".ini", StringComparison.OrdinalIgnoreCase))
            .GroupBy(file => file.Path)
            .ToDictionary(
                same => same.Key, same => new BaselineCheck(same.First(), context.Compilation, context.CancellationToken));
        if (checks.Count > 0)
        {
            context.RegisterSymbolAction(symbol => CheckType(symbol, checks.Values), SymbolKind.NamedType);
            context.RegisterAdditionalFileAction(file => CheckFile(file, checks));
        }
    }

    private static void CheckType(SymbolAnalysisContext context, IEnumerable<BaselineCheck> checks)
    {
        if (context.Symbol is INamedTypeSymbol type && type.StoredKind() is not null)
        {
            // A type that is in several schemas breaks each of them in the same way.
            foreach (var diagnostic in checks.SelectMany(check => check.On(type)).Distinct())
            {
                context.ReportDiagnostic(diagnostic);
            }
        }
    }

    private static void CheckFile(AdditionalFileAnalysisContext context, Dictionary<string, BaselineCheck> checks)
    {
        if (checks.TryGetValue(context.AdditionalFile.Path, out var check))
        {
            check.InFile().ToList().ForEach(context.ReportDiagnostic);
        }
    }
}
