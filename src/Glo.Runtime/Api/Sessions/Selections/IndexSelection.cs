using System.Linq.Expressions;
using Glo.Api;
using Glo.Infrastructure;
using Glo.Model;

namespace Glo;

/// <summary>Objects in the order of an index. Equal keys are in the order of the ids.</summary>
/// <typeparam name="T">A persistent class.</typeparam>
/// <typeparam name="TKey">The index's key.</typeparam>
public class IndexSelection<T, TKey> : Selection<T>
    where T : class
{
    internal IndexSelection(SelectionSource source, ValueCodec<TKey> codec)
        : base(source) => Codec = codec;

    internal ValueCodec<TKey> Codec { get; }

    internal IndexSchema Index => Source.Query.Index!;

    /// <inheritdoc cref="Selection{T}.Descending"/>
    public new IndexSelection<T, TKey> Descending() => new(Source.Reversed, Codec);

    /// <inheritdoc cref="Selection{T}.AsUntracked"/>
    public new IndexSelection<T, TKey> AsUntracked() => new(Source.Untracked, Codec);

    /// <inheritdoc cref="Selection{T}.Where(Expression{Func{T, bool}})"/>
    public new IndexSelection<T, TKey> Where(Expression<Func<T, bool>> predicate) => new(Source.Where(predicate), Codec);

    /// <inheritdoc cref="Selection{T}.OpenCursor"/>
    public new IndexCursor<T, TKey> OpenCursor() => new(this);

    internal byte[] Write(TKey? key) => Source.Session.Reads.WriteKey(Codec, key!, Index);
}
