using System.IO.Hashing;
using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>
/// Rows that this process has lately read or written. They may be out of date, so they serve only as the preconditions of a
/// commit, which checks them. Thread-safe.
/// </summary>
internal sealed class RecentRows
{
    /// <summary>A caller that reads or writes more at once is unlikely to store one of them next.</summary>
    public const int MaxAtOnce = 256;

    private const int Slots = 4096, MaxRowBytes = 2048;

    private readonly Entry?[] _entries = new Entry?[Slots];

    /// <summary>The row must have a buffer of its own, which this keeps alive.</summary>
    public void Note(TableId table, Row row)
    {
        if (row.Exists && !row.Value.IsEmpty && row.Key.Length + row.Value.Length <= MaxRowBytes)
        {
            _entries[SlotOf(table, row.Key)] = new Entry(table, row);
        }
    }

    public void Note(ChangeSet changes)
    {
        foreach (var table in changes.Tables.Where(table => table.Added.Count <= MaxAtOnce))
        {
            foreach (var row in table.Added.Reader.Rows().Where(row => row.Value.Length is > 0 and <= MaxRowBytes))
            {
                Note(table.Table, Row.Copy(row.Key, row.Value));
            }
        }
    }

    public Row Find(TableId table, ReadOnlySpan<byte> key) =>
        _entries[SlotOf(table, key)] is { } entry && entry.Table == table && entry.Row.Key.SequenceEqual(key)
            ? entry.Row
            : default;

    private static int SlotOf(TableId table, ReadOnlySpan<byte> key) => (int)(XxHash3.HashToUInt64(key, table.Value) % Slots);

    private sealed record Entry(TableId Table, Row Row);
}
