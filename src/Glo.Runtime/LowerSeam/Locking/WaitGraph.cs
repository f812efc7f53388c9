namespace Glo.LowerSeam;

/// <summary>What blocks a request: another session that holds the object, or that asked for it earlier.</summary>
internal readonly record struct Obstacle(LockRequest Request, Locker Session, LockMode? HeldMode);

/// <summary>The wait-for graph, and the waiters in order of arrival. Not thread-safe.</summary>
internal sealed class WaitGraph(Grants grants)
{
    public List<Waiter> Queue { get; } = [];

    /// <summary>Ignores an earlier waiter that itself waits for this session, since neither could ever go on.</summary>
    public Obstacle? FirstObstacle(Waiter waiter) => Holders(waiter)
        .Concat(EarlierWaiters(waiter).Where(earlier => !WaitsFor(earlier.Session, waiter.Session, includesQueue: true)))
        .Select(obstacle => (Obstacle?)obstacle)
        .FirstOrDefault();

    /// <summary>Whether a session that is not waiting yet may pass all that are.</summary>
    public bool IsNextInTurn(Waiter newcomer) =>
        EarlierWaiters(newcomer).All(earlier => WaitsFor(earlier.Session, newcomer.Session, includesQueue: true));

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

    private IEnumerable<Obstacle> EarlierWaiters(Waiter waiter) =>
        from earlier in Queue.TakeWhile(other => other != waiter)
        from request in waiter.Requests.Where(earlier.ConflictsWith).Take(1)
        select new Obstacle(request, earlier.Session, HeldMode: null);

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
