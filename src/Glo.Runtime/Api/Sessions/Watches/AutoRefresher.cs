using System.Collections.Concurrent;
using Glo.Common;

namespace Glo.Api;

/// <summary>
/// Brings a session's loaded objects up to date on a synchronization context. While the session is in a call or a transaction,
/// or another holds an object exclusively, the work waits.
/// </summary>
internal sealed class AutoRefresher : IDisposable
{
    private readonly SessionCore _session;
    private readonly SynchronizationContext _context;
    private readonly IDisposable _objects, _locks;
    private readonly HashSet<ObjId> _changed = [];
    private readonly ConcurrentQueue<Action> _callbacks = [];
    private bool _mustRefreshAll;
    private bool _isPosted;
    private volatile bool _isDeferred;
    private volatile bool _isDisposed;

    private AutoRefresher(SessionCore session, SynchronizationContext context)
    {
        (_session, _context) = (session, context);
        _objects = Call.Result(session.Database.Host.Watches.WatchAsync(scope: null, Note, Call.Blocking));
        _locks = session.Database.Host.Watches.WatchLocks(
            change =>
                PostIf(change is { Kind: ChangeKind.Removed, Lock.Mode: LockMode.Exclusive } or { Kind: ChangeKind.Reload }));
        Note(ObjChange.Reload);
    }

    public static void Switch(SessionCore session, bool isOn)
    {
        using var scope = session.Enter(Call.Blocking);
        var context = SynchronizationContext.Current ?? (isOn
            ? throw new GloException(
                "AutoRefresh needs a SynchronizationContext. Set it on the thread of the user interface, or use Watch.")
            : null);
        session.Refresher?.Dispose();
        session.Refresher = isOn ? new AutoRefresher(session, context!) : null;
    }

    /// <summary>For the end of each of the session's calls.</summary>
    public void ResumeIfDeferred() => PostIf(!_callbacks.IsEmpty || (_isDeferred && !_session.Transactions.IsOpen));

    /// <summary>For an object that was loaded from an older state, and may have changed before the session had it.</summary>
    public void LookAgainAt(ObjId id)
    {
        Remember(new ObjChange(ChangeKind.Changed, id));
        _isDeferred = true;
    }

    /// <summary>
    /// Runs a watch's callback on the context, between calls, once the object that it is told of is up to date.
    /// </summary>
    public Task RunAfterRefreshAsync(ObjChange? change, Action callback)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Remember(change);
        _callbacks.Enqueue(Run);
        _context.Post(_ => CatchUp(), null);
        return done.Task;

        void Run()
        {
            try
            {
                callback();
                done.SetResult();
            }
            catch (Exception exception)
            {
                done.SetException(exception);
            }
        }
    }

    public void Dispose()
    {
        _isDisposed = true;
        _objects.Dispose();
        _locks.Dispose();
        PostIf(!_callbacks.IsEmpty);
    }

    private void Note(ObjChange change) => PostIf(Remember(change));

    private bool Remember(ObjChange? change)
    {
        lock (_changed)
        {
            _mustRefreshAll |= change?.Kind == ChangeKind.Reload || _changed.Count >= _session.Database.WatchBacklog;
            return _mustRefreshAll || (change is { Kind: not ChangeKind.Deleted } && _changed.Add(change.ObjId));
        }
    }

    /// <summary>
    /// Through the pool, because the caller may hold a lock of the database, and a context may run the work at once.
    /// </summary>
    private void PostIf(bool isNeeded)
    {
        if (isNeeded && !Interlocked.Exchange(ref _isPosted, true))
        {
            ThreadPool.QueueUserWorkItem(_ => Logged(() => _context.Post(_ => CatchUp(), null)));
        }
    }

    private void Logged(Action action)
    {
        try
        {
            action();
        }
        catch (Exception exception)
        {
            _session.Database.Logger.FollowingFailed(exception);
        }
    }

    private void CatchUp()
    {
        // Deferred first: if the session is busy, the end of its call must find the mark.
        (_isPosted, _isDeferred) = (false, true);
        int due = _callbacks.Count;
        if (!_isDisposed && !_session.IsClosed)
        {
            if (_session.TryEnter() is not { } call)
            {
                return;
            }

            Logged(() => Refresh(call));
        }

        for (; due > 0 && _callbacks.TryDequeue(out var callback); due--)
        {
            callback();
        }
    }

    private void Refresh(SessionCore.Scope call)
    {
        using var scope = call;
        if (_session.Transactions.IsOpen)
        {
            return;
        }

        _isDeferred = false;
        var loaded = TakeChanged().FindAll(id => _session.Map.Find(id) is not null);

        // The end of an exclusive lock brings the refresher back to those that it blocks.
        foreach (var id in TryUpdate(loaded) ? [] : loaded.Where(id => !TryUpdate([id])))
        {
            Remember(new ObjChange(ChangeKind.Changed, id));
        }
    }

    private bool TryUpdate(IEnumerable<ObjId> ids) =>
        Call.Result(_session.Reads.BringUpToDateAsync(ids, also: null, waits: false, Call.Blocking));

    private List<ObjId> TakeChanged()
    {
        lock (_changed)
        {
            List<ObjId> ids = [.. _mustRefreshAll ? _session.Map.Instances.Select(instance => instance.State.Id) : _changed];
            _changed.Clear();
            _mustRefreshAll = false;
            return ids;
        }
    }
}
