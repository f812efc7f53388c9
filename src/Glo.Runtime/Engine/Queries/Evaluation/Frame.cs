using Glo.Model;

namespace Glo.Engine;

/// <summary>The selected rows of a frame, valid until their stream is read again. The default value ends a stream.</summary>
/// <param name="Frame">The variables.</param>
/// <param name="Rows">The selection vector: the positions in the frame of the rows that count, ascending.</param>
internal readonly record struct Batch(Frame Frame, ReadOnlyMemory<int> Rows)
{
    public bool IsEnd => Frame is null;

    public int Count => Rows.Length;
}

/// <summary>The variables of some rows, a column each. A row also has those of the outer row that it belongs to.</summary>
internal class Frame(int[] scopes, Column[] columns)
{
    /// <summary>One row without variables, around a query that depends on nothing.</summary>
    public static Batch Unit { get; } = new(new Frame([], []), SelectionVector.All(1));

    public Frame? Outer { get; set; }

    /// <summary>For each row, its row in the outer frame.</summary>
    public int[] Parents { get; set; } = [];

    /// <summary>For elements, whether each is from a set or dictionary that ignores case.</summary>
    public bool[] IgnoresCase { get; set; } = [];

    public Column[] Columns => columns;

    /// <summary>The frame that has a variable, with the rows in it that some of this frame's belong to.</summary>
    public Batch Find(int scope, ReadOnlyMemory<int> rows, SelectionVector buffer)
    {
        var frame = this;
        for (; !frame.Has(scope); frame = frame.Outer!)
        {
            rows = buffer.Map(rows, frame.Parents);
        }

        return new Batch(frame, rows);
    }

    /// <summary>The rows of an outer frame that some of this frame's belong to.</summary>
    public ReadOnlyMemory<int> RowsIn(Frame outer, ReadOnlyMemory<int> rows, SelectionVector buffer)
    {
        if (outer == Unit.Frame)
        {
            buffer.Room(rows.Length).Clear();
            return buffer.First(rows.Length);
        }

        for (var frame = this; frame != outer; frame = frame.Outer!)
        {
            rows = buffer.Map(rows, frame.Parents);
        }

        return rows;
    }

    public virtual void Read(int scope, ReadOnlySpan<int> rows, Column into) =>
        into.Gather(columns[Array.IndexOf(scopes, scope)], rows);

    protected virtual bool Has(int scope) => Array.IndexOf(scopes, scope) >= 0;
}
