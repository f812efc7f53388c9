using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Engine;

/// <summary>Reads objects, their referrers and their lazy collections out of the tables. One caller at a time.</summary>
internal sealed class RecordTables(ITableReader tables, RecordFormat format)
{
    private const int IdsPerBatch = 1024;

    private readonly Probes _probes = new();
    private readonly ByteWriter _key = new(32);
    private List<IDisposable>? _scratch;

    public ITableReader Tables => tables;

    public RecordFormat Format => format;

    public DatabaseSchema Schema => format.Schema;

    /// <summary>Keeps a query's temporary file, so that it is closed even if the query is abandoned.</summary>
    public T Own<T>(T scratch)
        where T : IDisposable
    {
        (_scratch ??= []).Add(scratch);
        return scratch;
    }

    public void Release(IDisposable? scratch)
    {
        if (scratch is not null && _scratch?.Remove(scratch) == true)
        {
            scratch.Dispose();
        }
    }

    public void ReleaseAll() => Interlocked.Exchange(ref _scratch, null)?.ForEach(scratch => scratch.Dispose());

    /// <summary>Adds a record for each id, with the default value for an object that is not there.</summary>
    public async ValueTask LoadAsync(List<ObjId> ids, List<StoredRecord> into, Call call)
    {
        for (int start = 0; start < ids.Count; start += IdsPerBatch)
        {
            _probes.Clear();
            for (int i = start; i < Math.Min(ids.Count, start + IdsPerBatch); i++)
            {
                AddProbe(ids[i]);
            }

            await tables.FindAsync(_probes, call).ConfigureAwait(false);
            for (int i = 0; i < _probes.Count; i++)
            {
                into.Add(Decode(ids[start + i], _probes[i]));
            }
        }
    }

    public async ValueTask<StoredRecord> LoadAsync(ObjId id, Call call)
    {
        _probes.Clear();
        AddProbe(id);
        await tables.FindAsync(_probes, call).ConfigureAwait(false);
        return Decode(id, _probes[0]);
    }

    /// <summary>The object with a complete key of a unique index, or the empty id. A key with a null matches none.</summary>
    public async ValueTask<ObjId> FindAsync(IndexSchema index, ReadOnlyMemory<byte> sought, Call call)
    {
        _probes.Clear();
        var key = IndexKeys.WriteSought(index, sought.Span, _probes.Key);
        if (key.Parts < index.Parts.Length)
        {
            throw new GloException(
                $"Find needs all {index.Parts.Length} parts of the key of {index}. For a leading part, use EqualTo.");
        }

        if (key.HasNull)
        {
            return default;
        }

        _probes.Add(index.Usable.Table);
        await tables.FindAsync(_probes, call).ConfigureAwait(false);
        return _probes[0].Exists ? IdKeys.IdOfEntry(_probes[0].Key) : default;
    }

    /// <summary>The rows of a table whose keys start with an id.</summary>
    public ValueTask ScanAsync(TableId table, ObjId prefix, ScanWindow window, List<Row> into, Call call) =>
        tables.ScanAsync(table, RangeOf(prefix), window, into, call);

    /// <summary>The row that says that a member of an object refers to a target.</summary>
    public async ValueTask<Row> FindLinkAsync(Link link, Call call)
    {
        _probes.Clear();
        link.AddTo(_probes);
        await tables.FindAsync(_probes, call).ConfigureAwait(false);
        return _probes[0];
    }

    /// <summary>If reads are round trips, prefetches the rows that <see cref="FindLinkAsync"/> will be asked for.</summary>
    public ValueTask ReadAheadAsync(IEnumerable<Link> links, Call call) =>
        ReadAheadAsync(links, static (_, link, probes) => link.AddTo(probes), call);

    /// <summary>If reads are round trips, prefetches the objects and their lazy collections.</summary>
    public ValueTask ReadAheadAsync(IEnumerable<ObjId> ids, Call call) => ReadAheadAsync(ids, static (schema, id, probes) =>
    {
        var type = schema.ClassOf(id);
        probes.Key.WriteCounterKey(id.Counter);
        probes.Add(type.Table);
        foreach (var member in type.LazyCollections)
        {
            probes.Key.WriteIdKey(id);
            probes.Add(member.EntriesTable);
        }
    }, call);

