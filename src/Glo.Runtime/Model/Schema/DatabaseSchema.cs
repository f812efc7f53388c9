namespace Glo.Model;

/// <summary>One of the schemas that a database has had.</summary>
internal sealed class DatabaseSchema
{
    private readonly ClassSchema?[] _byId;
    private DatabaseSchema? _newer;
    private bool _mayBeBehind;

    public DatabaseSchema(string name, string version, IReadOnlyDictionary<string, TypeSchema> types)
    {
        Name = name;
        Version = version;
        Types = types;
        Classes = [.. types.Values.OfType<ClassSchema>().OrderBy(type => type.Id)];
        _byId = new ClassSchema?[Classes.Count == 0 ? 0 : Classes[^1].Id + 1];
        foreach (var type in Classes)
        {
            _byId[type.Id] = type;
        }
    }

    public string Name { get; }

    /// <summary>The text of its schema file.</summary>
    public required string Text { get; init; }

    /// <summary>The migrations that the database had had when it got this schema.</summary>
    public required IReadOnlyList<string> Migrations { get; init; }

    public string Version { get; }

    public IReadOnlyDictionary<string, TypeSchema> Types { get; }

    /// <summary>In the order of their ids.</summary>
    public IReadOnlyList<ClassSchema> Classes { get; }

    public IEnumerable<IndexSchema> Indexes => Classes.SelectMany(type => type.Indexes.Where(index => index.Class == type));

    public ClassSchema? FindClass(int id) => (uint)id < (uint)_byId.Length ? _byId[id] : null;

    /// <summary>The type that has a name, or else the one that once had it.</summary>
    public TypeSchema? FindTypeOnceNamed(string name) =>
        Types.GetValueOrDefault(name) ?? Types.Values.FirstOrDefault(type => type.Names.Contains(name));

    /// <summary>Whether objects of exactly a class can be stored.</summary>
    public bool HasObjectsOf(int classId) => FindClass(classId) is { IsAbstract: false };

    public ClassSchema ClassOf(ObjId id) => FindClass(id.ClassId) ?? throw UnknownClass(id);

    /// <summary>Records that the database may gain classes of which this process is not told.</summary>
    public void NoteRemote() => _mayBeBehind = true;

    /// <summary>The type that is the same as one of another schema, whatever it is called here.</summary>
    public TypeSchema? Counterpart(TypeSchema other) =>
        other is ClassSchema
            ? FindClass(other.Id)
            : Types.Values.FirstOrDefault(type => type is not ClassSchema && type.Id == other.Id);

    /// <summary>
    /// Adapts an older program's schema to an upgraded database, so that it uses no index that is no longer maintained.
    /// </summary>
    public void NoteNewer(DatabaseSchema latest)
    {
        _newer = latest;
        var tables = latest.Indexes.Select(index => index.Table).ToHashSet();
        foreach (var index in Indexes.Where(index => !index.IsUnique && !tables.Contains(index.Table)))
        {
            // An index that has become unique has the same entries, in another table.
            index.Table = latest.Indexes.FirstOrDefault(now => now.Keys == index.Keys)?.Table ?? index.Table;
        }

        foreach (var type in Classes)
        {
            Array.ForEach(type.Indexes, index => index.IsDropped = !tables.Contains(index.Table));
            type.Indexes = Array.FindAll(type.Indexes, index => !index.IsDropped);
            type.UnknownSubclasses =
                [.. latest.FindClass(type.Id)!.Extent.Select(now => now.Id).Except(type.Extent.Select(known => known.Id))];
        }
    }

    /// <summary>Names an object for a message, such as <c>Artist 3.17</c>.</summary>
    public string Describe(ObjId id) => $"{FindClass(id.ClassId)?.Name ?? "object"} {id}";

    private GloException UnknownClass(ObjId id)
    {
        const string Added = "a class that a newer program has added. Update this program.";
        return _newer?.FindClass(id.ClassId) is { } type ? new SchemaMismatchException($"Object {id} is a {type}, {Added}")
            : _mayBeBehind ? new SchemaMismatchException($"Object {id} is of {Added}")
            : new CorruptDataException($"object {id} is of no known class");
    }
}
