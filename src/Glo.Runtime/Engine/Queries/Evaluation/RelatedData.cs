using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// The other records and lazy collections that paths lead to. Evaluation is synchronous, so it notes its misses, and is repeated
/// once they have been fetched in one batch.
/// </summary>
internal sealed class RelatedData(RecordTables records)
{
    private const int MaxKept = 16 * 1024;

    private readonly Dictionary<ObjId, StoredRecord> _records = [];
    private readonly Dictionary<(MemberSchema Member, ObjId Owner), ReadOnlyMemory<byte>> _entries = [];
    private readonly List<ObjId> _missingRecords = [];
    private readonly List<(MemberSchema Member, ObjId Owner)> _missingEntries = [];

    public DatabaseSchema Schema => records.Schema;

    public bool HasMisses => _missingRecords.Count + _missingEntries.Count > 0;

    public void StartBatch()
    {
        _entries.Clear();
        if (_records.Count > MaxKept)
        {
            _records.Clear();
        }
    }

    public StoredRecord RecordOf(ObjId id)
    {
        if (_records.TryAdd(id, default))
        {
            _missingRecords.Add(id);
        }

        return _records[id];
    }

    /// <summary>A lazy collection's entries, written as a list of references. Nothing, until they are fetched.</summary>
    public ReadOnlyMemory<byte> EntriesOf(MemberSchema member, ObjId owner)
    {
        if (_entries.TryAdd((member, owner), default))
        {
            _missingEntries.Add((member, owner));
        }

        return _entries[(member, owner)];
    }

    public async ValueTask FetchAsync(Call call)
    {
        List<StoredRecord> found = [];
        await records.LoadAsync(_missingRecords, found, call).ConfigureAwait(false);
        foreach (var (id, record) in _missingRecords.Zip(found))
        {
            _records[id] = record;
        }

        foreach (var (member, owner) in _missingEntries)
        {
            var entries = await records.ReadEntriesAsync(member, owner, ScanWindow.All, call).ConfigureAwait(false);
            var list = new ByteWriter();
            new CollectionHeader(CollectionKind.List, entries.Count).Write(list);
            entries.ForEach(entry => list.WriteReference(entry.Target));
            _entries[(member, owner)] = list.From(0);
        }

        _missingRecords.Clear();
        _missingEntries.Clear();
    }
}
