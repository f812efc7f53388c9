using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// Reads an index in one direction, but the entries of each key in the other. A descending order needs that to break its
/// ties by rising ids.
/// </summary>
internal sealed class FlippedTiesScan(ITableReader tables, Segment[] ascending, bool descending)
    : RangeScan(tables, ascending, descending)
{
    private RangeScan? _longGroup;

    public override async ValueTask<bool> ReadAsync(List<Row> into, int limit, Call call)
    {
        while (_longGroup is null || !await _longGroup.ReadAsync(into, limit, call).ConfigureAwait(false))
        {
            _longGroup = null;
            if (!HasMore)
            {
                return false;
            }

            await Tables.ScanAsync(Current.Table, Current.Range, new ScanWindow(limit, IsDescending), into, call)
                .ConfigureAwait(false);
            FlipGroups(into, isLast: into.Count < limit);
            if (into.Count > 0)
            {
                break;
            }
        }

        return true;
    }

    public override async ValueTask<long> SkipAsync(long count, Call call)
    {
        long skipped = 0;
        List<Row> rows = [];
        while (skipped < count && await ReadAsync(rows, NextLimit(), call).ConfigureAwait(false))
        {
            skipped += rows.Count;
            rows.Clear();
        }

        return skipped;

        int NextLimit() => (int)Math.Min(count - skipped, RecordStream.BatchSize);
    }

    /// <summary>The last key may have more entries than were read, so it gets a separate scan from its other end.</summary>
    private void FlipGroups(List<Row> rows, bool isLast)
    {
        int start = 0;
        for (int i = 1; i <= rows.Count; i++)
        {
            if (i < rows.Count ? !IdKeys.ValueOfEntry(rows[i].Key).SequenceEqual(IdKeys.ValueOfEntry(rows[start].Key)) : isLast)
            {
                rows.Reverse(start, i - start);
                start = i;
            }
        }

        if (isLast)
        {
            Advance(rows, isLast);
            return;
        }

        var group = KeyRange.StartingWith(IdKeys.ValueOfEntry(rows[start].Key));
        _longGroup = new RangeScan(Tables, [Current with { Range = group }], !IsDescending);
        KeyRange beyond = IsDescending ? new(default, group.From) : new(group.To, default);
        Current = Current with { Range = Current.Range.Intersect(beyond) };
        rows.RemoveRange(start, rows.Count - start);
    }
}
