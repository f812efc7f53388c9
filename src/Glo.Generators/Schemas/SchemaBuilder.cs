using Glo.Generators.Diagnostics;
using Glo.Generators.Reading;

namespace Glo.Generators.Schemas;

/// <summary>Puts together each schema of an assembly, from its own classes and all that they need.</summary>
internal sealed class SchemaBuilder
{
    private readonly AssemblyModel _assembly;
    private readonly List<SchemaEntry> _own;
    private readonly Func<SchemaEntry, Location?> _locate;
    private readonly TypeGraph _graph;

    /// <summary>The schemas of referenced assemblies that have subclasses in further ones, with those subclasses added.</summary>
    private readonly List<(string Name, List<SchemaEntry> Entries)> _extended;

    public SchemaBuilder(AssemblyModel assembly, IEnumerable<SchemaEntry> own, Func<SchemaEntry, Location?> locate)
    {
        _assembly = assembly;
        _own = [.. own.OrderBy(entry => entry.Id, StringComparer.Ordinal)];
        _locate = locate;
        _graph = new TypeGraph(_own, assembly.Imports);
        _extended = [.. ExtendImports()];

        // Two referenced creators of one name could not be told apart, so this assembly gets one that hides both.
        var ambiguous = _extended.Where(schema => IsSplit(schema.Name, schema.Entries)).Select(schema => schema.Name);
        var names = _own.Select(entry => entry.Schema).OfType<string>().Union(ambiguous);
        Names = [.. names.Where(AssemblyReader.IsValidName).OrderBy(name => name, StringComparer.Ordinal)];
    }

    public List<string> Names { get; }

    public List<SchemaEntry> Entries(string name) => Gather(name, new Problems());

    public SchemaModel Build(string name, Problems problems)
    {
        var entries = Gather(name, problems);
        CheckName(name, entries[0], problems);
        CheckClashes(name, entries, problems);
        if ((entries.Find(entry => entry.Problem is not null)?.Problem ?? problems.First) is { } first)
        {
            return new SchemaModel(name, "", [], first);
        }

        var description = name == _assembly.DefaultSchema ? _assembly.Description : null;
        return ToModel(name, description, entries);
    }

    /// <summary>What the creators of other assemblies cannot know. Null if this one references no stored class.</summary>
    public LinkModel? Link()
    {
        if (!_assembly.Imports.Any(entry => entry.IsClass))
        {
            return null;
        }

        var classes = _own.Concat(_assembly.Imports).Where(entry => entry.IsClass)
            .GroupBy(entry => (entry.Assembly, entry.Schema))
            .Select(schema => new LinkedClasses(
                schema.Key.Assembly, schema.Key.Schema!, [.. schema.Select(entry => entry.StoredName)]));
        return new LinkModel([.. classes], [.. _extended.Select(schema => ToModel(schema.Name, null, schema.Entries))]);
    }

    private static SchemaModel ToModel(string name, string? description, List<SchemaEntry> entries)
    {
        var mappings = entries.Where(entry => entry.IsClass).Select(entry => entry.Mapping ?? ImportedMappings(entry)).Distinct();
        return new SchemaModel(name, SchemaText.Write(name, description, entries), [.. mappings], null);
    }

    private static bool IsSplit(string name, List<SchemaEntry> entries) =>
        entries.Where(entry => entry.Schema == name).Select(entry => entry.Assembly).Distinct().Count() > 1;

    private IEnumerable<(string Name, List<SchemaEntry> Entries)> ExtendImports()
    {
        var schemas = _assembly.Imports.Where(entry => entry.IsClass).Select(entry => (entry.Assembly, entry.Schema)).Distinct();
        foreach (var (assembly, name) in schemas.OrderBy(schema => schema.Assembly, StringComparer.Ordinal))
        {
            var needed = _graph.WithAllNeeded(_graph.ClassesOf(assembly, name)) ?? [];
            var extended = _graph.WithSubclasses(needed);
            if (extended.Count > needed.Count)
            {
                yield return (name!, extended);
            }
        }
    }

    private static string ImportedMappings(SchemaEntry entry) =>
        $".. global::{GeneratedNames.ExportsNamespace}.{GeneratedNames.ExportsClass(entry.Assembly)}"
        + $".{GeneratedNames.ExportedClasses(entry.Schema!)}()";

    /// <summary>Gives the schema's own classes, what they need, and their subclasses in referenced assemblies.</summary>
    private List<SchemaEntry> Gather(string name, Problems problems)
    {
        var own = _graph.ClassesOf(_assembly.Name, name).ToList();
        if (own.Count == 0)
        {
            return _extended.Find(schema => schema.Name == name && IsSplit(name, schema.Entries)).Entries ?? [];
        }

        return _graph.WithSubclasses(_graph.WithNeeded(own, missing: (user, id) =>
            problems.Report(Rules.MissingGeneratedCode, _locate(user) ?? _locate(own[0]), user.StoredName, id)));
    }

    private void CheckName(string name, SchemaEntry first, Problems problems)
    {
        if (Names.Find(other => other.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } twin && twin != name)
        {
            var role = $"a schema's name beside '{twin}'";
            problems.Report(Rules.InvalidName, _locate(first), name, role, "Use names that differ in more than case");
        }
    }

    private void CheckClashes(string name, List<SchemaEntry> entries, Problems problems)
    {
        foreach (var (first, second) in Clashes(entries, entry => entry.StoredName))
        {
            problems.Report(Rules.TypeNameClash, Locate(first, second), Display(first), Display(second), first.StoredName, name);
        }

        var owners = entries.GroupBy(entry => entry.StoredName).ToDictionary(same => same.Key, same => same.First());
        foreach (var entry in entries)
        {
            foreach (var former in TypeSections.FormerNamesOfType(entry.Sections))
            {
                if (owners.TryGetValue(former, out var rival))
                {
                    problems.Report(Rules.FormerNameClash, Locate(rival, entry), Display(entry), former, Display(rival));
                }

                owners[former] = entry;
            }
        }

        // A class from another schema cannot clash: it gets a new id if its own is taken.
        var numbered = _graph.ClassesOf(_assembly.Name, name).Where(entry => entry.ClassId != 0);
        foreach (var (first, second) in Clashes(numbered, entry => entry.ClassId))
        {
            problems.Report(Rules.ClassIdClash, Locate(first, second), Display(first), Display(second), first.ClassId, name);
        }

        Location? Locate(SchemaEntry first, SchemaEntry second) => _locate(second) ?? _locate(first) ?? _locate(entries[0]);

        string Display(SchemaEntry entry) =>
            entry.Assembly == _assembly.Name ? entry.Id[..^(entry.Assembly.Length + ", ".Length)] : entry.Id;
    }

    private static IEnumerable<(SchemaEntry First, SchemaEntry Second)> Clashes<TKey>(
        IEnumerable<SchemaEntry> entries, Func<SchemaEntry, TKey> key) =>
        entries.GroupBy(key).SelectMany(same => same.Skip(1).Select(other => (same.First(), other)));
}
