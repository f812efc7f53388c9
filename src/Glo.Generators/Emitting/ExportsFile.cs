using Glo.Generators.Reading;
using static Glo.Generators.Emitting.Snippets;
using static Glo.Generators.Models.GeneratedNames;

namespace Glo.Generators.Emitting;

/// <summary>Writes what another assembly needs to take this one's types into its schemas, the private ones too.</summary>
internal static class ExportsFile
{
    /// <summary>Gives null if there is nothing to export.</summary>
    public static string? Write(IEnumerable<SchemaEntry> all)
    {
        var entries = all
            .Where(entry => entry.Problem is null && (entry.Schema is null || AssemblyReader.IsValidName(entry.Schema)))
            .OrderBy(entry => entry.Id, StringComparer.Ordinal)
            .ToList();
        if (entries.Count == 0)
        {
            return null;
        }

        var source = SourceWriter.ForFile();
        foreach (var entry in entries)
        {
            source.Line($"[assembly: {Infrastructure}.StoredType(");
            source.Line($"    {string.Join(",\n    ", Arguments(entry))})]").Gap();
        }

        using (source.Block($"namespace {ExportsNamespace}"))
        using (source.Line(Hidden).Block($"public static class {ExportsClass(entries[0].Assembly)}"))
        {
            foreach (var schema in entries.Where(entry => entry.IsClass).GroupBy(entry => entry.Schema!))
            {
                source.Line($"public static {Infrastructure}.ClassMapping[] {ExportedClasses(schema.Key)}() =>")
                    .Lines(["[", .. schema.Select(entry => $"    {entry.Mapping},"), "];"])
                    .Gap();
            }
        }

        return source.ToString();
    }

    private static IEnumerable<string> Arguments(SchemaEntry entry) => new[]
    {
        Literal(entry.Id),
        Literal(entry.StoredName),
        Literal(entry.Sections),
        $"[{string.Join(", ", entry.Uses.Select(Literal))}]",
        Named(nameof(entry.Schema), entry.Schema),
        entry.ClassId == 0 ? null : $"{nameof(entry.ClassId)} = {entry.ClassId}",
        Named(nameof(entry.BaseName), entry.BaseName),
        entry.IsAbstract ? $"{nameof(entry.IsAbstract)} = true" : null,
        Named(nameof(entry.Description), entry.Description),
    }.OfType<string>();

    private static string? Named(string name, string? value) => value is null ? null : $"{name} = {Literal(value)}";
}
