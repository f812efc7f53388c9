using System.Collections.Immutable;
using Glo.Generators.Diagnostics;
using Glo.Generators.Reading;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Glo.Analyzers;

/// <summary>Reports a class that derives from a persistent one and is not persistent itself.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class SubclassAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Rules.SubclassNotPersistent];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterSymbolAction(Check, SymbolKind.NamedType);
    }

    private static void Check(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        if (type.Ancestors().FirstOrDefault(IsPersistent) is { } persistent && !IsPersistent(type))
        {
            context.ReportDiagnostic(
                Diagnostic.Create(Rules.SubclassNotPersistent, type.Location(), type.Short(), persistent.Short()));
        }
    }

    private static bool IsPersistent(INamedTypeSymbol type) => type.StoredKind() == StoredKind.Persistent;
}
