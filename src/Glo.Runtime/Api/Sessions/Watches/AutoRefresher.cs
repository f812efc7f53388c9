using System.Collections.Concurrent;

namespace Glo.Api;

/// <summary>
/// Brings a session's loaded objects up to date on a synchronization context. While the session is in a call or a transaction,
/// or another holds an object exclusively, the work waits.
/// </summary>
internal sealed class AutoRefresher(
    SharedDatabase database, CallGate gate, IdentityMap map, TransactionState transaction, ObjectLoader loader,
    SessionRefreshes refreshes, SynchronizationContext context) : IDisposable
{
    private readonly HashSet<ObjId> _changed = [];
    private readonly ConcurrentQueue<Action> _callbacks = [];
    private IDisposable? _objects, _locks;
    private bool _mustRefreshAll;
    private bool _isPosted;
    private volatile bool _isDeferred;
    private volatile bool _isDisposed;

    public void Start()
    {
        _objects = Call.Result(database.Host.Watches.WatchAsync(scope: null, Note, Call.Blocking));
        _locks = database.Host.Watches.WatchLocks(change => PostIf(MayUnblockReads(change)));
        loader.OnLoadedFromOldState = LookAgainAt;
        Note(ObjChange.Reload);
    }

    /// <summary>For the end of each of the session's calls.</summary>
    public void ResumeIfDeferred() => PostIf(!_callbacks.IsEmpty || (_isDeferred && !transaction.IsOpen));

    /// <summary>
    /// Runs a watch's callback on the context, between calls, once the object that it is told of is up to date.
    /// </summary>
    public Task RunAfterRefreshAsync(ObjChange? change, Action callback)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Remember(change);
        _callbacks.Enqueue(Run);
        context.Post(_ => CatchUp(), null);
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
        loader.OnLoadedFromOldState = null;
        _objects?.Dispose();
        _locks?.Dispose();
        PostIf(!_callbacks.IsEmpty);
    }

    private static bool MayUnblockReads(LockChange change) =>
        change is { Kind: ChangeKind.Removed, Lock.Mode: LockMode.Exclusive } or { Kind: ChangeKind.Reload };

    /// <summary>For an object that was loaded from an older state, and may have changed before the session had it.</summary>
    private void LookAgainAt(ObjId id)
    {
        Remember(new ObjChange(ChangeKind.Changed, id));
        _isDeferred = true;
    }

    private void Note(ObjChange change) => PostIf(Remember(change));

    private bool Remember(ObjChange? change)
    {
        lock (_changed)
        {
            _mustRefreshAll |= change?.Kind == ChangeKind.Reload || _changed.Count >= database.WatchBacklog;
            return _mustRefreshAll || (change is { Kind: not ChangeKind.Deleted } && _changed.Add(change.ObjId));
        }
    }

    /// <summary>
    /// Posts from the thread pool, because the caller may hold a lock of the database, and a context may run the work at once.
    /// </summary>
    private void PostIf(bool isNeeded)
    {
        if (isNeeded && !Interlocked.Exchange(ref _isPosted, true))
        {
            ThreadPool.QueueUserWorkItem(_ => Logged(() => context.Post(_ => CatchUp(), null)));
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
            database.Logger.FollowingFailed(exception);
        }
    }

    private void CatchUp()
    {
        // Deferred first: if the session is busy, the end of its call must find the mark.
        (_isPosted, _isDeferred) = (false, true);
        int due = _callbacks.Count;
        if (!_isDisposed && !gate.IsClosed)
        {
            if (gate.TryEnter() is not { } call)
            {
                return;
            }

            Logged(() => Refresh(call));
        }

        for (int i = 0; i < due && _callbacks.TryDequeue(out var callback); i++)
        {
            callback();
        }
    }

    private void Refresh(CallGate.Scope call)
    {
        using var scope = call;
        if (transaction.IsOpen)
        {
            return;
        }

        _isDeferred = false;
        var loaded = TakeChanged().FindAll(id => map.Find(id) is not null);
        if (TryUpdate(loaded))
        {
            return;
        }

        // Some are locked exclusively. The end of that lock posts the next attempt.
        foreach (var id in loaded.Where(id => !TryUpdate([id])))
        {
            Remember(new ObjChange(ChangeKind.Changed, id));
        }
    }

    private bool TryUpdate(IEnumerable<ObjId> ids) =>
        Call.Result(refreshes.BringUpToDateAsync(ids, also: null, waits: false, Call.Blocking));

    private List<ObjId> TakeChanged()
    {
        lock (_changed)
        {
            List<ObjId> ids = [.. _mustRefreshAll ? map.Instances.Select(instance => instance.State.Id) : _changed];
            _changed.Clear();
            _mustRefreshAll = false;
            return ids;
        }
    }
}
