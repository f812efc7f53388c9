using Glo.Common;
using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// Verifies that every record can be read, that no reference dangles, and that each index has exactly its objects' keys.
/// </summary>
internal sealed class RecordCheck(RecordTables records, ProgressMeter meter)
{
    private readonly IndexKeys _keys = new();
    private readonly Probes _probes = new(), _uniqueKeys = new();

    /// <summary>The object that each probe and each unique key of the batch is for.</summary>
    private readonly List<StoredRecord> _probedFor = [], _keyHolders = [];
    private readonly Dictionary<TableId, long> _expectedRows = [];
    private readonly List<FoundReference> _references = [];

    public async ValueTask RunAsync(Call call)
    {
        meter.Begin(
            "Checking objects", new TableSet(records.Tables, []).Count(records.Schema.Classes.Select(type => type.Table)));
        foreach (var root in records.Schema.Classes.Where(type => type.Base is null))
        {
            var objects = new TableScan(records, root, descending: false);
            for (List<StoredRecord> batch = [];
                await objects.ReadAsync(batch, RecordStream.Batch, call).ConfigureAwait(false);
                batch.Clear())
            {
                foreach (var record in batch)
                {
                    await CheckAsync(record, records.Schema.ClassOf(record.Id), call).ConfigureAwait(false);
                }

                await VerifyProbesAsync(call).ConfigureAwait(false);
                meter.Advance(batch.Count);
            }
        }

        // A loose blob is on its way in or out.
        foreach (var mark in new TableSet(records.Tables, []).Rows(TableId.LooseBlobs))
        {
            ExpectRows(TableId.BlobChunks,
                await records.Tables.CountAsync(TableId.BlobChunks, KeyRange.StartingWith(mark.Key), call).ConfigureAwait(false));
        }

        var tables = records.Schema.Indexes.Select(index => (index.Table, Name: $"index {index}"))
            .Concat(records.Schema.Classes.SelectMany(type => type.LazyCollections)
                .Select(member => (member.EntriesTable, $"{member}")))
            .Append((TableId.BlobChunks, "the table of blobs"));
        foreach (var (table, name) in tables)
        {
            if (await records.Tables.CountAsync(table, KeyRange.All, call)
                .ConfigureAwait(false) != _expectedRows.GetValueOrDefault(table))
            {
                throw new CorruptDataException($"{name} has rows that belong to no object");
            }
        }
    }

    private static bool IsWhole(StoredRecord record, ClassSchema type)
    {
        var reader = new ByteReader(record.Members.Span);
        Values.SkipMembers(ref reader, type.Members, depth: 0);
        return reader.Remaining == 0;
    }

    private async ValueTask CheckAsync(StoredRecord record, ClassSchema type, Call call)
    {
        Require(IsWhole(record, type), record, "has bytes after its last member");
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
            await records.CollectReferencesAsync(record, member, _references, call).ConfigureAwait(false);
            ExpectTargets(record, member);
        }

        foreach (var blob in type.MayHoldBlobs ? StoredBlobs.In(record, type) : [])
        {
            long chunks = await records.Tables.CountAsync(
                TableId.BlobChunks, KeyRange.StartingWith(BlobTables.KeyOf(blob.Id)), call).ConfigureAwait(false);
            Require(chunks == blob.ChunkCount, record, "has a blob with missing bytes");
            ExpectRows(TableId.BlobChunks, chunks);
        }

        _probedFor.AddRange(Enumerable.Repeat(record, _probes.Count - _probedFor.Count));
    }

    private async ValueTask VerifyProbesAsync(Call call)
    {
        await records.Tables.ReadAheadAsync(_uniqueKeys, call).ConfigureAwait(false);
        for (int i = 0; i < _uniqueKeys.Count; i++)
        {
            long holders =
                await records.Tables.CountAsync(_uniqueKeys.TableOf(i), KeyRange.StartingWith(_uniqueKeys.KeyOf(i)), call)
                .ConfigureAwait(false);
            Require(holders <= 1, _keyHolders[i], "shares a unique key with another");
        }

        await records.Tables.FindAsync(_probes, call).ConfigureAwait(false);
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

    private void ExpectRows(TableId table, long count) => _expectedRows[table] = _expectedRows.GetValueOrDefault(table) + count;

    private void Require(bool holds, StoredRecord record, string finding)
    {
        if (!holds)
        {
            throw new CorruptDataException($"{records.Schema.Describe(record.Id)} {finding}");
        }
    }
}
