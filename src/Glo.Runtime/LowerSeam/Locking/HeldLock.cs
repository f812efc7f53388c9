namespace Glo.LowerSeam;

/// <summary>An explicit lock on a group of objects. The <see cref="LockTable"/> guards it.</summary>
internal sealed class HeldLock(LockTable table, LocalLocker session, LockMode mode) : IHeldLock, IFollower
{
    public LocalLocker Session => session;

    public LockMode Mode => mode;

    public bool IsHeld => session.HeldLocks.Contains(this);

    public Dictionary<ObjId, Grant> Grants { get; } = [];

    /// <summary>Objects that joined the group while another session held them. Each is locked as soon as it is free.</summary>
    public HashSet<ObjId> Pending { get; } = [];

    /// <summary>Objects that stay in the group wherever it is moved.</summary>
    public HashSet<ObjId> Kept { get; } = [];

    public FollowedCollection Collection { get; private set; }

    public IReadOnlySet<ObjId> Covered { get; private set; } = new HashSet<ObjId>();

    public ValueTask<IFollower> FollowAsync(FollowedCollection collection, bool keepsPresent, Call call)
    {
        Collection = collection;
        table.ListAsFollower(this, keepsPresent);
        return new(this);
    }

    public ValueTask MoveAsync(IReadOnlySet<ObjId> ids, bool endsKeeping, Call call)
    {
        Covered = ids;
        table.Move(this, ids, endsKeeping);
        return default;
    }

    public void Dispose() => table.Free(this);
}
