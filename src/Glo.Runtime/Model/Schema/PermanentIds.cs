using Glo.Common;

namespace Glo.Model;

/// <summary>The ids that a database has given to types, members and tables, by name. None is ever given again.</summary>
internal sealed class PermanentIds
{
    // Names that start like this outlive every schema: the counters, merged members, ended classes and finished migrations.
    private const string Lasting = "#";
    private const string Migration = "#migration ";
    private const string LastTable = "#last table";
    private const string LastMember = "#last member";
    private const string LastEmbedded = "#last embedded";

    private readonly Dictionary<string, int> _known;
    private readonly Dictionary<string, int> _used;

    private PermanentIds(Dictionary<string, int> known)
    {
        _known = known;
        _used = known.Where(id => id.Key.StartsWith(Lasting, StringComparison.Ordinal)).ToDictionary();
    }

    public static PermanentIds OfNewDatabase() => new(new() { [LastTable] = TableId.FirstFree.Value - 1 });

    /// <summary>For a new database whose classes must have the ids that they had in another.</summary>
    public static PermanentIds OfImport(IEnumerable<(string Name, int Id)> classes, IEnumerable<string> migrations)
    {
        var ids = OfNewDatabase();
        foreach (var (name, id) in classes)
        {
            ids._known[KeyOf(isClass: true, name)] = id is >= 1 and <= ObjId.MaxClassId && ids._used.TryAdd($"#class id {id}", 1)
                ? id
                : throw new GloException(
                    $"Class {name} cannot have the id {id}. Give each its own, from 1 to {ObjId.MaxClassId}.");
        }

        migrations.ToList().ForEach(ids.NoteRun);
        return ids;
    }

    public static PermanentIds Read(ref ByteReader reader)
    {
        var known = new Dictionary<string, int>();
        while (reader.ReadText() is { } name)
        {
            known[name] = (int)reader.ReadAtMost(int.MaxValue);
        }

        return new PermanentIds(known);
    }

    /// <summary>
    /// The ids for the next schema. What this one did not ask for is forgotten, so a dropped index comes back as new.
    /// </summary>
    public PermanentIds Next() => new(new(_used));

    public void Write(ByteWriter writer)
    {
        foreach (var (name, id) in _used)
        {
            writer.WriteText(name);
            writer.WriteUnsigned((ulong)id);
        }

        writer.WriteText(null);
    }

    public bool HasRun(string migration) => _used.ContainsKey(Migration + migration);

    public IEnumerable<string> Migrations =>
        _used.Keys.Where(name => name.StartsWith(Migration, StringComparison.Ordinal)).Select(name => name[Migration.Length..]);

    public void NoteRun(string migration) => _used[Migration + migration] = 1;

    /// <summary>Whatever has this name in the next schema is something new.</summary>
    public void Forget(TypeSchema type) => _known.Remove(KeyOf(type is ClassSchema, type.Name));

    /// <inheritdoc cref="Forget(TypeSchema)"/>
    public void Forget(MemberSchema member) => _known.Remove(KeyOf(member.DeclaringType, member.Name));

    /// <summary>A class's id. A new class gets the one it prefers, or the next that no class has ever had.</summary>
    public int OfClass(string[] names, int preferred)
    {
        int id = Find(names.Select(name => KeyOf(isClass: true, name))) ?? Enumerable.Range(0, ObjId.MaxClassId)
            .Select(step => ((preferred - 1 + step) % ObjId.MaxClassId) + 1)
            .FirstOrDefault(free => _used.TryAdd($"#class id {free}", 1));
        return _used[KeyOf(isClass: true, names[0])] = id != 0
            ? id
            : throw new LimitExceededException($"A database can have at most {ObjId.MaxClassId} classes. Split the schema.");
    }

    public int OfEmbedded(string[] names) =>
        _used[KeyOf(isClass: false, names[0])] = Find(names.Select(name => KeyOf(isClass: false, name))) ?? Count(LastEmbedded);

    /// <summary>
    /// A member's id. One that has moved up from several derived types takes the first one's, and stands for them all.
    /// </summary>
    /// <param name="type">The type that declares it.</param>
    /// <param name="names">Its name, then its former ones.</param>
    /// <param name="derived">The types below that one.</param>
    public int OfMember(TypeSchema type, string[] names, IEnumerable<TypeSchema> derived)
    {
        int[] earlier = [.. derived.Prepend(type).Select(owner => Find(names.Select(name => KeyOf(owner, name)))).OfType<int>()];
        foreach (int merged in earlier.Skip(1))
        {
            _used[$"#merged {merged}"] = earlier[0];
        }

        return _used[KeyOf(type, names[0])] = earlier.Length > 0 ? earlier[0] : Count(LastMember);
    }

    /// <summary>The same number for a member in whichever schema of this one or before it.</summary>
    public int Canonical(MemberSchema member)
    {
        int id = member.Id;
        while (_used.TryGetValue($"#merged {id}", out int into))
        {
            id = into;
        }

        return id;
    }

    public TableId OfTable(string contents) => new(_used[$"table {contents}"] = Find([$"table {contents}"]) ?? NextTable());

    private static string KeyOf(bool isClass, string name) => $"{(isClass ? "class" : "embedded")} {name}";

    private static string KeyOf(TypeSchema type, string member) => $"member {KeyOf(type is ClassSchema, $"{type.Id}")} {member}";

    /// <summary>Each id goes to one taker, even if another also names it.</summary>
    private int? Find(IEnumerable<string> keys) =>
        keys.Select(key => _known.Remove(key, out int id) ? id : default(int?)).FirstOrDefault(id => id is not null);

    private int NextTable() => Count(LastTable) is <= TableId.Max and var table
        ? table
        : throw new LimitExceededException(
            $"A database can have had at most {TableId.Max} classes, indexes and lazy members. Export it and import it anew.");

    private int Count(string counter) => _used[counter] = _used.GetValueOrDefault(counter) + 1;
}
