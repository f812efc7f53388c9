namespace Glo.Common;

/// <summary>Changes the chain of a <see cref="CursorList{T}"/> under the rules of its modes.</summary>
internal sealed class CursorListElements<T>(CursorListChain<T> chain, CursorListModes modes)
{
    // Built on first use: while a list is being loaded, its elements may not have their values yet.
    private HashSet<T>? _index;

    public CursorListModes Modes => modes;

    private bool IsUnique => (modes & CursorListModes.Unique) != 0;

    private bool IsOwning => (modes & CursorListModes.Owning) != 0;

    private HashSet<T> Index => _index ??= [.. chain.Items()];

    public bool Contains(T item) => IsUnique ? Index.Contains(item) : CursorListChain<T>.Find(chain.First, item) is not null;

    public CursorListNode<T>? TryInsertBefore(CursorListNode<T>? next, T item) =>
        IsUnique && !Index.Add(item) ? null : chain.InsertBefore(next, item);

    public CursorListNode<T> InsertBefore(CursorListNode<T>? next, T item) => TryInsertBefore(next, item) ?? throw Duplicate();

    /// <summary>Appends all or none, and returns the last new node.</summary>
    public CursorListNode<T>? AppendAll(T[] items)
    {
        if (IsUnique && (Index.Overlaps(items) || new HashSet<T>(items).Count < items.Length))
        {
            throw Duplicate();
        }

        CursorListNode<T>? last = null;
        foreach (var item in items)
        {
            last = InsertBefore(null, item);
        }

        return last;
    }

    public void AppendUnchecked(T item)
    {
        _index = null;
        chain.InsertBefore(null, item);
    }

    public void Replace(CursorListNode<T> node, T item)
    {
        var old = node.Item;
        if (IsUnique && !EqualityComparer<T>.Default.Equals(old, item))
        {
            if (Index.Contains(item))
            {
                throw Duplicate();
            }

            Forget(old);
            _index?.Add(item);
        }
        else if (_index?.Remove(old) == true)
        {
            // The index must not keep an equal instance that the list has let go of.
            _index.Add(item);
        }

        node.Item = item;
        if (IsOwning && !(typeof(T).IsValueType ? EqualityComparer<T>.Default.Equals(old, item) : ReferenceEquals(old, item)))
        {
            Release(old);
        }
    }

    /// <summary>Unlinks a node without disposing its element, and returns its successor.</summary>
    public CursorListNode<T>? Take(CursorListNode<T> node)
    {
        Forget(node.Item);
        return chain.Remove(node);
    }

    public void Release(T item)
    {
        if (IsOwning && item is IDisposable disposable)
        {
            disposable.Dispose();
        }
    }

    public void Clear()
    {
        T[] owned = IsOwning ? [.. chain.Items()] : [];
        _index = null;
        chain.Clear();

        List<Exception>? failures = null;
        foreach (var item in owned)
        {
            try
            {
                Release(item);
            }
            catch (Exception exception)
            {
                failures ??= [];
                failures.Add(exception);
            }
        }

        if (failures is not null)
        {
            throw new AggregateException("The list is empty, but some elements failed to dispose. See why inside.", failures);
        }
    }

    private static InvalidOperationException Duplicate() =>
        new("A unique list cannot hold an element twice. Ask Contains first, or use TryAdd.");

    private void Forget(T item)
    {
        // The index is out of step if equal elements were loaded, or if this one's hash code has changed.
        if (_index is not null && (_index.Count != chain.Count || !_index.Remove(item)))
        {
            _index = null;
        }
    }
}
