using Glo.Api;
using Glo.Infrastructure;
using Glo.Model;

namespace Glo;

/// <summary>
/// An index. Its filters follow its order, in which null comes first and NaN next. A composite index also takes a leading
/// part of its key, which stands for all keys that start with it.
/// </summary>
/// <typeparam name="T">A persistent class.</typeparam>
/// <typeparam name="TKey">The index's key.</typeparam>
public class ObjIndex<T, TKey> : IndexSelection<T, TKey>
    where T : class
{
    internal ObjIndex(SelectionSource source, ValueCodec<TKey> codec)
        : base(source, codec)
    {
    }

    /// <inheritdoc cref="Selection{T}.Descending"/>
    public new ObjIndex<T, TKey> Descending() => new(Source.Reversed, Codec);

    /// <inheritdoc cref="Selection{T}.AsUntracked"/>
    public new ObjIndex<T, TKey> AsUntracked() => new(Source.Untracked, Codec);

    /// <summary>Whether any object has a key. This loads none.</summary>
    public bool Contains(TKey? key) => EqualTo(key).Any();

    /// <inheritdoc cref="Contains"/>
    public ValueTask<bool> ContainsAsync(TKey? key, CancellationToken cancellationToken = default) =>
        EqualTo(key).AnyAsync(cancellationToken);

    /// <summary>The objects with a key.</summary>
    public IndexSelection<T, TKey> EqualTo(TKey? key) => Filter(KeyOperator.EqualTo, key);

    /// <summary>The objects with any other key.</summary>
    public IndexSelection<T, TKey> NotEqualTo(TKey? key) => Filter(KeyOperator.NotEqualTo, key);

    /// <summary>The objects whose keys come before a key.</summary>
    public IndexSelection<T, TKey> LessThan(TKey? key) => Filter(KeyOperator.LessThan, key);

    /// <summary>The objects whose keys do not come after a key.</summary>
    public IndexSelection<T, TKey> AtMost(TKey? key) => Filter(KeyOperator.AtMost, key);

    /// <summary>The objects whose keys come after a key.</summary>
    public IndexSelection<T, TKey> GreaterThan(TKey? key) => Filter(KeyOperator.GreaterThan, key);

    /// <summary>The objects whose keys do not come before a key.</summary>
    public IndexSelection<T, TKey> AtLeast(TKey? key) => Filter(KeyOperator.AtLeast, key);

    /// <summary>The objects whose keys lie from one key to another, both included.</summary>
    public IndexSelection<T, TKey> Between(TKey? least, TKey? most) =>
        Filter(new KeyFilter(KeyOperator.Between, Write(least), Write(most)));

    internal IndexSelection<T, TKey> Filter(KeyFilter filter) =>
        new(Source with { Query = Source.Query with { Filter = filter } }, Codec);

    private IndexSelection<T, TKey> Filter(KeyOperator comparison, TKey? key) => Filter(new KeyFilter(comparison, Write(key)));
}
