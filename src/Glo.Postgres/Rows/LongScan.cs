using System.Runtime.InteropServices;

namespace Glo.Postgres;

/// <summary>
/// A scan that goes on batch after batch in one state. The further it has come, the more it fetches ahead, so that a whole
/// table takes a few round trips, and a caller who stops early has paid for little.
/// </summary>
internal sealed class LongScan(KeyRange rest, bool descending, int delivered)
{
    /// <summary>A caller that asks for fewer rows at a time does not mean to read them all.</summary>
    public const int MinBatch = 256;

    private const int Growth = 16, MaxRows = 64 * 1024, MaxBytes = 8 * 1024 * 1024;

    private List<Row> _ahead = [];
    private KeyRange _rest = rest;
    private int _next;
    private long _delivered = delivered;
    private bool _hasFetchedAll;

    public bool Continues(KeyRange wanted, ScanWindow window) => window.Descending == descending && window.Skip == 0
        && wanted.From.Span.SequenceEqual(_rest.From.Span) && wanted.To.Span.SequenceEqual(_rest.To.Span);

    /// <summary>Delivers fetched rows, up to a limit. Returns whether that has met the request.</summary>
    public bool TryDeliver(ref int wanted, List<Row> into)
    {
        int count = Math.Min(wanted, _ahead.Count - _next);
        if (count > 0)
        {
            into.AddRange(CollectionsMarshal.AsSpan(_ahead).Slice(_next, count));
            _next += count;
            _delivered += count;
            wanted -= count;
            _rest = _rest.After(into[^1].Key, descending);
        }

        return wanted == 0 || _hasFetchedAll;
    }

    /// <summary>Replaces the fetched rows, which must all have been delivered.</summary>
    public async ValueTask FetchAsync(TableId table, int wanted, Func<Func<Statement>, ValueTask> run)
    {
        var window = new ScanWindow(Math.Max(wanted, (int)Math.Min(_delivered * Growth, MaxRows)), descending);
        List<Row> rows = [];
        await run(() =>
        {
            rows.Clear();
            return RowQueries.ScanAhead(table, _rest, window, MaxBytes, rows.Add);
        }).ConfigureAwait(false);
        (_ahead, _next) = (rows, 0);
        _hasFetchedAll = rows.Count < window.Limit && rows.Sum(row => (long)row.Key.Length + row.Value.Length) < MaxBytes;
    }
}
