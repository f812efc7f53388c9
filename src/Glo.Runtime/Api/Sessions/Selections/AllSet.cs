using Glo.Api;

namespace Glo;

/// <summary>
/// All objects of a class and its subclasses, in the order of their ids. The compiler adds a <c>By…</c> property for each
/// index and each reference.
/// </summary>
/// <typeparam name="T">A persistent class.</typeparam>
public sealed class AllSet<T> : Selection<T>
    where T : class
{
    internal AllSet(SelectionSource source)
        : base(source)
    {
    }

    /// <summary>Kept so that a loop over <c>set.ByName.Find</c> allocates nothing but what it finds.</summary>
    internal Selection<T>? LastIndex { get; set; }

    /// <inheritdoc cref="Selection{T}.Descending"/>
    public new AllSet<T> Descending() => new(Source.Reversed);

    /// <inheritdoc cref="Selection{T}.AsUntracked"/>
    public new AllSet<T> AsUntracked() => new(Source.Untracked);

    /// <summary>The object with an id, or null if there is none in this set.</summary>
    public T? Get(ObjId id) => Call.Result(Source.Session.Reads.GetAsync<T>(id, Source.IsTracked, Call.Blocking));

    /// <inheritdoc cref="Get"/>
    public ValueTask<T?> GetAsync(ObjId id, CancellationToken cancellationToken = default) =>
        Source.Session.Reads.GetAsync<T>(id, Source.IsTracked, Call.Async(cancellationToken));
}
