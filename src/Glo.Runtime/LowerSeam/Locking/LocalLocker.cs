namespace Glo.LowerSeam;

/// <summary>A session's share of the lock table and the reserved keys.</summary>
internal sealed class LocalLocker(LockerOptions options, LocalCoordinator coordinator) : Locker(options), ILocker
{
    private volatile bool _isClosed;

    public HashSet<HeldLock> HeldLocks { get; } = [];

    public List<ulong> Keys { get; } = [];

    public LockerMark Mark => new(Locks.Count, Keys.Count);

    public bool MayDenyReads => coordinator.Locks.HasExclusive;

    public bool MayHaveFollowers => !coordinator.Locks.Followers.IsEmpty;

    public ValueTask LockAsync(List<LockRequest> requests, Call call) =>
        requests.Count == 0 ? default : coordinator.Locks.AcquireAsync(this, requests, group: null, call);

    public async ValueTask<IHeldLock?> HoldAsync(IEnumerable<ObjId> ids, LockMode mode, bool waits, Call call)
    {
        var group = new HeldLock(coordinator.Locks, this, mode);
        List<LockRequest> requests = [.. ids.Select(id => new LockRequest(id, mode))];
        if (!waits)
        {
            return coordinator.Locks.TryAcquire(this, requests, group) ? group : null;
        }

        await coordinator.Locks.AcquireAsync(this, requests, group, call).ConfigureAwait(false);
        return group;
    }

    public ValueTask<bool> IsFreeAsync(IEnumerable<ObjId> ids, LockMode? mode, Call call) => new(mode is null
        ? coordinator.Locks.Unreadable(this, ids).Count == 0
        : coordinator.Locks.TryAcquire(this, [.. ids.Select(id => new LockRequest(id, mode.Value))], group: null));

    public async ValueTask<HashSet<ObjId>> WaitUntilReadableAsync(IEnumerable<ObjId> ids, Func<ValueTask> inTurn, Call call)
    {
        var denied = coordinator.Locks.Unreadable(this, ids);
        var before = Mark;
        if (denied.Count > 0)
        {
            await LockAsync(denied, call).ConfigureAwait(false);
            try
            {
                await inTurn().ConfigureAwait(false);
            }
            finally
            {
                ReleaseTo(before);
            }
        }

        return [.. denied.Select(request => request.Id)];
    }

    public ValueTask<Reservation> ReserveAsync(List<ulong> keys, Call call) => new(coordinator.Keys.Reserve(this, keys));

    public ValueTask ReleaseToAsync(LockerMark mark, Call call)
    {
        ReleaseTo(mark);
        return default;
    }

    public void ReleaseTo(LockerMark mark)
    {
        // Keys first: a session that was waiting for one of the locks may go on to store a key that this one gave up.
        if (Keys.Count > mark.Keys)
        {
            coordinator.Keys.Release(this, mark.Keys);
        }

        if (Locks.Count > mark.Locks)
        {
            coordinator.Locks.Release(this, mark.Locks);
        }
    }

    public void ThrowIfClosed()
    {
        if (_isClosed)
        {
            throw Closed();
        }
    }

    public void Interrupt()
    {
        _isClosed = true;
        coordinator.Locks.Interrupt(this);
    }

    public void Dispose()
    {
        _isClosed = true;
        ReleaseTo(default);
        coordinator.Locks.FreeAll(this);
        coordinator.Announce(ChangeKind.Removed, Options.Name);
    }
}