    /// <summary>If reads are round trips, prefetches the entries of lazy collections.</summary>
    public ValueTask ReadAheadAsync(IEnumerable<(ObjId Owner, MemberSchema Member)> collections, Call call) =>
        ReadAheadAsync(collections, static (_, collection, probes) =>
        {
            probes.Key.WriteIdKey(collection.Owner);
            probes.Add(collection.Member.EntriesTable);
        }, call);

    /// <summary>If reads are round trips, prefetches the rows for which an action adds probes.</summary>
    public ValueTask ReadAheadAsync<T>(IEnumerable<T> items, Action<DatabaseSchema, T, Probes> addProbes, Call call)
    {
        if (!tables.IsRemote)
        {
            return default;
        }

        var probes = new Probes();
        foreach (var item in items)
        {
            addProbes(Schema, item, probes);
        }

        return tables.ReadAheadAsync(probes, call);
    }

    public async ValueTask<List<LazyEntry>> ReadEntriesAsync(MemberSchema member, ObjId owner, ScanWindow window, Call call)
    {
        List<Row> rows = [];
        await ScanAsync(member.EntriesTable, owner, window, rows, call).ConfigureAwait(false);
        return rows.ConvertAll(LazyEntry.Read);
    }

    public ValueTask<long> CountEntriesAsync(MemberSchema member, ObjId owner, Call call) =>
        tables.CountAsync(member.EntriesTable, RangeOf(owner), call);

    public MemberSchema MemberOf(LazyMember member) => format.MemberOf(member);

    /// <summary>The member, if it still holds the collection that an instance was read or stored with.</summary>
    public async ValueTask<MemberSchema> CurrentMemberAsync(LazyMember collection, Call call)
    {
        var member = MemberOf(collection);
        var owner = await LoadAsync(collection.Owner, call).ConfigureAwait(false);
        if (!owner.Exists)
        {
            throw new ObjectDeletedException(
                $"Cannot read {member} of {Schema.Describe(collection.Owner)}: the owner has been deleted. "
                + "Load the collection before that.", collection.Owner);
        }

        return StampIn(owner.Members.Span, member) == collection.Stamp ? member : throw Replaced(member, collection.Owner);
    }

    public static long StampIn(ReadOnlySpan<byte> members, MemberSchema member) =>
        (long)Values.At(members, member).ReadUnsigned();

    public GloException Replaced(MemberSchema member, ObjId owner) => new(
        $"{member} of {Schema.Describe(owner)} has been stored with another collection, so the entries of this one are gone. "
        + "Refresh the owner. To move a collection, store both owners with one StoreAll, and to keep one, copy it into a new "
        + "one first.");

    /// <summary>Adds the references in one member of an object, from its record or from its lazy collection.</summary>
    public async ValueTask CollectReferencesAsync(StoredRecord record, MemberSchema member, List<FoundReference> into, Call call)
    {
        if (!member.Type.IsLazyCollection)
        {
            StoredReferences.Collect(record.Members.Span, member, into);
            return;
        }

        foreach (var entry in await ReadEntriesAsync(member, record.Id, ScanWindow.All, call).ConfigureAwait(false))
        {
            into.Add(new FoundReference(entry.Target, member.References[0]));
        }
    }

    private KeyRange RangeOf(ObjId prefix)
    {
        _key.Clear();
        _key.WriteIdKey(prefix);
        return KeyRange.StartingWith(_key.Written);
    }

    private void AddProbe(ObjId id)
    {
        _probes.Key.WriteCounterKey(id.Counter);
        _probes.Add(Schema.FindClass(id.ClassId)?.Table ?? TableId.None);
    }

    private StoredRecord Decode(ObjId id, in Row row) => row.Exists ? format.Read(id, row) : default;
}
