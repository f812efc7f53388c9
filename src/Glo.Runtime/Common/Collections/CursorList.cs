using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace Glo;

/// <summary>
/// A doubly linked list with a current element. An element that is inserted, found or fetched with <c>Get</c> becomes current;
/// enumeration, LINQ and the indexer leave the position alone. When the current element is removed, the next one becomes
/// current, or the previous one at the end. Not thread-safe.
/// </summary>
public sealed class CursorList<T> : IList<T>, IReadOnlyList<T>
{
    private readonly CursorListChain<T> _chain = new();
    private readonly CursorListElements<T> _elements;
    private CursorListNode<T>? _current;

    /// <summary>Creates an empty list without modes.</summary>
    public CursorList()
        : this(CursorListModes.None)
    {
    }

    /// <summary>Creates an empty list with the given modes.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A mode is unknown.</exception>
    public CursorList(CursorListModes modes) => _elements = (modes & ~(CursorListModes.Unique | CursorListModes.Owning)) == 0
        ? new CursorListElements<T>(_chain, modes)
        : throw new ArgumentOutOfRangeException(nameof(modes), $"The modes {modes} are unknown. Combine Unique and Owning.");

    /// <summary>The modes that the list was created with.</summary>
    public CursorListModes Modes => _elements.Modes;

    /// <summary>The number of elements.</summary>
    public int Count => _chain.Count;

    /// <summary>Whether an element is current. None is in an empty list, or in one that has just been loaded.</summary>
    public bool HasCurrent => _current is not null;

    /// <summary>The current element.</summary>
    /// <exception cref="InvalidOperationException">No element is current.</exception>
    public T Current => CurrentNode.Item;

    /// <summary>The index of the current element, or -1. Takes linear time.</summary>
    public int CurrentIndex => CursorListChain<T>.IndexOf(_current);

    bool ICollection<T>.IsReadOnly => false;

    private CursorListNode<T> CurrentNode =>
        _current ?? throw new InvalidOperationException("The list has no current element. Choose one with Get or Find.");

    /// <summary>Reads or replaces an element without making it current. An owning list disposes the one it replaces.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such index.</exception>
    /// <exception cref="InvalidOperationException">The list is unique and holds the new element elsewhere.</exception>
    public T this[int index]
    {
        get => _chain.At(index).Item;
        set => _elements.Replace(_chain.At(index), value);
    }

    /// <summary>Appends an element.</summary>
    /// <exception cref="InvalidOperationException">The list is unique and holds it already.</exception>
    public void Add(T item) => _current = _elements.InsertBefore(null, item);

    /// <summary>Appends an element. Returns false if the list is unique and holds it already.</summary>
    public bool TryAdd(T item) => MakeCurrent(_elements.TryInsertBefore(null, item));

    /// <summary>Appends the elements of another list or sequence, which stays as it is.</summary>
    /// <exception cref="InvalidOperationException">The list is unique and would hold one twice. None is added.</exception>
    public void AddRange(IEnumerable<T> items)
    {
        ArgumentNullException.ThrowIfNull(items);
        MakeCurrent(_elements.AppendAll([.. items]));
    }

    /// <summary>Inserts an element at an index from 0 to <see cref="Count"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such index.</exception>
    /// <exception cref="InvalidOperationException">The list is unique and holds it already.</exception>
    public void Insert(int index, T item) => _current = _elements.InsertBefore(index == Count ? null : _chain.At(index), item);

    /// <summary>Inserts an element before the first, last or current one. An empty list accepts any origin.</summary>
    /// <exception cref="InvalidOperationException">No element is current, or a unique list holds this one.</exception>
    public void InsertBefore(CursorListOrigin origin, T item) => _current = _elements.InsertBefore(Required(origin), item);

    /// <summary>Inserts an element after the first, last or current one. An empty list accepts any origin.</summary>
    /// <exception cref="InvalidOperationException">No element is current, or a unique list holds this one.</exception>
    public void InsertAfter(CursorListOrigin origin, T item) => _current = _elements.InsertBefore(Required(origin)?.Next, item);

    /// <summary>Inserts an element into a sorted list, after those that compare equal to it.</summary>
    /// <exception cref="InvalidOperationException">The list is unique and holds it already.</exception>
    public void InsertSorted(T item, IComparer<T>? comparer = null) =>
        _current = _elements.InsertBefore(_chain.InsertionPoint(item, comparer ?? Comparer<T>.Default), item);

    /// <summary>Returns the element at an index and makes it current.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such index.</exception>
    public T Get(int index)
    {
        _current = _chain.At(index);
        return _current.Item;
    }

    /// <summary>Returns the element so many places after an origin, or before it if negative, and makes it current.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no element there.</exception>
    /// <exception cref="InvalidOperationException">The origin is the current element, and none is current.</exception>
    public T Get(CursorListOrigin origin, int offset) => MakeCurrent(Required(origin)?.Step(offset))
        ? Current
        : throw new ArgumentOutOfRangeException(
            nameof(offset), $"A list of {Count} elements has none at {offset} from {origin}. Use TryGet near the ends.");

    /// <summary>Like <see cref="Get(CursorListOrigin, int)"/>, but returns false if there is no element there.</summary>
    public bool TryGet(CursorListOrigin origin, int offset, [MaybeNullWhen(false)] out T item)
    {
        var isFound = MakeCurrent(NodeAt(origin)?.Step(offset));
        item = isFound ? Current : default;
        return isFound;
    }

