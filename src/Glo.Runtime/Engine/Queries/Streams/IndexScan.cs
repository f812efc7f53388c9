using Glo.Model;

namespace Glo.Engine;

/// <summary>The objects of a class in the order of an index. Whatever the keys alone can decide loads no record.</summary>
internal sealed class IndexScan(QueryRun run, ClassSchema type, IndexRanges ranges, bool descending) : RecordStream
{
    private readonly RangeScan _scan = ranges.FlipsTies
        ? new FlippedTiesScan(run.Records.Tables, ranges.ToSegments(), descending)
        : new RangeScan(run.Records.Tables, ranges.ToSegments(), descending);

    private readonly HashSet<ObjId>? _seen = ranges.Index.IsMultiValued && !ranges.IsOneKey && !ranges.KeepsRepeats ? [] : null;
    private readonly List<Row> _rows = [];
    private readonly List<ObjId> _ids = [];

    public override bool IsDescending => descending != ranges.FlipsTies;

    public override IEnumerable<string> Plan => [$"Index {ranges}{(descending ? " backwards" : "")}"];

    public override QueryRun Run => run;

    public IndexRanges Ranges => ranges;

    private bool TakesEveryRow =>
        _seen is null && ranges.Pattern is null && type == ranges.Index.Class && type.UnknownSubclasses is [];

    /// <summary>An object with several keys is returned at its first one, which a backward scan cannot know.</summary>
    public override RecordStream Reverse() =>
        _seen is not null ? base.Reverse() : new IndexScan(run, type, ranges, !descending);

    /// <summary>With flipped ties it can only seek to the first entry of the right key, and reads on from there.</summary>
    public override RecordStream Within(KeyRange keys) => ranges.FlipsTies
        ? new KeyRangeStream(Narrowed(new KeyRange(Unflipped(keys.To).From, Unflipped(keys.From).To)), keys)
        : Narrowed(keys);

    public override async ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call)
    {
        if (!await ReadEntriesAsync(limit, call).ConfigureAwait(false))
        {
            return false;
        }

        int first = into.Count;
        await LoadAsync(_ids, into, call).ConfigureAwait(false);
        for (int i = 0; i < _ids.Count; i++)
        {
            into[first + i] = into[first + i] with { OrderKey = ranges.FlipsTies ? Flipped(_rows[i].Key) : _rows[i].KeyMemory };
        }

        return true;
    }

    public override async ValueTask<long> SkipAsync(long count, Call call)
    {
        if (TakesEveryRow)
        {
            return await _scan.SkipAsync(count, call).ConfigureAwait(false);
        }

        long skipped = 0;
        while (skipped < count && await ReadEntriesAsync((int)Math.Min(count - skipped, BatchSize), call).ConfigureAwait(false))
        {
            skipped += _ids.Count;
        }

        return skipped;
    }

    public override async ValueTask<List<ObjId>> ReadIdsAsync(int enough, Call call)
    {
        List<ObjId> all = [];
        while (all.Count <= enough && await ReadEntriesAsync(BatchSize, call).ConfigureAwait(false))
        {
            all.AddRange(_ids);
        }

        return all;
    }

    /// <summary>Adds the records of ids that the index gave.</summary>
    public async ValueTask LoadAsync(List<ObjId> ids, List<StoredRecord> into, Call call)
    {
        int first = into.Count;
        await run.Records.LoadAsync(ids, into, call).ConfigureAwait(false);
        int missing = into.FindIndex(first, record => !record.Exists);
        if (missing >= 0)
        {
            throw new CorruptDataException($"index {ranges.Index} lists {ids[missing - first]}, which is not there");
        }
    }

    private static byte[] Flipped(ReadOnlySpan<byte> entry)
    {
        byte[] key = entry.ToArray();
        NumberKeys.Invert(key.AsSpan(0, IdKeys.ValueOfEntry(entry).Length));
        return key;
    }

    /// <summary>The range of entries that share the key of a flipped entry. The bound may end in an extra 0.</summary>
    private static KeyRange Unflipped(ReadOnlyMemory<byte> bound) =>
        bound.IsEmpty ? KeyRange.All : KeyRange.StartingWith(IdKeys.ValueOfEntry(Flipped(bound.Span.TrimEnd((byte)0))));

    private IndexScan Narrowed(KeyRange entries) =>
        new(run, type, ranges with { Ranges = Array.ConvertAll(ranges.Ranges, entries.Intersect) }, descending);

    private async ValueTask<bool> ReadEntriesAsync(int limit, Call call)
    {
        _ids.Clear();
        _rows.Clear();
        while (_ids.Count == 0 && await _scan.ReadAsync(_rows, limit, call).ConfigureAwait(false))
        {
            if (!TakesEveryRow)
            {
                _rows.RemoveAll(row => !Takes(row));
            }

            foreach (var row in _rows)
            {
                _ids.Add(IdKeys.IdOfEntry(row.Key));
            }
        }

        return _ids.Count > 0;
    }

    private bool Takes(Row row)
    {
        var id = IdKeys.IdOfEntry(row.Key);
        return run.Schema.FindClass(id.ClassId) is { IsAbstract: false } actual && actual.IsA(type)
            && ranges.Pattern?.IsMatch(TextKeys.ReadTextKey(row.Key)) != false
            && _seen?.Add(id) != false;
    }
}
