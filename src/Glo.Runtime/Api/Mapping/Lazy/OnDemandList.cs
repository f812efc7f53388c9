using System.Collections;
using Glo.Api;

namespace Glo;

/// <summary>
/// A list of references that is stored beside its owner and loads its objects as they are asked for. Adding to it and
/// counting it load nothing. Entries are compared by identity, and none is null.
/// </summary>
/// <typeparam name="T">A persistent class.</typeparam>
public sealed class OnDemandList<T> : IList<T>, IReadOnlyList<T>, ILazyCollection
    where T : class
{
    /// <summary>Makes an empty list.</summary>
    public OnDemandList() => Entries = new LazyEntries();

    /// <summary>Makes a list of the given objects.</summary>
    public OnDemandList(IEnumerable<T> items)
        : this() => AddRange(items);

    internal OnDemandList(LazyEntries entries) => Entries = entries;

    /// <inheritdoc cref="ICollection{T}.Count"/>
    public int Count => Call.Result(Entries.CountAsync(Call.Blocking));

    bool ICollection<T>.IsReadOnly => false;

    LazyEntries ILazyCollection.Entries => Entries;

    internal LazyEntries Entries { get; }

    /// <summary>The object at a position.</summary>
    /// <exception cref="ObjectDeletedException">The object was deleted after the list was read.</exception>
    public T this[int index]
    {
        get => (T)Call.Result(Entries.GetAsync(index, Call.Blocking));
        set
        {
            ArgumentNullException.ThrowIfNull(value);
            Entries.Rewrite()[index] = new LazySlot(value);
        }
    }

    /// <inheritdoc cref="Count"/>
    public ValueTask<int> CountAsync(CancellationToken cancellationToken = default) =>
        Entries.CountAsync(Call.Async(cancellationToken));

    /// <summary>Loads every object, after which no member of the list waits for the database.</summary>
    public ValueTask LoadAsync(CancellationToken cancellationToken = default) =>
        Entries.LoadAllAsync(Call.Async(cancellationToken));

    /// <inheritdoc/>
    public void Add(T item)
    {
        ArgumentNullException.ThrowIfNull(item);
        Entries.Append(item);
    }

    /// <summary>Adds objects at the end.</summary>
    public void AddRange(IEnumerable<T> items)
    {
        ArgumentNullException.ThrowIfNull(items);
        foreach (var item in items.ToList())
        {
            Add(item);
        }
    }

    /// <inheritdoc/>
    public void Insert(int index, T item)
    {
        ArgumentNullException.ThrowIfNull(item);
        Entries.Rewrite().Insert(index, new LazySlot(item));
    }

    /// <inheritdoc/>
    public bool Remove(T item) => Entries.Remove(item);

    /// <inheritdoc/>
    public void RemoveAt(int index) => Entries.Rewrite().RemoveAt(index);

    /// <inheritdoc/>
    public void Clear() => Entries.Clear();

    /// <inheritdoc/>
    public bool Contains(T item)
    {
        var wanted = new LazySlot(item);
        return Entries.InMemory.Any(slot => slot.IsSameAs(wanted))
            || Call.Result(Entries.IsAmongUnloadedAsync(wanted.Id, Call.Blocking));
    }

    /// <inheritdoc/>
    public int IndexOf(T item) => Entries.IndexOf(item);

    /// <inheritdoc/>
    public void CopyTo(T[] array, int arrayIndex) => Entries.CopyTo(array, arrayIndex);

    /// <inheritdoc/>
    public IEnumerator<T> GetEnumerator() => Entries.Enumerate<T>();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
