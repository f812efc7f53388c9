using System.Collections.Immutable;
using Glo.Common;

namespace Glo.LowerSeam;

/// <summary>
/// The object locks of the sessions in one process. Sessions wait in turn, and a deadlock fails the one that closes it.
/// </summary>
internal sealed class LockTable
{
    private readonly Lock _gate = new();
    private readonly Grants _grants = new();
    private readonly List<HeldLock> _catchingUp = [];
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
            return [.. _grants.All.Where(grant => grant.Request.Mode != LockModeRules.Reading).Select(grant => grant.ToInfo())
                .OrderBy(info => info.ObjId)];
        }
    }

    /// <summary>Takes all the locks or none, for a group or else for the session's transaction.</summary>
    public ValueTask AcquireAsync(LocalLocker session, List<LockRequest> requests, HeldLock? group, Call call)
    {
        Waiter waiter;
        lock (_gate)
        {
            Admit(session, requests, group);
            if (IsFree(session, requests))
            {
                Give(session, requests, group);
                return default;
            }

            waiter = Enqueue(new Waiter(session, requests, group));
        }

        return WaitAsync(waiter, call);
    }

    /// <summary>Whether the locks are to be had without waiting. If there is a group, it gets them.</summary>
    public bool TryAcquire(LocalLocker session, List<LockRequest> requests, HeldLock? group)
    {
        lock (_gate)
        {
            Admit(session, group is null ? [] : requests, group);
            bool isFree = IsFree(session, requests);
            if (isFree && group is not null)
            {
                Give(session, requests, group);
            }

            return isFree;
        }
    }

    /// <summary>A request to read each of the objects that another session holds exclusively.</summary>
    public List<LockRequest> Unreadable(LocalLocker session, IEnumerable<ObjId> ids)
    {
        lock (_gate)
        {
            return [.. ids.Select(id => new LockRequest(id, LockModeRules.Reading))
                .Where(request => !_grants.IsFree(request, session))];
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
            ServeQueue();
        }
    }

    public void ListAsFollower(HeldLock group, bool keepsPresent)
    {
        lock (_gate)
        {
            group.Kept.UnionWith(keepsPresent ? group.Grants.Keys : []);
            Followers = group.Session.HeldLocks.Contains(group) ? Followers.Add(group) : Followers;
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

            foreach (var (id, grant) in group.Grants.Where(held => !ids.Contains(held.Key) && !group.Kept.Contains(held.Key))
                .ToList())
            {
                group.Grants.Remove(id);
                _grants.Remove(grant);
            }

            group.Pending.Clear();
            group.Pending.UnionWith(
                group.Session.HeldLocks.Contains(group) ? ids.Where(id => !group.Grants.ContainsKey(id)) : []);
            _catchingUp.Add(group);
            ServeQueue();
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
                GiveUp(waiter, _ => Locker.Closed());
            }
        }
    }

    private void Admit(LocalLocker session, List<LockRequest> requests, HeldLock? group)
    {
        session.ThrowIfClosed();
        long held = (long)session.Locks.Count + session.ExplicitCount;
        if (requests.Count > 0 && held + requests.Count > session.Options.MaxLocks)
        {
            session.EnsureMayHold(
                held + requests.Distinct().Count(request => group is not null || _grants.IsNew(session, request)));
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

    private void Give(Locker session, List<LockRequest> requests, HeldLock? group)
    {
        _ = group?.Session.HeldLocks.Add(group);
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
        ServeQueue();
        if (waiter.Session.Options.LockTimeout == TimeSpan.Zero)
        {
            GiveUp(waiter, TimedOut);
        }

        return waiter;
    }

    private async ValueTask WaitAsync(Waiter waiter, Call call)
    {
        var timeout = waiter.Session.Options.LockTimeout;

        // A blocked thread times itself, so that its timeout does not depend on a free thread in the pool.
        if (!call.IsAsync && _time == TimeProvider.System)
        {
            Task.WaitAny([waiter.Outcome.Task], timeout);
            GiveUp(waiter, TimedOut);
        }

        using var timer = waiter.Outcome.Task.IsCompleted
            ? null
            : _time.CreateTimer(_ => GiveUp(waiter, TimedOut), null, timeout, Timeout.InfiniteTimeSpan);
        using var cancellation = call.Token.Register(() => GiveUp(waiter, _ => new OperationCanceledException(call.Token)));
        await call.Uncancellable.Wait(waiter.Outcome.Task).ConfigureAwait(false);
    }

    private LockException TimedOut(Waiter waiter) => waiter.TimedOut(_waits.FirstObstacle(waiter)!.Value);

    private void GiveUp(Waiter waiter, Func<Waiter, Exception> failure)
    {
        lock (_gate)
        {
            if (waiter.Session.Waiting == waiter)
            {
                _waits.End(waiter, failure(waiter));
                ServeQueue();
            }
        }
    }

    /// <summary>Grants until every waiter has something in its way. A grant can let an earlier waiter pass another.</summary>
    private void ServeQueue()
    {
        if (_catchingUp.Count > 0)
        {
            _catchingUp.RemoveAll(CatchUp);
        }

        while (_waits.Queue.Count > 0 && _waits.Queue.Find(waiter => _waits.FirstObstacle(waiter) is null) is { } next)
        {
            Give(next.Session, next.Requests, next.Group);
            _waits.End(next, failure: null);
        }
    }

    /// <summary>
    /// Returns whether the group now has all its objects. A session that is waiting gets none: that could close a cycle unseen.
    /// </summary>
    private bool CatchUp(HeldLock group)
    {
        foreach (var id in group.Pending.Where(id => _grants.IsFree(new LockRequest(id, group.Mode), group.Session)).ToList())
        {
            if (group.Session.Waiting is null
                || !_waits.Queue.Exists(waiter => waiter.WantsWhatConflictsWith(new LockRequest(id, group.Mode))))
            {
                group.Pending.Remove(id);
                _grants.Add(group, id);
            }
        }

        return group.Pending.Count == 0;
    }
}
