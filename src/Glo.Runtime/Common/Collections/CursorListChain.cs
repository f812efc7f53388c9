namespace Glo.Common;

/// <summary>The links of a <see cref="CursorList{T}"/>. It knows nothing of modes or of the current element.</summary>
internal sealed class CursorListChain<T>
{
    // LINQ reads an IList<T> by index, which would take quadratic time without this. It is one reference, and readers agree
    // on a node's index, so several threads may read at once.
    private volatile CursorListNode<T>? _lastLookedUp;
    private int _version;

    public CursorListNode<T>? First { get; private set; }

    public CursorListNode<T>? Last { get; private set; }

    public int Count { get; private set; }

    public static CursorListNode<T>? Find(CursorListNode<T>? start, T item)
    {
        var node = start;
        while (node is not null && !EqualityComparer<T>.Default.Equals(node.Item, item))
        {
            node = node.Next;
        }

        return node;
    }

    public static int IndexOf(CursorListNode<T>? node)
    {
        var index = -1;
        for (; node is not null; node = node.Previous)
        {
            index++;
        }

        return index;
    }

    public CursorListNode<T> At(int index)
    {
        if ((uint)index >= (uint)Count)
        {
            throw new ArgumentOutOfRangeException(
                nameof(index), $"A list of {Count} elements has no index {index}. Check the index against Count.");
        }

        var (start, offset) = index < Count / 2 ? (First!, index) : (Last!, index - (Count - 1));
        if (_lastLookedUp is { } near && Math.Abs(index - near.IndexHint) < Math.Abs(offset))
        {
            (start, offset) = (near, index - near.IndexHint);
        }

        var node = start.Step(offset)!;
        node.IndexHint = index;
        _lastLookedUp = node;
        return node;
    }

    /// <summary>The node after the last one that does not sort after the item. Null stands for the end.</summary>
    public CursorListNode<T>? InsertionPoint(T item, IComparer<T> comparer)
    {
        var version = _version;
        CursorListNode<T>? next = null;
        for (var node = Last; node is not null && comparer.Compare(node.Item, item) > 0; node = node.Previous)
        {
            next = node;
        }

        EnsureUnchanged(version);
        return next;
    }

    /// <summary>Links a new node before another, or at the end if that is null.</summary>
    public CursorListNode<T> InsertBefore(CursorListNode<T>? next, T item)
    {
        var node = new CursorListNode<T>(item);
        Join(next is null ? Last : next.Previous, node);
        Join(node, next);
        Changed(Count + 1);
        return node;
    }

    /// <summary>Returns the successor, to which the current position and the iterators move from the removed node.</summary>
    public CursorListNode<T>? Remove(CursorListNode<T> node)
    {
        var successor = node.Next ?? node.Previous;
        Join(node.Previous, node.Next);
        node.Retire(successor);
        Changed(Count - 1);
        return successor;
    }

    public void Clear()
    {
        while (First is { } node)
        {
            First = node.Next;
            node.Retire(successor: null);
        }

        Last = null;
        Changed(0);
    }

    public void Sort(IComparer<T>? comparer)
    {
        // No link changes until the comparer, which may throw, has been called for the last time.
        var version = _version;
        var sorted = Nodes(version).OrderBy(node => node.Item, comparer).ToArray();
        EnsureUnchanged(version);

        CursorListNode<T>? previous = null;
        foreach (var node in sorted)
        {
            Join(previous, node);
            previous = node;
        }

        Join(previous, null);
        Changed(Count);
    }

    public IEnumerable<T> Items() => Nodes(_version).Select(node => node.Item);

    private IEnumerable<CursorListNode<T>> Nodes(int version)
    {
        EnsureUnchanged(version);
        for (var node = First; node is not null; node = node.Next)
        {
            yield return node;
            EnsureUnchanged(version);
        }
    }

    private void Join(CursorListNode<T>? left, CursorListNode<T>? right)
    {
        left?.Next = right;
        right?.Previous = left;
        First = left is null ? right : First;
        Last = right is null ? left : Last;
    }

    private void Changed(int count)
    {
        Count = count;
        _lastLookedUp = null;
        _version++;
    }

    private void EnsureUnchanged(int version)
    {
        if (version != _version)
        {
            throw new InvalidOperationException(
                "The list changed during an enumeration or a sort. To change it on the way, walk it with CreateIterator.");
        }
    }
}
