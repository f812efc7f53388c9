using System.Runtime.CompilerServices;

namespace Glo.Api;

/// <summary>The entries of a set or dictionary, whose keys may change, and so become equal, while they are in it.</summary>
internal abstract class HashedEntries
{
    /// <summary>The object that has the collection.</summary>
    public ObjId Owner { get; set; }

    public abstract Type CollectionType { get; }

    /// <summary>How many entries the last <see cref="Rehash"/> that changed anything had to leave out.</summary>
    public int HiddenCount { get; protected set; }

    /// <summary>Whether keys of a type can change. Numbers and text cannot.</summary>
    public static bool MayChange<TKey>() =>
        RuntimeHelpers.IsReferenceOrContainsReferences<TKey>() && typeof(TKey) != typeof(string);

    /// <summary>Makes the collection find its keys as they are now. Returns whether it had to change anything.</summary>
    public abstract bool Rehash();
}

/// <summary>
/// An entry whose key equals an earlier one's, or cannot be hashed, is hidden: the collection lacks it, but it is written with
/// the others until the program edits the collection.
/// </summary>
internal abstract class HashedEntries<TKey, TEntry>(ICollection<TEntry> collection, TEntry[]? loaded) : HashedEntries
{
    private static ConditionalWeakTable<object, Layout>? _layouts;

    private TEntry[]? _toAdd = loaded;

    public override Type CollectionType => collection.GetType();

    protected abstract IEqualityComparer<TKey> Comparer { get; }

    /// <summary>All entries in their stored order, or null if the collection has them all or has been edited.</summary>
    public TEntry[]? WithHidden()
    {
        if (_layouts is null || !_layouts.TryGetValue(collection, out var layout) || layout.VisibleCount != collection.Count)
        {
            return null;
        }

        TEntry[] all = [.. layout.Entries];
        int position = 0;
        foreach (var entry in collection)
        {
            position = Array.IndexOf(layout.IsHidden, false, position);
            if (!AreSame(KeyOf(entry), KeyOf(all[position])))
            {
                return null;
            }

            all[position++] = entry;
        }

        return all;
    }

    public override bool Rehash()
    {
        if (_toAdd is { } entries)
        {
            _toAdd = null;
            Add(entries);
            return true;
        }

        var all = WithHidden();
        if (IsSound(all))
        {
            return false;
        }

        Refill(all ?? [.. collection]);
        return true;
    }

    protected abstract TKey KeyOf(TEntry entry);

    protected abstract bool Contains(TKey key);

    protected abstract bool TryAdd(TEntry entry);

    /// <summary>The modification counter that enumerators check. A null reference if entries have been removed.</summary>
    protected abstract ref int VersionIfDense();

    private static bool AreSame(TKey left, TKey right) =>
        typeof(TKey).IsValueType ? EqualityComparer<TKey>.Default.Equals(left, right) : ReferenceEquals(left, right);

    private static bool IsHashedByIdentity(TKey key) =>
        !typeof(TKey).IsValueType && (key is null || key.GetHashCode() == RuntimeHelpers.GetHashCode(key));

    private bool IsSound(TEntry[]? withHidden)
    {
        try
        {
            var keys = collection.Select(KeyOf);
            if (withHidden is null && keys.All(IsHashedByIdentity))
            {
                return true;
            }

            return keys.All(Contains) && keys.ToHashSet(Comparer).Count == collection.Count
                && (withHidden ?? []).Select(KeyOf).All(Contains);
        }
        catch (Exception)
        {
            return false;
        }
    }

    /// <summary>A loop over the collection goes on undisturbed if every entry keeps its position.</summary>
    private void Refill(TEntry[] entries)
    {
        ref int version = ref TryGetVersion();
        int versionBefore = Unsafe.IsNullRef(ref version) ? 0 : version;
        TKey[] keysBefore = [.. collection.Select(KeyOf)];
        collection.Clear();
        Add(entries);
        bool keptPositions = keysBefore.Length == collection.Count
            && keysBefore.Zip(collection).All(pair => AreSame(pair.First, KeyOf(pair.Second)));
        if (keptPositions && !Unsafe.IsNullRef(ref version))
        {
            version = versionBefore;
        }
    }

    private ref int TryGetVersion()
    {
        try
        {
            return ref VersionIfDense();
        }
        catch (MissingFieldException)
        {
            return ref Unsafe.NullRef<int>();
        }
    }

    private void Add(TEntry[] entries)
    {
        bool[]? isHidden = null;
        for (int i = 0; i < entries.Length; i++)
        {
            if (!TryAddSafely(entries[i]))
            {
                (isHidden ??= new bool[entries.Length])[i] = true;
            }
        }

        HiddenCount = entries.Length - collection.Count;
        if (isHidden is null)
        {
            _layouts?.Remove(collection);
        }
        else
        {
            LazyInitializer.EnsureInitialized(ref _layouts, () => [])
                .AddOrUpdate(collection, new Layout(entries, isHidden, collection.Count));
        }
    }

    private bool TryAddSafely(TEntry entry)
    {
        try
        {
            return TryAdd(entry);
        }
        catch (Exception)
        {
            // Its hash code may need what OnLoaded computes, after which it is tried again.
            return false;
        }
    }

    private sealed record Layout(TEntry[] Entries, bool[] IsHidden, int VisibleCount);
}

internal sealed class SetEntries<T>(HashSet<T> set, T[]? loaded = null) : HashedEntries<T, T>(set, loaded)
{
    private readonly HashSet<T> _set = set;

    protected override IEqualityComparer<T> Comparer => _set.Comparer;

    protected override T KeyOf(T entry) => entry;

    protected override bool Contains(T key) => _set.Contains(key);

    protected override bool TryAdd(T entry) => _set.Add(entry);

    protected override ref int VersionIfDense() => ref FreeCount(_set) == 0 ? ref Version(_set) : ref Unsafe.NullRef<int>();

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_version")]
    private static extern ref int Version(HashSet<T> set);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_freeCount")]
    private static extern ref int FreeCount(HashSet<T> set);
}

internal sealed class MapEntries<TKey, TValue>(Dictionary<TKey, TValue> map, KeyValuePair<TKey, TValue>[]? loaded = null)
    : HashedEntries<TKey, KeyValuePair<TKey, TValue>>(map, loaded)
    where TKey : notnull
{
    private readonly Dictionary<TKey, TValue> _map = map;

    protected override IEqualityComparer<TKey> Comparer => _map.Comparer;

    protected override TKey KeyOf(KeyValuePair<TKey, TValue> entry) => entry.Key;

    protected override bool Contains(TKey key) => _map.ContainsKey(key);

    protected override bool TryAdd(KeyValuePair<TKey, TValue> entry) => _map.TryAdd(entry.Key, entry.Value);

    protected override ref int VersionIfDense() => ref FreeCount(_map) == 0 ? ref Version(_map) : ref Unsafe.NullRef<int>();

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_version")]
    private static extern ref int Version(Dictionary<TKey, TValue> map);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_freeCount")]
    private static extern ref int FreeCount(Dictionary<TKey, TValue> map);
}
