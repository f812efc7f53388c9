using Glo.Model;

namespace Glo.Api;

/// <summary>The calls of a session that watch.</summary>
internal sealed class SessionWatches(
    SharedDatabase database, CallGate gate, Func<SynchronizationContext, AutoRefresher> newRefresher)
{
    public AutoRefresher? Refresher { get; private set; }

    public SessionWatch<ObjChange> Of(Query query) =>
        Start(ObjChange.Reload, sink => Call.Result(database.Host.Watches.WatchAsync(query, sink, Call.Blocking)));

    public SessionWatch<ObjChange> Of(object target, DeepMode depth) => Start(ObjChange.Reload, sink =>
        Call.Result(database.Host.Watches.WatchAsync(database.ScopeOf(target, depth, "watch"), sink, Call.Blocking)));

    public SessionWatch<LockChange> OfLocks() => Start(LockChange.Reload, database.Host.Watches.WatchLocks);

    public SessionWatch<SessionChange> OfSessions() => Start(SessionChange.Reload, database.Host.Watches.WatchSessions);

    public void SetAutoRefresh(bool isOn)
    {
        using var scope = gate.Enter(Call.Blocking);
        var context = SynchronizationContext.Current;
        if (isOn && context is null)
        {
            throw new GloException(
                "AutoRefresh needs a SynchronizationContext. Set it on the thread of the user interface, or use Watch.");
        }

        Refresher?.Dispose();
        var refresher = isOn ? newRefresher(context!) : null;
        refresher?.Start();
        Refresher = refresher;
    }

    private SessionWatch<T> Start<T>(T reload, Func<Action<T>, IDisposable> subscribe)
    {
        using var scope = gate.Enter(Call.Blocking);
        if (gate.IsSnapshot)
        {
            throw new GloException("A snapshot never changes, so it cannot be watched. Watch through its session.");
        }

        // On PostgreSQL watches start one at a time, so this may wait for the round trips of others.
        using var blocked = BlockedThread.Begin();
        var queue = new ChangeQueue<T>(reload, database.WatchBacklog);
        var subscription = subscribe(queue.Add);
        var end = gate.Own(new Cleanup(() =>
        {
            subscription.Dispose();
            queue.End();
        }));
        return new SessionWatch<T>(queue, end, () => Refresher, database.Logger);
    }
}
