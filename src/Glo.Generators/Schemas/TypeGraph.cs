namespace Glo.Generators.Schemas;

/// <summary>The stored types of an assembly and of those that it references, and which of them a schema takes in.</summary>
internal sealed class TypeGraph
{
    private readonly ILookup<string, SchemaEntry> _byId;
    private readonly ILookup<(string Assembly, string? Schema), SchemaEntry> _bySchema;
    private readonly ILookup<string?, SchemaEntry> _importsByBase;

    public TypeGraph(IReadOnlyList<SchemaEntry> own, IEnumerable<SchemaEntry> imports)
    {
        var imported = imports.OrderBy(entry => entry.Id, StringComparer.Ordinal).ToList();
        _byId = own.Concat(imported).ToLookup(entry => entry.Id);
        _bySchema = own.Concat(imported).ToLookup(entry => (entry.Assembly, entry.Schema));
        _importsByBase = imported.Where(entry => entry.IsClass).ToLookup(entry => entry.BaseName);
    }

    public IEnumerable<SchemaEntry> ClassesOf(string assembly, string? schema) => _bySchema[(assembly, schema)];

    /// <summary>Gives some types, and then what they need: a class brings its whole schema.</summary>
    /// <param name="roots">The types to start from.</param>
    /// <param name="missing">Called with each type that needs a missing one, and with the missing one's id.</param>
    public List<SchemaEntry> WithNeeded(IEnumerable<SchemaEntry> roots, Action<SchemaEntry, string> missing)
    {
        var entries = roots.ToList();
        var seen = new HashSet<string>(entries.Select(entry => entry.Id));
        for (var next = 0; next < entries.Count; next++)
        {
            foreach (var id in entries[next].Uses.Where(id => !seen.Contains(id)))
            {
                if (_byId[id].FirstOrDefault() is { } used)
                {
                    var needed = used.IsClass ? ClassesOf(used.Assembly, used.Schema) : [used];
                    entries.AddRange(needed.Where(entry => seen.Add(entry.Id)));
                }
                else
                {
                    seen.Add(id);
                    missing(entries[next], id);
                }
            }
        }

        return entries;
    }

    /// <summary>Like <see cref="WithNeeded"/>, but null if a needed type is missing.</summary>
    public List<SchemaEntry>? WithAllNeeded(IEnumerable<SchemaEntry> roots)
    {
        List<string> missing = [];
        var entries = WithNeeded(roots, (_, id) => missing.Add(id));
        return missing.Count == 0 ? entries : null;
    }

    /// <summary>
    /// Adds the subclasses in referenced assemblies. Nothing asked for them, so one that would break the schema stays out.
    /// </summary>
    public List<SchemaEntry> WithSubclasses(List<SchemaEntry> entries)
    {
        for (var next = 0; next < entries.Count; next++)
        {
            foreach (var subclass in ForeignSubclassesOf(entries[next]))
            {
                var roots = entries.Union(ClassesOf(subclass.Assembly, subclass.Schema));
                if (WithAllNeeded(roots) is { } wider && HasDistinctNames(wider))
                {
                    entries = wider;
                }
            }
        }

        return entries;
    }

    private IEnumerable<SchemaEntry> ForeignSubclassesOf(SchemaEntry type) =>
        _importsByBase[type.StoredName].Where(subclass => subclass.Assembly != type.Assembly && subclass.Uses.Contains(type.Id));

    private static bool HasDistinctNames(List<SchemaEntry> entries)
    {
        var names = new HashSet<string>();
        return entries.SelectMany(entry => TypeSections.FormerNamesOfType(entry.Sections).Append(entry.StoredName))
            .All(names.Add);
    }
}
