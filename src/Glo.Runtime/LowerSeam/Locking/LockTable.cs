using System.Collections.Immutable;

namespace Glo.LowerSeam;

/// <summary>The object locks of one process. Waiters queue in order, and the request that would close a cycle fails.</summary>
internal sealed class LockTable
{
    private readonly Lock _gate = new();
    private readonly Grants _grants = new();
    private readonly List<HeldLock> _groupsWithPending = [];
    private readonly WaitGraph _waits;
    private readonly TimeProvider _time;

    public LockTable(TimeProvider time) => (_waits, _time) = (new WaitGraph(_grants), time);

    /// <summary>The locks on lazy collections. Any thread may read this.</summary>
    public ImmutableList<IFollower> Followers { get => Volatile.Read(ref field); private set; } = [];

    public int WaiterCount => _waits.Queue.Count;

    public bool HasExclusive => _grants.HasExclusive;

    public IDisposable Observe(Action<LockChange> observer) => _grants.Observers.Add(observer);

    public List<LockInfo> List()
    {
        lock (_gate)
        {
            var locks = _grants.All.Where(grant => grant.Request.Mode != LockModeRules.Reading);
            return [.. locks.Select(grant => grant.ToInfo()).OrderBy(info => info.ObjId)];
        }
    }

    /// <summary>Takes all the locks or none, for a group or else for the session's transaction.</summary>
    public ValueTask AcquireAsync(LocalLocker session, List<LockRequest> requests, HeldLock? group, Call call)
    {
        Waiter waiter;
        lock (_gate)
        {
            CheckLimit(session, requests, group);
            if (IsFree(session, requests))
            {
                GrantAll(session, requests, group);
                return default;
            }

            waiter = Enqueue(new Waiter(session, requests, group));
        }

        return WaitAsync(waiter, call);
    }

    /// <summary>The no-wait request: returns whether the locks are free. If so, a group takes them.</summary>
    public bool TryAcquire(LocalLocker session, List<LockRequest> requests, HeldLock? group)
    {
        lock (_gate)
        {
            CheckLimit(session, group is null ? [] : requests, group);
            bool isFree = IsFree(session, requests);
            if (isFree && group is not null)
            {
                GrantAll(session, requests, group);
            }

            return isFree;
        }
    }

    /// <summary>A request to read each of the objects that another session holds exclusively.</summary>
    public List<LockRequest> Unreadable(LocalLocker session, IEnumerable<ObjId> ids)
    {
        lock (_gate)
        {
            var requests = ids.Select(id => new LockRequest(id, LockModeRules.Reading));
            return [.. requests.Where(request => !_grants.IsFree(request, session))];
        }
    }

    /// <summary>Frees all but the first locks of a session's transaction.</summary>
    public void Release(LocalLocker session, int keep)
    {
        lock (_gate)
        {
            for (int i = keep; i < session.Locks.Count; i++)
            {
                _grants.Remove(session.Locks[i]);
            }

            session.Locks.Truncate(keep);
            GrantWaiters();
        }
    }

    public void ListAsFollower(HeldLock group, bool keepsPresent)
    {
        lock (_gate)
        {
            if (keepsPresent)
            {
                group.Kept.UnionWith(group.Grants.Keys);
            }

            if (group.IsHeld)
            {
                Followers = Followers.Add(group);
            }
        }
    }

    /// <summary>Makes a group cover other objects. This never waits.</summary>
    public void Move(HeldLock group, IReadOnlySet<ObjId> ids, bool endsKeeping)
    {
        lock (_gate)
        {
            if (endsKeeping)
            {
                group.Kept.Clear();
            }

            var leaving = group.Grants.Where(held => !ids.Contains(held.Key) && !group.Kept.Contains(held.Key)).ToList();
            foreach (var (id, grant) in leaving)
            {
                group.Grants.Remove(id);
                _grants.Remove(grant);
            }

            group.Pending.Clear();
            if (group.IsHeld)
            {
                group.Pending.UnionWith(ids.Where(id => !group.Grants.ContainsKey(id)));
            }

            _groupsWithPending.Add(group);
            GrantWaiters();
        }
    }

    public void Free(HeldLock group)
    {
        lock (_gate)
        {
            group.Session.HeldLocks.Remove(group);
            Followers = Followers.Remove(group);
            Move(group, ImmutableHashSet<ObjId>.Empty, endsKeeping: true);
        }
    }

    public void FreeAll(LocalLocker session)
    {
        lock (_gate)
        {
            session.HeldLocks.ToList().ForEach(Free);
        }
    }

