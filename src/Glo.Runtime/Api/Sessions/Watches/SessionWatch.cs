using System.Runtime.CompilerServices;
using Glo.Common;
using Glo.Model;

namespace Glo.Api;

/// <summary>Starts the watches of a session.</summary>
internal static class SessionWatch
{
    public static SessionWatch<ObjChange> Of(SessionCore session, Query query) =>
        new(session, ObjChange.Reload, sink => Call.Result(session.Database.Host.Watches.WatchAsync(query, sink, Call.Blocking)));

    public static SessionWatch<ObjChange> Of(SessionCore session, object target, DeepMode depth) => new(
        session, ObjChange.Reload, sink =>
            Call.Result(session.Database.Host.Watches.WatchAsync(session.ScopeOf(target, depth, "watch"), sink, Call.Blocking)));

    public static SessionWatch<LockChange> OfLocks(SessionCore session) =>
        new(session, LockChange.Reload, session.Database.Host.Watches.WatchLocks);

    public static SessionWatch<SessionChange> OfSessions(SessionCore session) =>
        new(session, SessionChange.Reload, session.Database.Host.Watches.WatchSessions);
}

/// <summary>A watch that has started, and collects changes until someone takes them in one of two ways.</summary>
internal sealed class SessionWatch<T>
{
    private readonly SessionCore _session;
    private readonly ChangeQueue<T> _queue;
    private readonly AsyncCleanup _end;

    public SessionWatch(SessionCore session, T reload, Func<Action<T>, IDisposable> start)
    {
        using var scope = session.Enter(Call.Blocking);
        if (session.IsSnapshot)
        {
            throw new GloException("A snapshot never changes, so it cannot be watched. Watch through its session.");
        }

        (_session, _queue) = (session, new ChangeQueue<T>(reload, session.Database.WatchBacklog));
        var subscription = start(_queue.Add);
        _end = session.Own(new Cleanup(() =>
        {
            subscription.Dispose();
            _queue.End();
        }));
    }

    public GloWatch Calling(Action<T> callback)
    {
        if (callback is null)
        {
            _end.Dispose();
            throw new ArgumentNullException(nameof(callback));
        }

        _ = Task.Run(() => DeliverAsync(callback));
        return new GloWatch(_end);
    }

    /// <summary>The token ends the watch even if nobody ever enumerates it.</summary>
    public IAsyncEnumerable<T> AsStream(CancellationToken token) => ReadAsync(token.Register(_end.Dispose), token);

    private async IAsyncEnumerable<T> ReadAsync(
        CancellationTokenRegistration registration, [EnumeratorCancellation] CancellationToken token)
    {
        using (_end)
        using (registration)
        {
            await foreach (var change in _queue.ReadAllAsync(token).ConfigureAwait(false))
            {
                yield return change;
            }

            token.ThrowIfCancellationRequested();
        }
    }

    private async Task DeliverAsync(Action<T> callback)
    {
        await foreach (var change in _queue.ReadAllAsync().ConfigureAwait(false))
        {
            try
            {
                if (_session.Refresher is { } refresher)
                {
                    await refresher.RunAfterRefreshAsync(change as ObjChange, () => Call(callback, change)).ConfigureAwait(false);
                }
                else
                {
                    Call(callback, change);
                }
            }
            catch (Exception exception)
            {
                _session.Database.Logger.WatcherFailed(exception);
            }
        }

        void Call(Action<T> action, T change)
        {
            if (!_queue.HasEnded)
            {
                action(change);
            }
        }
    }
}
