using Glo.Api;
using Glo.Infrastructure;

namespace Glo;

/// <summary>A reference whose target is loaded when it is first asked for. Assign an object or null to set it.</summary>
/// <typeparam name="T">A persistent class.</typeparam>
public readonly struct OnDemand<T> : IEquatable<OnDemand<T>>, ILazyReference
    where T : class
{
    /// <summary>Refers to an object, or to none.</summary>
    public OnDemand(T? value) => Content = value;

    /// <summary>Whether there is a target. This loads nothing.</summary>
    public bool HasValue => Content is not null;

    /// <summary>Whether <see cref="Value"/> can answer without the database.</summary>
    public bool IsLoaded => Content is not LazyLink { Target: null };

    /// <summary>The target's id, which is empty if there is no target or it is not stored yet. This loads nothing.</summary>
    public ObjId ObjId => Content switch
    {
        LazyLink link => link.Id,
        IPersistent target => target.State.Id,
        _ => default,
    };

    /// <summary>The target, loaded through the session that loaded the owner.</summary>
    /// <exception cref="ObjectDeletedException">The target was deleted after the owner was read.</exception>
    /// <exception cref="GloException">The target is not loaded and the session is closed.</exception>
    [System.Diagnostics.DebuggerBrowsable(System.Diagnostics.DebuggerBrowsableState.Never)]
    public T? Value => (T?)(Content is LazyLink link ? link.Target ?? Call.Result(link.LoadAsync(Call.Blocking)) : Content);

    /// <summary>Null, the target, or a <see cref="LazyLink"/> to it.</summary>
    internal object? Content { get; init; }

    object? ILazyReference.Content => Content;

    /// <summary>Refers to an object, or to none.</summary>
    public static implicit operator OnDemand<T>(T? value) => new(value);

    /// <summary>Whether both refer to the same object. This loads nothing.</summary>
    public static bool operator ==(OnDemand<T> left, OnDemand<T> right) => left.Equals(right);

    /// <summary>Whether they refer to different objects. This loads nothing.</summary>
    public static bool operator !=(OnDemand<T> left, OnDemand<T> right) => !left.Equals(right);

    /// <inheritdoc cref="Value"/>
    public ValueTask<T?> GetValueAsync(CancellationToken cancellationToken = default) => GetValue(Call.Async(cancellationToken));

    /// <summary>Whether both refer to the same object. This loads nothing.</summary>
    public bool Equals(OnDemand<T> other) => ReferenceEquals(Content, other.Content) || (!ObjId.IsEmpty && ObjId == other.ObjId);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is OnDemand<T> other && Equals(other);

    /// <summary>A hash code that does not depend on the id, because the id changes when a new target is stored.</summary>
    public override int GetHashCode() => HasValue ? 1 : 0;

    /// <summary>Names the target by its id. This loads nothing.</summary>
    public override string ToString() => !HasValue ? "null" : $"{typeof(T).Name} {(ObjId.IsEmpty ? "(new)" : ObjId)}";

    private async ValueTask<T?> GetValue(Call call) =>
        (T?)(Content is LazyLink link ? await link.LoadAsync(call).ConfigureAwait(false) : Content);
}
