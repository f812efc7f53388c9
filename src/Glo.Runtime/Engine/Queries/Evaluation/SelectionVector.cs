namespace Glo.Engine;

/// <summary>A reusable list of positions of rows.</summary>
internal sealed class SelectionVector
{
    private static readonly int[] Ascending = [.. Enumerable.Range(0, 4 * RecordStream.BatchSize)];

    private int[] _rows = [];

    public static ReadOnlyMemory<int> All(int count) =>
        count <= Ascending.Length ? Ascending.AsMemory(0, count) : Enumerable.Range(0, count).ToArray();

    /// <summary>Room to write into. Earlier contents may be lost.</summary>
    public Span<int> Room(int count)
    {
        if (_rows.Length < count)
        {
            _rows = new int[Math.Max(count, 2 * _rows.Length)];
        }

        return _rows.AsSpan(0, count);
    }

    public ReadOnlyMemory<int> First(int count) => _rows.AsMemory(0, count);

    /// <summary>Looks each row up in a table. The rows may be this vector's own.</summary>
    public ReadOnlyMemory<int> Map(ReadOnlyMemory<int> rows, ReadOnlySpan<int> table)
    {
        var from = rows.Span;
        var to = Room(rows.Length);
        for (int i = 0; i < from.Length; i++)
        {
            to[i] = table[from[i]];
        }

        return First(rows.Length);
    }

    /// <summary>The rows that are not among some of them. The former may be this vector's own.</summary>
    public ReadOnlyMemory<int> Except(ReadOnlyMemory<int> rows, ReadOnlySpan<int> some)
    {
        if (some.IsEmpty)
        {
            return rows;
        }

        var to = Room(rows.Length);
        int count = 0, next = 0;
        foreach (int row in rows.Span)
        {
            int isAmong = next < some.Length && some[next] == row ? 1 : 0;
            to[count] = row;
            count += 1 - isAmong;
            next += isAmong;
        }

        return First(count);
    }
}
