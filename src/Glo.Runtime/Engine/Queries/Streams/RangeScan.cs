using Glo.LowerSeam;

namespace Glo.Engine;

/// <summary>A range of keys in one table, with the class's id if the table holds objects.</summary>
internal readonly record struct Segment(TableId Table, KeyRange Range, int ClassId = 0);

/// <summary>Reads the rows of several ranges, one after another. It skips rows by counting them.</summary>
internal class RangeScan(ITableReader tables, Segment[] ascending, bool descending)
{
    private int _done;

    public bool IsDescending => descending;

    /// <summary>The class of the segment that the last rows came from.</summary>
    public int ClassId { get; private set; }

    protected ITableReader Tables => tables;

    protected bool HasMore => _done < ascending.Length;

    protected ref Segment Current => ref ascending[descending ? ascending.Length - 1 - _done : _done];

    public static RangeScan Over(ITableReader tables, TableId table) =>
        new(tables, [new Segment(table, KeyRange.All)], descending: false);

    /// <summary>Fills an empty list with rows of one segment, or returns false at the end.</summary>
    public virtual async ValueTask<bool> ReadAsync(List<Row> into, int limit, Call call)
    {
        call.Token.ThrowIfCancellationRequested();
        while (into.Count == 0 && HasMore)
        {
            ClassId = Current.ClassId;
            await tables.ScanAsync(Current.Table, Current.Range, new ScanWindow(limit, descending), into, call)
                .ConfigureAwait(false);
            Advance(into, isLast: into.Count < limit);
        }

        return into.Count > 0;
    }

    /// <summary>The next rows in a new list, which is empty at the end.</summary>
    public async ValueTask<List<Row>> ReadNextAsync(int limit, Call call)
    {
        List<Row> rows = [];
        await ReadAsync(rows, limit, call).ConfigureAwait(false);
        return rows;
    }

    /// <summary>Counts the rows of all ranges. It may stop once it has found enough.</summary>
    public async ValueTask<long> CountAsync(long enough, Call call)
    {
        long rows = 0;
        for (int i = 0; i < ascending.Length && (rows < enough || !tables.IsRemote); i++)
        {
            rows += await tables.CountAsync(ascending[i].Table, ascending[i].Range, call, enough).ConfigureAwait(false);
        }

        return rows;
    }

    public virtual async ValueTask<long> SkipAsync(long count, Call call)
    {
        long left = count;
        while (left > 0 && HasMore)
        {
            long enough = left == long.MaxValue ? left : left + 1;
            long rows = await tables.CountAsync(Current.Table, Current.Range, call, enough).ConfigureAwait(false);
            List<Row> last = [];
            if (rows > left)
            {
                await tables.ScanAsync(Current.Table, Current.Range, new ScanWindow(1, descending, left - 1), last, call)
                    .ConfigureAwait(false);
            }

            Advance(last, isLast: rows <= left);
            left -= Math.Min(rows, left);
        }

        return count - left;
    }

    protected void Advance(List<Row> read, bool isLast)
    {
        if (isLast)
        {
            _done++;
        }
        else
        {
            Current = Current with { Range = Current.Range.After(read[^1].Key, descending) };
        }
    }
}
