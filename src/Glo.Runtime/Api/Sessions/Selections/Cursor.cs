using System.Diagnostics.CodeAnalysis;
using Glo.Api;
using Glo.Model;

namespace Glo;

/// <summary>
/// A live position in a selection. Each move sees the database as it is then, and goes on from the last key that was
/// delivered, even if that object has been deleted or changed. A cursor holds nothing, so it need not be disposed.
/// </summary>
/// <typeparam name="T">A persistent class.</typeparam>
public class Cursor<T> : IDisposable
    where T : class
{
    private readonly SelectionSource _source;

    /// <summary>The key that the next step goes on from, if any.</summary>
    private ReadOnlyMemory<byte> _key;

    /// <summary>True after the last object, false before the first, and null on an object or before any move.</summary>
    private bool? _isPastEnd;

    internal Cursor(SelectionSource source) => _source = source.Frozen();

    /// <summary>The object that the cursor is on, or null if it is on none.</summary>
    public T? Current { get; private set; }

    private Query Query => _source.Query;

    /// <summary>Goes to the first object. Returns false if there is none.</summary>
    [MemberNotNullWhen(true, nameof(Current))]
    public bool MoveFirst() => Call.Result(Step(fromEnd: true, backwards: false, Call.Blocking));

    /// <inheritdoc cref="MoveFirst"/>
    public ValueTask<bool> MoveFirstAsync(CancellationToken cancellationToken = default) =>
        Step(true, false, Call.Async(cancellationToken));

    /// <summary>Goes to the last object. Returns false if there is none.</summary>
    [MemberNotNullWhen(true, nameof(Current))]
    public bool MoveLast() => Call.Result(Step(fromEnd: true, backwards: true, Call.Blocking));

    /// <inheritdoc cref="MoveLast"/>
    public ValueTask<bool> MoveLastAsync(CancellationToken cancellationToken = default) =>
        Step(true, true, Call.Async(cancellationToken));

    /// <summary>
    /// Goes to the next object, or as the first move, to the first. At the end it returns false and rests after the last.
    /// </summary>
    [MemberNotNullWhen(true, nameof(Current))]
    public bool MoveNext() => Call.Result(Step(fromEnd: false, backwards: false, Call.Blocking));

    /// <inheritdoc cref="MoveNext"/>
    public ValueTask<bool> MoveNextAsync(CancellationToken cancellationToken = default) =>
        Step(false, false, Call.Async(cancellationToken));

    /// <summary>
    /// Goes to the previous object, or as the first move, to the last. At the start it returns false and rests before the first.
    /// </summary>
    [MemberNotNullWhen(true, nameof(Current))]
    public bool MovePrevious() => Call.Result(Step(fromEnd: false, backwards: true, Call.Blocking));

    /// <inheritdoc cref="MovePrevious"/>
    public ValueTask<bool> MovePreviousAsync(CancellationToken cancellationToken = default) =>
        Step(false, true, Call.Async(cancellationToken));

    /// <summary>Goes to a position, counting from 0. If there is none such, it returns false and stays where it is.</summary>
    [MemberNotNullWhen(true, nameof(Current))]
    public bool MoveTo(long position) => position >= 0 && Call.Result(Jump(new PositionMove(position), Call.Blocking));

    /// <inheritdoc cref="MoveTo(long)"/>
    public ValueTask<bool> MoveToAsync(long position, CancellationToken cancellationToken = default) =>
        position < 0 ? new(false) : Jump(new PositionMove(position), Call.Async(cancellationToken));

    /// <summary>
    /// Goes to an object, by its stored state. If it is not in the selection, it returns false and stays where it is.
    /// </summary>
    [MemberNotNullWhen(true, nameof(Current))]
    public bool MoveTo(T obj) => Call.Result(Jump(To(obj), Call.Blocking));

    /// <inheritdoc cref="MoveTo(T)"/>
    public ValueTask<bool> MoveToAsync(T obj, CancellationToken cancellationToken = default) =>
        Jump(To(obj), Call.Async(cancellationToken));

    /// <summary>Lets go of <see cref="Current"/>.</summary>
    public void Dispose()
    {
        Current = null;
        GC.SuppressFinalize(this);
    }

    /// <summary>Goes to the first object at or after a key of the index, and returns whether it has that key.</summary>
    private protected async ValueTask<bool> Approach(byte[] values, Call call)
    {
        byte[] sought = IndexKeys.KeyOf(Query.Index!, values).Key;
        if (await Jump(new NearestMove(values), call).ConfigureAwait(false))
        {
            return _key.Span.StartsWith(sought);
        }

        (Current, _key, _isPastEnd) = (null, sought, true);
        return false;
    }

    private ObjectMove To(T obj) => new(_source.Session.Database.Accept(obj).State.Id);

    private async ValueTask<bool> Jump(CursorMove move, Call call)
    {
        using var objects = _source.NewObjects();
        var query = await _source.ResolveAsync(objects, call).ConfigureAwait(false);
        var (instance, key) = await _source.Session.Reads.MoveAsync(query, move, _source.IsTracked, objects.View, call)
            .ConfigureAwait(false);
        if (instance is not null)
        {
            await IncludePath.LoadAsync(_source.Includes, new[] { instance }, call).ConfigureAwait(false);
            (Current, _key, _isPastEnd) = ((T)instance, key, null);
        }

        return instance is not null;
    }

    /// <summary>
    /// A step that finds nothing keeps its key, so that the next in that direction finds what has been added since.
    /// </summary>
    private async ValueTask<bool> Step(bool fromEnd, bool backwards, Call call)
    {
        var from = fromEnd || _isPastEnd == backwards ? default : _key;
        if (await Jump(new StepMove(from, backwards), call).ConfigureAwait(false))
        {
            return true;
        }

        (Current, _key, _isPastEnd) = (null, from, !backwards);
        return false;
    }
}

/// <summary>A cursor in the order of an index.</summary>
/// <typeparam name="T">A persistent class.</typeparam>
/// <typeparam name="TKey">The index's key.</typeparam>
public sealed class IndexCursor<T, TKey> : Cursor<T>
    where T : class
{
    private readonly IndexSelection<T, TKey> _selection;

    internal IndexCursor(IndexSelection<T, TKey> selection)
        : base(selection.Source) => _selection = selection;

    /// <summary>
    /// Goes to the first object with a key and returns true. If none has it, it returns false and rests on the object that
    /// would follow, or after the last.
    /// </summary>
    public bool MoveNearest(TKey? key) => Call.Result(Approach(_selection.Write(key), Call.Blocking));

    /// <inheritdoc cref="MoveNearest"/>
    public ValueTask<bool> MoveNearestAsync(TKey? key, CancellationToken cancellationToken = default) =>
        Approach(_selection.Write(key), Call.Async(cancellationToken));
}
