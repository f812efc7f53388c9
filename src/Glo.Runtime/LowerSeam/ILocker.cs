namespace Glo.LowerSeam;

internal readonly record struct LockRequest(ObjId Id, LockMode Mode);

/// <summary>How many locks and keys a transaction held at some point. The default value is its start.</summary>
internal readonly record struct LockerMark(int Locks, int Keys);

/// <summary>The answer to a request for unique keys.</summary>
/// <param name="HadAny">Whether the transaction had one of them already, or asked for one twice.</param>
/// <param name="Refused">The first key that another session has reserved.</param>
internal readonly record struct Reservation(bool HadAny, (int Index, string Holder)? Refused);

/// <summary>Identifies a session to the lock table, and sets its limits.</summary>
/// <param name="Name">The name by which other sessions know the session.</param>
/// <param name="Describe">Names an object for a message.</param>
/// <param name="LockTimeout">How long it waits for a lock.</param>
/// <param name="MaxLocks">How many locks it may hold at once.</param>
internal sealed record LockerOptions(
    string Name, Func<ObjId, string> Describe, TimeSpan LockTimeout, int MaxLocks = int.MaxValue);

/// <summary>A lazy collection and a depth, identified in a way that does not depend on the schema version.</summary>
internal readonly record struct FollowedCollection(ObjId Owner, TableId Entries, DeepMode Depth);

/// <summary>An explicit lock on a group of objects. Any thread may use it, also after it is disposed.</summary>
internal interface IHeldLock : IDisposable
{
    /// <summary>Registers the lock as a follower of a collection. It may keep its present objects when it is moved.</summary>
    ValueTask<IFollower> FollowAsync(FollowedCollection collection, bool keepsPresent, Call call);
}

/// <summary>A lock on the objects of a lazy collection. A session that changes the collection must move the lock.</summary>
internal interface IFollower
{
    FollowedCollection Collection { get; }

    IReadOnlySet<ObjId> Covered { get; }

    /// <summary>Moves the lock to these objects and any kept ones. A new object is locked as soon as it is free.</summary>
    ValueTask MoveAsync(IReadOnlySet<ObjId> ids, bool endsKeeping, Call call);
}

/// <summary>The locks and reserved keys of one session. Disposing frees them all.</summary>
internal interface ILocker : IDisposable
{
    LockerMark Mark { get; }

    /// <summary>False if no session held anything exclusively at the last read. It is cheap to ask.</summary>
    bool MayDenyReads { get; }

    /// <summary>False if no lock followed a collection just after this session's last commit. It is cheap to ask.</summary>
    bool MayHaveFollowers { get; }

    /// <summary>Takes all the locks for the transaction, or none.</summary>
    /// <exception cref="LockException">The wait timed out or would be a deadlock.</exception>
    ValueTask LockAsync(List<LockRequest> requests, Call call);

    /// <summary>Takes all the locks until the result is disposed. A no-wait request returns null instead of waiting.</summary>
    ValueTask<IHeldLock?> HoldAsync(IEnumerable<ObjId> ids, LockMode mode, bool waits, Call call);

    /// <summary>Whether the objects can be locked at once, or without a mode, read.</summary>
    ValueTask<bool> IsFreeAsync(IEnumerable<ObjId> ids, LockMode? mode, Call call);

    /// <summary>Returns the objects that it waited for. If there were any, it ran the action while they were readable.</summary>
    ValueTask<HashSet<ObjId>> WaitUntilReadableAsync(IEnumerable<ObjId> ids, Func<ValueTask> inTurn, Call call);

    /// <summary>Reserves unique keys by their hashes. A collision at worst refuses a key until a transaction ends.</summary>
    ValueTask<Reservation> ReserveAsync(List<ulong> keys, Call call);

    /// <summary>Releases the locks and keys that the transaction has taken since a mark.</summary>
    ValueTask ReleaseToAsync(LockerMark mark, Call call);

    /// <summary>Ends a wait and refuses further requests, but releases nothing. Any thread may call this.</summary>
    void Interrupt();
}
