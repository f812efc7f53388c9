using System.Collections.Concurrent;
using System.Collections.Immutable;
using Glo.Generators.Diagnostics;
using Glo.Generators.Reading;
using Glo.Generators.Reading.Members;
using Glo.Generators.Reading.Types;
using Glo.Generators.Schemas;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Glo.Analyzers;

/// <summary>Reports why the generator cannot store a type, and once all are read, why it cannot make them a schema.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class StoredTypeAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        [.. Rules.OfTypes.Union(Rules.OfSchemas), Rules.StateFromAnotherGenerator];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterCompilationStartAction(start =>
        {
            var entries = new ConcurrentDictionary<SchemaEntry, Location?>();
            start.RegisterSymbolAction(symbol => CheckType(symbol, entries), SymbolKind.NamedType);
            start.RegisterCompilationEndAction(end => CheckSchemas(end, entries));
        });
    }

    private static void CheckType(SymbolAnalysisContext context, ConcurrentDictionary<SchemaEntry, Location?> entries)
    {
        if (context.Symbol is not INamedTypeSymbol { TypeKind: TypeKind.Class or TypeKind.Struct } type
            || type.StoredKind() is null)
        {
            return;
        }

        var problems = new Problems();
        var stored = TypeReader.Read(type, new MemberCatalog(context.Compilation), context.Compilation, problems);
        if (problems.First is null)
        {
            CheckGeneratorSawTheSame(type, stored.Model, problems);
        }

        entries[stored.Entry] = type.StoredAttribute()!.Location();
        problems.ReportTo(context.ReportDiagnostic);
    }

    // Generators do not see each other's output, but analyzers see it all.
    private static void CheckGeneratorSawTheSame(INamedTypeSymbol type, TypeModel model, Problems problems)
    {
        if (DeclarationRules.GeneratedClass(type) is null)
        {
            return;
        }

        var generated = MemberCatalog.Recorded(type).Select(member => (member.Name, member.Traits)).ToList();
        var actual = model.Members.Select(member => (member.Name, member.Traits)).ToList();
        var slots = StateFinder.Find(type);
        foreach (var name in actual.Except(generated).Concat(generated.Except(actual)).Select(member => member.Name).Distinct())
        {
            var member = slots.Find(slot => slot.Name == name)?.Symbol ?? type.GetMembers(name).FirstOrDefault() ?? type;
            problems.Report(Rules.StateFromAnotherGenerator, member.Location(), $"{type.Name}.{name}");
        }
    }

    private static void CheckSchemas(CompilationAnalysisContext context, ConcurrentDictionary<SchemaEntry, Location?> entries)
    {
        var problems = new Problems();
        var builder = new SchemaBuilder(
            AssemblyReader.Read(context.Compilation),
            entries.Keys,
            locate: entry => entries.TryGetValue(entry, out var location) ? location : null);
        foreach (var name in builder.Names)
        {
            builder.Build(name, problems);
        }

        problems.ReportTo(context.ReportDiagnostic);
    }
}