    public void Interrupt(LocalLocker session)
    {
        lock (_gate)
        {
            if (session.Waiting is { } waiter)
            {
                FailWait(waiter, _ => Locker.Closed());
            }
        }
    }

    private void CheckLimit(LocalLocker session, List<LockRequest> requests, HeldLock? group)
    {
        session.ThrowIfClosed();
        long held = (long)session.Locks.Count + session.ExplicitCount;
        if (requests.Count > 0 && held + requests.Count > session.Options.MaxLocks)
        {
            int added = requests.Distinct().Count(request => group is not null || _grants.IsNew(session, request));
            session.EnsureMayHold(held + added);
        }
    }

    private bool IsFree(LocalLocker session, List<LockRequest> requests)
    {
        foreach (var request in requests)
        {
            if (!_grants.IsFree(request, session))
            {
                return false;
            }
        }

        return _waits.Queue.Count == 0 || _waits.IsNextInTurn(new Waiter(session, requests, group: null));
    }

    private void GrantAll(Locker session, List<LockRequest> requests, HeldLock? group)
    {
        group?.Session.HeldLocks.Add(group);
        foreach (var request in requests)
        {
            if (group is not null)
            {
                _grants.Add(group, request.Id);
            }
            else
            {
                _grants.Add(session, request);
            }
        }
    }

    private Waiter Enqueue(Waiter waiter)
    {
        if (_waits.Deadlock(waiter) is { } obstacle)
        {
            throw waiter.Deadlocked(obstacle);
        }

        waiter.Session.Waiting = waiter;
        _waits.Queue.Add(waiter);
        GrantWaiters();
        if (waiter.Session.Options.LockTimeout == TimeSpan.Zero)
        {
            FailWait(waiter, TimedOut);
        }

        return waiter;
    }

    private async ValueTask WaitAsync(Waiter waiter, Call call)
    {
        var timeout = waiter.Session.Options.LockTimeout;

        // A blocked thread times itself, so that its timeout does not depend on a free thread in the pool.
        if (!call.IsAsync && _time == TimeProvider.System)
        {
            await call.Wait(waiter.Outcome.Task, timeout).ConfigureAwait(false);
            FailWait(waiter, TimedOut);
        }

        using var timer = waiter.Outcome.Task.IsCompleted
            ? null
            : _time.CreateTimer(_ => FailWait(waiter, TimedOut), null, timeout, Timeout.InfiniteTimeSpan);
        using var cancellation = call.Token.Register(() => FailWait(waiter, _ => new OperationCanceledException(call.Token)));
        await call.Uncancellable.Wait(waiter.Outcome.Task).ConfigureAwait(false);
    }

    private LockException TimedOut(Waiter waiter) => waiter.TimedOut(_waits.FirstObstacle(waiter)!.Value);

    private void FailWait(Waiter waiter, Func<Waiter, Exception> failure)
    {
        lock (_gate)
        {
            if (waiter.Session.Waiting == waiter)
            {
                var exception = failure(waiter); // While the waiter is queued, so that it can name its obstacle.
                _waits.Remove(waiter);
                waiter.Outcome.TrySetException(exception);
                GrantWaiters();
            }
        }
    }

    /// <summary>Grants requests until every waiter is blocked. One grant can let an earlier waiter pass another.</summary>
    private void GrantWaiters()
    {
        if (_groupsWithPending.Count > 0)
        {
            _groupsWithPending.RemoveAll(GrantPending);
        }

        while (_waits.Queue.Count > 0 && _waits.Queue.Find(waiter => !_waits.IsBlocked(waiter)) is { } next)
        {
            GrantAll(next.Session, next.Requests, next.Group);
            _waits.Remove(next);
            next.Outcome.TrySetResult();
        }
    }

    /// <summary>
    /// Locks the pending objects that are free, and returns whether none is left. A waiting session gets no object that a waiter
    /// asks for, because that could close a cycle undetected.
    /// </summary>
    private bool GrantPending(HeldLock group)
    {
        var requests = group.Pending.Select(id => new LockRequest(id, group.Mode));
        foreach (var request in requests.Where(request => _grants.IsFree(request, group.Session)).ToList())
        {
            if (group.Session.Waiting is null || !_waits.Queue.Exists(waiter => waiter.ConflictsWith(request)))
            {
                group.Pending.Remove(request.Id);
                _grants.Add(group, request.Id);
            }
        }

        return group.Pending.Count == 0;
    }
}
