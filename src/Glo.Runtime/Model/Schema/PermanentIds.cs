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

    // The ids of the schema before, until the new schema takes them over.
    private readonly Dictionary<string, int> _known;
    private readonly Dictionary<string, int> _used;

    public PermanentIds(Dictionary<string, int> known)
    {
        _known = known;
        _used = known.Where(id => id.Key.StartsWith(Lasting, StringComparison.Ordinal))
            .ToDictionary(id => id.Key, id => id.Value);
    }

    /// <summary>What the catalog stores.</summary>
    public IReadOnlyDictionary<string, int> Used => _used;

    public static PermanentIds OfNewDatabase() => new(new() { [LastTable] = TableId.FirstFree.Value - 1 });

    /// <summary>For a new database whose classes must have the ids that they had in another.</summary>
    public static PermanentIds OfImport(IEnumerable<(string Name, int Id)> classes, IEnumerable<string> migrations)
    {
        var ids = OfNewDatabase();
        foreach (var (name, id) in classes)
        {
            if (id is < 1 or > ObjId.MaxClassId || !ids.TryReserveClassId(id))
            {
                throw new GloException($"Class {name} cannot have the id {id}. Give each its own, from 1 to {ObjId.MaxClassId}.");
            }

            ids._known[KeyOf(isClass: true, name)] = id;
        }

        migrations.ToList().ForEach(ids.NoteRun);
        return ids;
    }

    /// <summary>
    /// The ids for the next schema. What this one did not ask for is forgotten, so a dropped index comes back as new.
    /// </summary>
    public PermanentIds Next() => new(new(_used));

    public bool HasRun(string migration) => _used.ContainsKey(Migration + migration);

    public IEnumerable<string> Migrations =>
        _used.Keys.Where(name => name.StartsWith(Migration, StringComparison.Ordinal)).Select(name => name[Migration.Length..]);

    public void NoteRun(string migration) => _used[Migration + migration] = 1;

    /// <summary>Whatever has this name in the next schema is something new.</summary>
    public void Forget(TypeSchema type) => _known.Remove(KeyOf(type is ClassSchema, type.Name));

    /// <inheritdoc cref="Forget(TypeSchema)"/>
    public void Forget(MemberSchema member) => _known.Remove(KeyOf(member.DeclaringType, member.Name));

    /// <summary>A class's id. A new class gets the one it prefers, or the next that no class has ever had.</summary>
    public int OfClass(string[] names, int preferred) =>
        Use(KeyOf(isClass: true, names[0]), Take(names.Select(name => KeyOf(isClass: true, name))) ?? NextClassId(preferred));

    public int OfEmbedded(string[] names) =>
        Use(KeyOf(isClass: false, names[0]), Take(names.Select(name => KeyOf(isClass: false, name))) ?? Increment(LastEmbedded));

    /// <summary>
    /// A member's id. One that has moved up from several derived types takes the first one's, and stands for them all.
    /// </summary>
    /// <param name="type">The type that declares it.</param>
    /// <param name="names">Its name, then its former ones.</param>
    /// <param name="derived">The types below that one.</param>
    public int OfMember(TypeSchema type, string[] names, IEnumerable<TypeSchema> derived)
    {
        int[] earlier = [.. derived.Prepend(type).Select(owner => Take(names.Select(name => KeyOf(owner, name)))).OfType<int>()];
        foreach (int merged in earlier.Skip(1))
        {
            _used[$"#merged {merged}"] = earlier[0];
        }

        return Use(KeyOf(type, names[0]), earlier.Length > 0 ? earlier[0] : Increment(LastMember));
    }

    /// <summary>The id that a member of this or an earlier schema has now, after any merges.</summary>
    public int Canonical(MemberSchema member)
    {
        int id = member.Id;
        while (_used.TryGetValue($"#merged {id}", out int into))
        {
            id = into;
        }

        return id;
    }

    public TableId OfTable(string contents) => new(Use($"table {contents}", Take([$"table {contents}"]) ?? NextTable()));

    private static string KeyOf(bool isClass, string name) => $"{(isClass ? "class" : "embedded")} {name}";

    private static string KeyOf(TypeSchema type, string member) => $"member {KeyOf(type is ClassSchema, $"{type.Id}")} {member}";

    /// <summary>Removes the first known id, so that nothing else with the same former name gets it too.</summary>
    private int? Take(IEnumerable<string> keys)
    {
        foreach (string key in keys)
        {
            if (_known.Remove(key, out int id))
            {
                return id;
            }
        }

        return null;
    }

    private int Use(string key, int id)
    {
        _used[key] = id;
        return id;
    }

    private int Increment(string counter) => Use(counter, _used.GetValueOrDefault(counter) + 1);

    private bool TryReserveClassId(int id) => _used.TryAdd($"#class id {id}", 1);

    private int NextClassId(int preferred)
    {
        for (int step = 0; step < ObjId.MaxClassId; step++)
        {
            int id = ((preferred - 1 + step) % ObjId.MaxClassId) + 1;
            if (TryReserveClassId(id))
            {
                return id;
            }
        }

        throw new LimitExceededException($"A database can have at most {ObjId.MaxClassId} classes. Split the schema.");
    }

    private int NextTable()
    {
        int table = Increment(LastTable);
        return table <= TableId.Max ? table : throw new LimitExceededException(
            $"A database can have had at most {TableId.Max} classes, indexes and lazy members. Export it and import it anew.");
    }
}
