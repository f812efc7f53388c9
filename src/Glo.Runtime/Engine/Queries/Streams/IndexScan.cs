using Glo.Common;
using Glo.Model;

namespace Glo.Engine;

/// <summary>The objects of a class in the order of an index. Whatever the keys alone can decide loads no record.</summary>
internal sealed class IndexScan : RecordStream
{
    private readonly RecordTables _records;
    private readonly ClassSchema _type;
    private readonly IndexRanges _ranges;
    private readonly RangeScan _scan;
    private readonly HashSet<ObjId>? _seen;
    private readonly List<Row> _rows = [];
    private readonly List<ObjId> _ids = [];

    public IndexScan(RecordTables records, ClassSchema type, IndexRanges ranges, bool descending)
    {
        (_records, _type, _ranges) = (records, type, ranges);
        _scan = ranges.FlipsTies
            ? new FlippedTiesScan(records.Tables, ranges.ToSegments(), descending)
            : new RangeScan(records.Tables, ranges.ToSegments(), descending);
        _seen = ranges.Index.IsMultiValued && !ranges.IsOneKey && !ranges.KeepsRepeats ? [] : null;
    }

    public override bool IsDescending => _scan.IsDescending != _ranges.FlipsTies;

    public override IEnumerable<string> Plan => [$"Index {_ranges}{(_scan.IsDescending ? " backwards" : "")}"];

    public IndexRanges Ranges => _ranges;

    private bool TakesEveryRow =>
        _seen is null && _ranges.Pattern is null && _type == _ranges.Index.Class && _type.UnknownSubclasses is [];

    /// <summary>An object with several keys stands at its first, which a scan from the other end would not know.</summary>
    public override RecordStream Reverse() =>
        _seen is not null ? base.Reverse() : new IndexScan(_records, _type, _ranges, !_scan.IsDescending);

    /// <summary>With flipped ties it can only seek to the first entry of the right key, and reads on from there.</summary>
    public override RecordStream Within(KeyRange keys) => _ranges.FlipsTies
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
            into[first + i] = into[first + i] with { OrderKey = _ranges.FlipsTies ? Flipped(_rows[i].Key) : _rows[i].KeyMemory };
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
        while (skipped < count && await ReadEntriesAsync((int)Math.Min(count - skipped, Batch), call).ConfigureAwait(false))
        {
            skipped += _ids.Count;
        }

        return skipped;
    }

    public async ValueTask<List<ObjId>> ReadAllIdsAsync(Call call)
    {
        List<ObjId> all = [];
        while (await ReadEntriesAsync(Batch, call).ConfigureAwait(false))
        {
            all.AddRange(_ids);
        }

        return all;
    }

    /// <summary>Adds the records of ids that the index gave.</summary>
    public async ValueTask LoadAsync(List<ObjId> ids, List<StoredRecord> into, Call call)
    {
        int first = into.Count;
        await _records.LoadAsync(ids, into, call).ConfigureAwait(false);
        if (into.FindIndex(first, record => !record.Exists) is >= 0 and var missing)
        {
            throw new CorruptDataException($"index {_ranges.Index} lists {ids[missing - first]}, which is not there");
        }
    }

    private static byte[] Flipped(ReadOnlySpan<byte> entry)
    {
        byte[] key = entry.ToArray();
        NumberKeys.Invert(key.AsSpan(0, IdKeys.ValueOfEntry(entry).Length));
        return key;
    }

    /// <summary>All entries with the key of a flipped one, which a 0 may follow.</summary>
    private static KeyRange Unflipped(ReadOnlyMemory<byte> bound) =>
        bound.IsEmpty ? KeyRange.All : KeyRange.StartingWith(IdKeys.ValueOfEntry(Flipped(bound.Span.TrimEnd((byte)0))));

    private IndexScan Narrowed(KeyRange entries) =>
        new(_records, _type, _ranges with { Ranges = Array.ConvertAll(_ranges.Ranges, entries.Intersect) }, _scan.IsDescending);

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
        return _records.Schema.FindClass(id.ClassId) is { IsAbstract: false } type && type.IsA(_type)
            && _ranges.Pattern?.IsMatch(TextKeys.ReadTextKey(row.Key)) != false
            && _seen?.Add(id) != false;
    }
}
