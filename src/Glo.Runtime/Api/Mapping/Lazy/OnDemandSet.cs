using System.Collections;
using Glo.Api;

namespace Glo;

/// <summary>
/// A set of references, in the order in which they were added, that is stored beside its owner and loads its objects as
/// they are asked for. Adding, counting and <see cref="Contains"/> load no object. Entries are compared by identity.
/// </summary>
/// <typeparam name="T">A persistent class.</typeparam>
public sealed class OnDemandSet<T> : ICollection<T>, IReadOnlyCollection<T>, ILazyCollection
    where T : class
{
    private LazyMembership? _membership;

    /// <summary>Makes an empty set.</summary>
    public OnDemandSet() => Entries = new LazyEntries();

    /// <summary>Makes a set of the given objects.</summary>
    public OnDemandSet(IEnumerable<T> items)
        : this()
    {
        ArgumentNullException.ThrowIfNull(items);
        foreach (var item in items)
        {
            Add(item);
        }
    }

    internal OnDemandSet(LazyEntries entries) => Entries = entries;

    /// <inheritdoc cref="ICollection{T}.Count"/>
    public int Count => Call.Result(Entries.CountAsync(Call.Blocking));

    bool ICollection<T>.IsReadOnly => false;

    LazyEntries ILazyCollection.Entries => Entries;

    internal LazyEntries Entries { get; }

    /// <inheritdoc cref="Count"/>
    public ValueTask<int> CountAsync(CancellationToken cancellationToken = default) =>
        Entries.CountAsync(Call.Async(cancellationToken));

    /// <summary>Loads every object, after which no member of the set waits for the database.</summary>
    public ValueTask LoadAsync(CancellationToken cancellationToken = default) =>
        Entries.LoadAllAsync(Call.Async(cancellationToken));

    /// <summary>Adds an object, and returns false if it was there already.</summary>
    public bool Add(T item) => Call.Result(Add(item, Call.Blocking));

    /// <inheritdoc cref="Add(T)"/>
    public ValueTask<bool> AddAsync(T item, CancellationToken cancellationToken = default) =>
        Add(item, Call.Async(cancellationToken));

    void ICollection<T>.Add(T item) => Add(item);

    /// <inheritdoc/>
    public bool Remove(T item) => Entries.Remove(item);

    /// <inheritdoc/>
    public void Clear() => Entries.Clear();

    /// <inheritdoc/>
    public bool Contains(T item) => Call.Result(Holds(item, Call.Blocking));

    /// <inheritdoc cref="Contains"/>
    public ValueTask<bool> ContainsAsync(T item, CancellationToken cancellationToken = default) =>
        Holds(item, Call.Async(cancellationToken));

    /// <inheritdoc/>
    public void CopyTo(T[] array, int arrayIndex) => Entries.CopyTo(array, arrayIndex);

    /// <inheritdoc/>
    public IEnumerator<T> GetEnumerator() => Entries.Enumerate<T>();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private async ValueTask<bool> Add(T item, Call call)
    {
        ArgumentNullException.ThrowIfNull(item);
        if (await Holds(item, call).ConfigureAwait(false))
        {
            return false;
        }

        Entries.Append(item);
        return true;
    }

    private ValueTask<bool> Holds(T item, Call call)
    {
        var wanted = new LazySlot(item);
        _membership ??= new LazyMembership(Entries);
        return _membership.Contains(wanted) ? new(true) : Entries.IsAmongUnloadedAsync(wanted.Id, call);
    }
}
