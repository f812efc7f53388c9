using System.Buffers.Binary;

namespace Glo.Common;

/// <summary>
/// A node of a B+tree. A leaf's rows are the tree's. A branch has a row for each child: the minimum key that may be in it,
/// and as the value how many rows it holds and where it is stored. A node is one page unless its keys or values need more.
/// Only the writer that made a node changes its rows, and only until it shares the tree.
/// </summary>
internal sealed class Node(Cells cells, int level, long generation)
{
    public const int ChildSize = 8 + PageRef.Size;

    /// <summary>A field, so that it is edited in place.</summary>
    public Cells Cells = cells;

    /// <summary>For the page cache: the next node in the same bucket.</summary>
    public Node? NextCached;

    /// <summary>The children that a branch holds in memory. Null once it is stored, so that they can be evicted.</summary>
    private volatile Node?[]? _children;

    /// <summary>0 for a leaf, and one more than that of its children for a branch.</summary>
    public int Level { get; } = level;

    public bool IsLeaf => Level == 0;

    public int Count => Cells.Count;

    /// <summary>Which writer made the node. In the store this is the number of the commit.</summary>
    public long Generation { get; } = generation;

    public PageRef Location { get; set; }

    /// <summary>For the page cache: whether the node was read since the last sweep.</summary>
    public bool WasUsed { get; set; }

    public long CountRows()
    {
        if (IsLeaf)
        {
            return Count;
        }

        long rows = 0;
        for (int i = 0; i < Count; i++)
        {
            rows += RowsIn(i);
        }

        return rows;
    }

    /// <summary>The child in which a key belongs.</summary>
    public int ChildIndexFor(ReadOnlySpan<byte> key)
    {
        int index = Cells.Search(key, out bool found);
        return found ? index : Math.Max(index - 1, 0);
    }

    public long RowsIn(int child) => BinaryPrimitives.ReadInt64LittleEndian(Cells[child].Value);

    public PageRef LocationOf(int child) => PageRef.Read(Cells[child].Value[8..]);

    public Node? ChildInMemory(int child) => _children?[child];

    public Node Child(int index, INodeSource? source)
    {
        var child = ChildInMemory(index) ?? source!.Load(LocationOf(index));
        return child.Level == Level - 1 ? child : throw new CorruptDataException("a page lies at the wrong level of its tree");
    }

    public Node Copy(long generation) => new(Cells.Copy(), Level, generation) { _children = (Node?[]?)_children?.Clone() };

    public void AddRows(int child, long rows)
    {
        var value = Cells[child].WritableValue;
        BinaryPrimitives.WriteInt64LittleEndian(value, BinaryPrimitives.ReadInt64LittleEndian(value) + rows);
    }

    /// <summary>Points to a child in memory, and leaves its count as it is.</summary>
    public void Attach(int index, Node child) => ChildrenWithRoomFor(Count)[index] = child;

    public void SetChild(int index, Node child)
    {
        Attach(index, child);
        BinaryPrimitives.WriteInt64LittleEndian(Cells[index].WritableValue, child.CountRows());
    }

    public void InsertChild(int index, ReadOnlySpan<byte> minKey, Node child)
    {
        var children = ChildrenWithRoomFor(Count + 1);
        Array.Copy(children, index, children, index + 1, Count - index);
        Cells.Insert(index, minKey, stackalloc byte[ChildSize]);
        SetChild(index, child);
    }

    public void RemoveChild(int index)
    {
        if (_children is { } children)
        {
            Array.Copy(children, index + 1, children, index, Count - index - 1);
            children[Count - 1] = null;
        }

        Cells.RemoveAt(index);
    }

    /// <summary>Notes where a child was written. Nobody reads this while the child is attached, so it needs no lock.</summary>
    public void SetLocationOf(int child, PageRef location) => location.Write(Cells[child].WritableValue[8..]);

    /// <summary>Lets go of the children, all of whose locations are set.</summary>
    public void DetachChildren() => _children = null;

    private Node?[] ChildrenWithRoomFor(int count)
    {
        var children = _children;
        if (children is null || children.Length < count)
        {
            Array.Resize(ref children, count + 8);
            _children = children;
        }

        return children;
    }
}
