using System.Diagnostics;

namespace Glo.Postgres;

/// <summary>
/// Lends connections first come, first served. Unlike with Npgsql's pool, a caller never opens one itself: a full server or
/// pooler would then fail or block that caller, even though other connections come free meanwhile.
/// </summary>
internal sealed class ConnectionQueue : IDisposable
{
    private const int MaxOpening = 4;

    private static readonly TimeSpan RefusalPause = TimeSpan.FromMilliseconds(250);

    private readonly Lock _gate = new();
    private readonly WaiterQueue<Connection> _waiters = new();

    /// <summary>The most recently used comes last.</summary>
    private readonly List<Connection> _idle = [];
    private readonly Hosts _hosts;
    private readonly PoolLimits _limits;
    private readonly Failures _failures;
    private readonly Janitor _janitor;

    /// <summary>The last error that refused a connection. Cleared when one opens.</summary>
    private Exception? _refusal;
    private int _open, _kept, _opening, _generation;

    /// <summary>Goes up when a caller joins an empty queue, so an attempt of an earlier round predates every waiter.</summary>
    private int _round;
    private bool _isClosed;

    public ConnectionQueue(Hosts hosts, PoolLimits limits, Failures failures, Watchdog watchdog)
    {
        (_hosts, _limits, _failures) = (hosts, limits, failures);
        _janitor = new Janitor(this, limits.IdleTime, watchdog);
        _janitor.Start();
    }

    /// <summary>A caller that keeps a connection may need another, so there is always room for one that is not kept.</summary>
    private int Capacity => Math.Max(_limits.Size, _kept + 1);

    /// <exception cref="GloException">None can be opened, or none has come free in time.</exception>
    public ValueTask<Connection> TakeAsync(Call call, bool isUrgent)
    {
        call.Token.ThrowIfCancellationRequested();
        LinkedListNode<TaskCompletionSource<Connection>> waiter;
        lock (_gate)
        {
            if (_isClosed)
            {
                throw StoreErrors.Closed();
            }

            while (_idle is [.., var connection])
            {
                _idle.RemoveAt(_idle.Count - 1);
                if (!connection.HasHungUp())
                {
                    connection.Lender = this;
                    return new(connection);
                }

                _open--;
                _janitor.Close(connection);
            }

            if (_waiters.Count == 0)
            {
                _round++;
            }

            waiter = _waiters.Join(atFront: isUrgent);
            OpenForWaiters();
        }

        return WaitAsync(waiter, call);
    }

    /// <summary>Notes that the caller will hold the connection while waiting for something else.</summary>
    public void Keep(Connection connection)
    {
        lock (_gate)
        {
            connection.IsKept = true;
            _kept++;
            OpenForWaiters();
        }
    }

    public void GiveBack(Connection connection)
    {
        connection.Abandon();
        lock (_gate)
        {
            if (connection.IsKept)
            {
                connection.IsKept = false;
                _kept--;
            }

            if (IsReusable(connection))
            {
                Offer(connection);
                return;
            }

            _open--;
            OpenForWaiters();
        }

        _janitor.Close(connection);
    }

    /// <summary>Discards the whole generation of a lost connection, as each of the others would fail one call too.</summary>
    public void Clear(int generation)
    {
        lock (_gate)
        {
            if (generation != _generation || _isClosed)
            {
                return;
            }

            // Attempts that hang on a vanished host no longer count, so they do not hold up those on the new primary.
            _opening = 0;
            _generation++;
            CloseIdle();
            _hosts.Invalidate();
            OpenForWaiters();
        }
    }

    /// <summary>Lends the idle connections that meet a condition.</summary>
    public List<Connection> TakeIdle(Predicate<Connection> condition)
    {
        lock (_gate)
        {
            var taken = _idle.FindAll(condition);
            _idle.RemoveAll(taken.Contains);
            taken.ForEach(connection => connection.Lender = this);
            return taken;
        }
    }

    public bool HasIdle(Predicate<Connection> condition)
    {
        lock (_gate)
        {
            return _idle.Exists(condition);
        }
    }

    /// <summary>A connection that is still lent is closed when it comes back.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            _isClosed = true;
            _waiters.RefuseAll(StoreErrors.Closed);
            CloseIdle();
        }

        _janitor.Dispose();
    }

    private void CloseIdle()
    {
        _open -= _idle.Count;
        _idle.ForEach(_janitor.Close);
        _idle.Clear();
    }

    private bool IsReusable(Connection connection) =>
        !_isClosed && connection.Generation == _generation && _open <= Capacity
        && connection is { IsOpen: true, MustClose: false } && connection.Age < _limits.Lifetime;

    private void Offer(Connection connection)
    {
        connection.Lender = this;
        if (!_waiters.TryServe(connection))
        {
            connection.Lender = null;
            connection.IdleSince = Stopwatch.GetTimestamp();
            _idle.Add(connection);
            if (connection.NeedsRollback)
            {
                _janitor.NoteOpenTransaction();
            }
        }
    }

    private async ValueTask<Connection> WaitAsync(LinkedListNode<TaskCompletionSource<Connection>> waiter, Call call)
    {
        try
        {
            await call.Wait(waiter.Value.Task, _limits.MaxWait).ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            // If a connection has come meanwhile, the caller gives it back.
        }

        lock (_gate)
        {
            if (_waiters.TryLeave(waiter))
            {
                call.Token.ThrowIfCancellationRequested();
                throw _open > _kept || _refusal is not null ? _failures.Overloaded(_open, _refusal) : _failures.Unanswered();
            }
        }

        return await waiter.Value.Task.ConfigureAwait(false);
    }

    /// <summary>Each attempt has a thread, because blocking callers may have used up the thread pool.</summary>
    private void OpenForWaiters()
    {
        while (_opening < Math.Min(_waiters.Count, MaxOpening) && _open + _opening < Capacity)
        {
            var (generation, round) = (_generation, _round);
            new Thread(() => Open(generation, round)) { Name = "Glo connecting", IsBackground = true }.UnsafeStart();
            _opening++;
        }
    }

    private void Open(int generation, int round)
    {
        Connection? connection = null;
        try
        {
            connection = _hosts.Open();
            connection.Generation = generation;
            _limits.Learn(connection);
        }
        catch (Exception exception)
        {
            NoteFailure(exception, generation, round);
        }

        lock (_gate)
        {
            if (generation == _generation)
            {
                _opening--;
            }

            if (connection is not null)
            {
                _open++;
                _refusal = null;
                GiveBack(connection);
            }

            OpenForWaiters();
        }
    }

    /// <summary>Waiters go on waiting if the server is full, or refuses new connections while the old ones work.</summary>
    private void NoteFailure(Exception exception, int generation, int round)
    {
        lock (_gate)
        {
            if (generation != _generation)
            {
                return;
            }

            bool isFull = Failures.IsFull(exception);
            if (!isFull && Failures.IsLoss(exception))
            {
                // Those who came after the attempt began get one of their own, as the server may be back by now.
                if (round == _round)
                {
                    _waiters.RefuseAll(() => _failures.Translate(exception));
                }

                Clear(generation);
                return;
            }

            if (!isFull && _open == _kept)
            {
                _waiters.RefuseAll(() => _failures.Translate(exception));
                return;
            }

            _refusal = exception;
        }

        Thread.Sleep(RefusalPause);
    }
}