    /// <summary>Makes the first equal element current. Returns false, and does not move, if there is none.</summary>
    public bool Find(T item) => MakeCurrent(CursorListChain<T>.Find(_chain.First, item));

    /// <summary>Like <see cref="Find"/>, but starts after the current element if there is one.</summary>
    public bool FindNext(T item) => MakeCurrent(CursorListChain<T>.Find(_current is null ? _chain.First : _current.Next, item));

    /// <summary>Whether the list holds an equal element.</summary>
    public bool Contains(T item) => _elements.Contains(item);

    /// <summary>The index of the first equal element, or -1.</summary>
    public int IndexOf(T item) => CursorListChain<T>.IndexOf(CursorListChain<T>.Find(_chain.First, item));

    /// <summary>The number of equal elements.</summary>
    public int CountOf(T item) => _chain.Items().Count(other => EqualityComparer<T>.Default.Equals(other, item));

    /// <summary>Removes the first equal element, which an owning list disposes. Returns false if there is none.</summary>
    public bool Remove(T item)
    {
        if (CursorListChain<T>.Find(_chain.First, item) is not { } node)
        {
            return false;
        }

        _elements.Release(Take(node));
        return true;
    }

    /// <summary>Removes the element at an index, which an owning list disposes.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such index.</exception>
    public void RemoveAt(int index) => _elements.Release(TakeAt(index));

    /// <summary>Removes the current element, which an owning list disposes.</summary>
    /// <exception cref="InvalidOperationException">No element is current.</exception>
    public void RemoveCurrent() => _elements.Release(TakeCurrent());

    /// <summary>Removes and returns the element at an index. It is never disposed.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such index.</exception>
    public T TakeAt(int index) => Take(_chain.At(index));

    /// <summary>Removes and returns the current element. It is never disposed.</summary>
    /// <exception cref="InvalidOperationException">No element is current.</exception>
    public T TakeCurrent() => Take(CurrentNode);

    /// <summary>Removes all elements, which an owning list disposes, and resets all iterators.</summary>
    /// <exception cref="AggregateException">Some elements threw when disposed. The others are disposed all the same.</exception>
    public void Clear()
    {
        _current = null;
        _elements.Clear();
    }

    /// <summary>Sorts, keeping equal elements in their order. All positions and iterators stay with their elements.</summary>
    /// <exception cref="InvalidOperationException">The elements cannot be compared. The order stays as it was.</exception>
    public void Sort(IComparer<T>? comparer = null) => _chain.Sort(comparer);

    /// <inheritdoc cref="Sort(IComparer{T})"/>
    public void Sort(Comparison<T> comparison) => _chain.Sort(Comparer<T>.Create(comparison));

    /// <summary>Notes which element is current, or that none is.</summary>
    public CursorListPosition<T> SavePosition() => new(_chain, _current);

    /// <summary>Makes a saved element current again.</summary>
    /// <exception cref="InvalidOperationException">The element has been removed.</exception>
    /// <exception cref="ArgumentException">Another list saved the position.</exception>
    public void RestorePosition(CursorListPosition<T> position)
    {
        ArgumentNullException.ThrowIfNull(position);
        _current = position.NodeIn(_chain, nameof(position));
    }

    /// <summary>Creates an independent iterator that stands on no element yet.</summary>
    public CursorListIterator<T> CreateIterator() => new(_chain);

    /// <summary>Copies the elements into an array.</summary>
    /// <exception cref="ArgumentException">They do not fit there.</exception>
    public void CopyTo(T[] array, int arrayIndex)
    {
        ArgumentNullException.ThrowIfNull(array);
        ArgumentOutOfRangeException.ThrowIfNegative(arrayIndex);
        if (array.Length - arrayIndex < Count)
        {
            throw new ArgumentException($"{Count} elements do not fit at {arrayIndex}. Pass a longer array.", nameof(array));
        }

        for (var node = _chain.First; node is not null; node = node.Next)
        {
            array[arrayIndex++] = node.Item;
        }
    }

    /// <summary>Enumerates the elements without moving the current one.</summary>
    /// <exception cref="InvalidOperationException">Elements are inserted, removed or sorted on the way.</exception>
    public IEnumerator<T> GetEnumerator() => _chain.Items().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Appends without looking at the element, which may not have its values yet, or making it current.</summary>
    internal void AppendLoaded(T item) => _elements.AppendUnchecked(item);

    private CursorListNode<T>? NodeAt(CursorListOrigin origin) => origin switch
    {
        CursorListOrigin.First => _chain.First,
        CursorListOrigin.Last => _chain.Last,
        CursorListOrigin.Current => _current,
        _ => throw new ArgumentOutOfRangeException(nameof(origin), $"Origin {origin} is unknown. Use First, Last or Current."),
    };

    /// <summary>Null only if the list is empty.</summary>
    private CursorListNode<T>? Required(CursorListOrigin origin) => NodeAt(origin) ?? (Count == 0 ? null : CurrentNode);

    private bool MakeCurrent(CursorListNode<T>? node)
    {
        _current = node ?? _current;
        return node is not null;
    }

    private T Take(CursorListNode<T> node)
    {
        var item = node.Item;
        var successor = _elements.Take(node);
        _current = _current == node ? successor : _current;
        return item;
    }
}
