namespace Glo.UpperSeam;

/// <summary>An explicit lock, with the objects that it covered when it was taken. Any thread may dispose the handle.</summary>
internal sealed record TakenLock(IDisposable Handle, IReadOnlySet<ObjId> Covered);

internal interface ILocks
{
    /// <summary>Locks all objects of a scope or none. Returns null if that needs a wait and waits is false.</summary>
    ValueTask<TakenLock?> LockAsync(GraphScope scope, LockMode mode, bool waits, Call call);

    /// <summary>Whether the scope's root exists, and the scope can be locked at once, or without a mode, read.</summary>
    ValueTask<bool> IsFreeAsync(GraphScope scope, LockMode? mode, Call call);

    /// <summary>Whether a load of the objects, if they exist, need not wait.</summary>
    ValueTask<bool> AreReadableAsync(IEnumerable<ObjId> ids, Call call);
}
