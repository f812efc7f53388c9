namespace Glo.LowerSeam;

/// <summary>What blocks a request: another session that holds the object, or that asked for it earlier.</summary>
internal readonly record struct Obstacle(LockRequest Request, Locker Session, LockMode? HeldMode);

/// <summary>The wait-for graph, and the waiters in order of arrival. Not thread-safe.</summary>
internal sealed class WaitGraph(Grants grants)
{
    public List<Waiter> Queue { get; } = [];

    public Obstacle? FirstObstacle(Waiter waiter) => Holders(waiter)
        .Concat(Ahead(waiter))
        .Select(obstacle => (Obstacle?)obstacle)
        .FirstOrDefault();

    /// <summary>Whether a session that is not waiting yet may pass all that are.</summary>
    public bool IsNextInTurn(Waiter newcomer) => !Ahead(newcomer).Any();

    /// <summary>Whether it has an obstacle. Each release asks this of every waiter, and most wait for a holder.</summary>
    public bool IsBlocked(Waiter waiter)
    {
        foreach (var request in waiter.Requests)
        {
            if (!grants.IsFree(request, waiter.Session))
            {
                return true;
            }
        }

        return Ahead(waiter).Any();
    }

    public void Remove(Waiter waiter)
    {
        Queue.Remove(waiter);
        waiter.Session.Waiting = null;
    }

    /// <summary>A holder that blocks the waiter and itself waits, directly or not, for a lock of the waiter.</summary>
    public Obstacle? Deadlock(Waiter waiter) => Holders(waiter)
        .DistinctBy(holder => holder.Session)
        .Where(holder => WaitsFor(holder.Session, waiter.Session, includesQueue: false))
        .Select(obstacle => (Obstacle?)obstacle)
        .FirstOrDefault();

    private IEnumerable<Obstacle> Holders(Waiter waiter) =>
        from request in waiter.Requests
        from grant in grants.On(request.Id)
        where grant.Holder != waiter.Session && grant.Request.Mode.ConflictsWith(request.Mode)
        select new Obstacle(request, grant.Holder, grant.Request.Mode);

    /// <summary>Ignores an earlier waiter that itself waits for this session, since neither could ever go on.</summary>
    private IEnumerable<Obstacle> Ahead(Waiter waiter) => EarlierWaiters(waiter)
        .Where(earlier => !MayBeAwaited(waiter) || !WaitsFor(earlier.Session, waiter.Session, includesQueue: true));

    /// <summary>Waits in the queue lead only towards its head. A way back needs a lock of this or a later waiter.</summary>
    private bool MayBeAwaited(Waiter waiter)
    {
        int position = Queue.IndexOf(waiter);
        return HoldsLocks(waiter) || (position >= 0 && Queue.FindIndex(position, HoldsLocks) >= 0);

        static bool HoldsLocks(Waiter each) => each.Session.Locks.Count + each.Session.ExplicitCount > 0;
    }

    private IEnumerable<Obstacle> EarlierWaiters(Waiter waiter)
    {
        for (int i = 0; i < Queue.Count && Queue[i] != waiter; i++)
        {
            foreach (var request in waiter.Requests)
            {
                if (Queue[i].ConflictsWith(request))
                {
                    yield return new Obstacle(request, Queue[i].Session, HeldMode: null);
                    break;
                }
            }
        }
    }

    private bool WaitsFor(Locker session, Locker target, bool includesQueue)
    {
        var seen = new HashSet<Locker> { session };
        var pending = new Stack<Locker>([session]);
        while (pending.TryPop(out var next))
        {
            if (next.Waiting is not { } waiter)
            {
                continue;
            }

            foreach (var obstacle in includesQueue ? Holders(waiter).Concat(EarlierWaiters(waiter)) : Holders(waiter))
            {
                if (obstacle.Session == target)
                {
                    return true;
                }

                if (seen.Add(obstacle.Session))
                {
                    pending.Push(obstacle.Session);
                }
            }
        }

        return false;
    }
}
