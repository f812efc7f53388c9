namespace Glo.LowerSeam;

/// <summary>What keeps a lock from a session: another that holds the object, or that asked for it earlier.</summary>
internal readonly record struct Obstacle(LockRequest Request, Locker Session, LockMode? HeldMode);

/// <summary>
/// The waiting sessions in their order of arrival, and who waits for whom. Its user guards it.
/// </summary>
internal sealed class WaitGraph(Grants grants)
{
    public List<Waiter> Queue { get; } = [];

    /// <summary>
    /// The first thing in a waiter's way. It need not let an earlier waiter go first that is itself waiting for this
    /// session, since neither could ever go on.
    /// </summary>
    public Obstacle? FirstObstacle(Waiter waiter) => Holders(waiter)
        .Concat(EarlierRivals(waiter).Where(rival => !WaitsFor(rival.Session, waiter.Session, countsTurns: true)))
        .Select(obstacle => (Obstacle?)obstacle)
        .FirstOrDefault();

    /// <summary>Whether a session that is not waiting yet may pass all that are.</summary>
    public bool IsNextInTurn(Waiter newcomer) =>
        EarlierRivals(newcomer).All(rival => WaitsFor(rival.Session, newcomer.Session, countsTurns: true));

    public void End(Waiter waiter, Exception? failure)
    {
        Queue.Remove(waiter);
        waiter.Session.Waiting = null;
        _ = failure is null ? waiter.Outcome.TrySetResult() : waiter.Outcome.TrySetException(failure);
    }

    /// <summary>A holder in the waiter's way that is itself waiting, directly or not, for what the waiter holds.</summary>
    public Obstacle? Deadlock(Waiter waiter) => Holders(waiter)
        .DistinctBy(holder => holder.Session)
        .Where(holder => WaitsFor(holder.Session, waiter.Session, countsTurns: false))
        .Select(obstacle => (Obstacle?)obstacle)
        .FirstOrDefault();

    private IEnumerable<Obstacle> Holders(Waiter waiter) =>
        from request in waiter.Requests
        from grant in grants.On(request.Id)
        where grant.Holder != waiter.Session && grant.Request.Mode.ConflictsWith(request.Mode)
        select new Obstacle(request, grant.Holder, grant.Request.Mode);

    private IEnumerable<Obstacle> EarlierRivals(Waiter waiter) =>
        from earlier in Queue.TakeWhile(other => other != waiter)
        from request in waiter.Requests.Where(earlier.WantsWhatConflictsWith).Take(1)
        select new Obstacle(request, earlier.Session, HeldMode: null);

    private bool WaitsFor(Locker session, Locker target, bool countsTurns)
    {
        var seen = new HashSet<Locker> { session };
        var pending = new Stack<Locker>([session]);
        while (pending.TryPop(out var next))
        {
            if (next.Waiting is not { } waiter)
            {
                continue;
            }

            foreach (var obstacle in countsTurns ? Holders(waiter).Concat(EarlierRivals(waiter)) : Holders(waiter))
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
