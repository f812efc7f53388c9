using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Engine;

/// <summary>Verifies that every record is readable, no reference dangles, and each index has exactly its objects' keys.</summary>
internal sealed class RecordCheck(RecordTables records, ProgressMeter meter)
{
    private readonly IndexKeys _keys = new();
    private readonly Probes _probes = new(), _uniqueKeys = new();

    /// <summary>The object that each probe and each unique key of the batch is for.</summary>
    private readonly List<StoredRecord> _probedFor = [], _keyHolders = [];
    private readonly Dictionary<TableId, long> _expectedRows = [];
    private readonly List<FoundReference> _references = [];

    public void Run()
    {
        var tables = new TableSet(records.Tables, []);
        meter.Begin("Checking objects", tables.Count(records.Schema.Classes.Select(type => type.Table)));
        List<StoredRecord> batch = [];
        foreach (var root in records.Schema.Classes.Where(type => type.Base is null))
        {
            var objects = new TableScan(records, root, descending: false);
            while (Call.Result(objects.ReadNextAsync(batch, Call.Blocking)))
            {
                foreach (var record in batch)
                {
                    Check(record, records.Schema.ClassOf(record.Id));
                }

                VerifyProbes();
                meter.Advance(batch.Count);
            }
        }

        // A loose blob is being written or deleted, so any number of its chunks may be there.
        foreach (var mark in tables.Rows(TableId.LooseBlobs))
        {
            ExpectRows(TableId.BlobChunks, CountRows(TableId.BlobChunks, KeyRange.StartingWith(mark.Key)));
        }

        var indexes = records.Schema.Indexes.Select(index => (index.Table, $"index {index}"));
        var members = records.Schema.Classes.SelectMany(type => type.LazyCollections);
        var collections = members.Select(member => (member.EntriesTable, $"{member}"));
        foreach (var (table, name) in indexes.Concat(collections).Append((TableId.BlobChunks, "the table of blobs")))
        {
            if (CountRows(table, KeyRange.All) != _expectedRows.GetValueOrDefault(table))
            {
                throw new CorruptDataException($"{name} has rows that belong to no object");
            }
        }
    }

    private void Check(StoredRecord record, ClassSchema type)
    {
        Require(Values.IsWhole(record.Members.Span, type), record, "has bytes after its last member");
        foreach (var index in type.Indexes.Where(index => !index.IsOfLazyCollection))
        {
            foreach (var key in _keys.Derive(index, record.Members.Span))
            {
                _probes.Key.WriteRaw(key.Bytes.Span);
                ExpectEntry(index, record.Id);
                if (index.IsUnique && !key.HasNull)
                {
                    _uniqueKeys.Key.WriteRaw(key.Bytes.Span);
                    _uniqueKeys.Add(index.Table);
                    _keyHolders.Add(record);
                }
            }
        }

        foreach (var member in type.ReferenceMembers)
        {
            _references.Clear();
            Call.Finish(records.CollectReferencesAsync(record, member, _references, Call.Blocking));
            ExpectTargets(record, member);
        }

        foreach (var blob in StoredBlobs.In(record, type))
        {
            long chunks = CountRows(TableId.BlobChunks, KeyRange.StartingWith(BlobTables.KeyOf(blob.Id)));
            Require(chunks == blob.ChunkCount, record, "has a blob with missing bytes");
            ExpectRows(TableId.BlobChunks, chunks);
        }

        _probedFor.AddRange(Enumerable.Repeat(record, _probes.Count - _probedFor.Count));
    }

    private void VerifyProbes()
    {
        Call.Finish(records.Tables.ReadAheadAsync(_uniqueKeys, Call.Blocking));
        for (int i = 0; i < _uniqueKeys.Count; i++)
        {
            long holders = CountRows(_uniqueKeys.TableOf(i), KeyRange.StartingWith(_uniqueKeys.KeyOf(i)));
            Require(holders <= 1, _keyHolders[i], "shares a unique key with another");
        }

        Call.Finish(records.Tables.FindAsync(_probes, Call.Blocking));
        for (int i = 0; i < _probes.Count; i++)
        {
            Require(_probes[i].Exists, _probedFor[i], "is missing from an index, or refers to an object that is not there");
        }

        _probes.Clear();
        _uniqueKeys.Clear();
        _probedFor.Clear();
        _keyHolders.Clear();
    }

    private void ExpectTargets(StoredRecord record, MemberSchema member)
    {
        foreach (var (target, kind) in _references.Distinct())
        {
            var type = records.Schema.ClassOf(target);
            Require(type.IsA(kind.Target), record, "refers to an object of the wrong class");
            _probes.Key.WriteCounterKey(target.Counter);
            _probes.Add(type.Table);
            if (member.Type.IsLazyCollection)
            {
                _probes.Key.WriteIdKey(target);
                ExpectEntry(member.ReferenceIndex!, record.Id);
            }
        }

        if (member.Type.IsLazyCollection)
        {
            ExpectRows(member.EntriesTable, _references.Count);
        }
    }

    private void ExpectEntry(IndexSchema index, ObjId id)
    {
        _probes.Key.WriteIdSuffix(id);
        _probes.Add(index.Table);
        ExpectRows(index.Table, 1);
    }

    private long CountRows(TableId table, KeyRange range) => Call.Result(records.Tables.CountAsync(table, range, Call.Blocking));

    private void ExpectRows(TableId table, long count) => _expectedRows[table] = _expectedRows.GetValueOrDefault(table) + count;

    private void Require(bool holds, StoredRecord record, string finding)
    {
        if (!holds)
        {
            throw new CorruptDataException($"{records.Schema.Describe(record.Id)} {finding}");
        }
    }
}
