using Glo.Api;
using Glo.Infrastructure;

namespace Glo;

/// <summary>An index in which no two objects share a key.</summary>
/// <typeparam name="T">A persistent class.</typeparam>
/// <typeparam name="TKey">The index's key.</typeparam>
public sealed class UniqueIndex<T, TKey> : ObjIndex<T, TKey>
    where T : class
{
    internal UniqueIndex(SelectionSource source, ValueCodec<TKey> codec)
        : base(source, codec)
    {
    }

    /// <inheritdoc cref="Selection{T}.Descending"/>
    public new UniqueIndex<T, TKey> Descending() => new(Source.Reversed, Codec);

    /// <inheritdoc cref="Selection{T}.AsUntracked"/>
    public new UniqueIndex<T, TKey> AsUntracked() => new(Source.Untracked, Codec);

    /// <summary>The object with a key, or null. A null key identifies no object: use <c>EqualTo</c> for those.</summary>
    /// <exception cref="GloException">The key is only a part of a composite key.</exception>
    public T? Find(TKey? key) => Call.Result(Find(key, Call.Blocking));

    /// <inheritdoc cref="Find(TKey)"/>
    public ValueTask<T?> FindAsync(TKey? key, CancellationToken cancellationToken = default) =>
        Find(key, Call.Async(cancellationToken));

    private ValueTask<T?> Find(TKey? key, Call call) =>
        Source.Session.Reads.FindAsync<T, TKey>(Index, Codec, key!, Source.IsTracked, call);
}
