using System.Diagnostics;
using Glo.Common;

namespace Glo.Postgres;

/// <summary>
/// Lends connections in the order of asking. Callers never open one themselves, as they would with Npgsql's pool: a server or a
/// pooler that has no more to give would then fail or hold them while other connections come free.
/// </summary>
internal sealed class ConnectionQueue : IDisposable
{
    private const int MaxOpening = 4;

    private static readonly TimeSpan RefusalPause = TimeSpan.FromMilliseconds(250);

    private readonly Lock _gate = new();
    private readonly WaitingLine<Connection> _waiters = new();

    /// <summary>The one that was used last comes last.</summary>
    private readonly List<Connection> _idle = [];
    private readonly Hosts _hosts;
    private readonly PoolLimits _limits;
    private readonly Failures _failures;
    private readonly Janitor _janitor;
    private Exception? _refusal;
    private int _open, _kept, _opening, _generation;
    private bool _isClosed;

    public ConnectionQueue(Hosts hosts, PoolLimits limits, Failures failures, Watchdog watchdog)
    {
        (_hosts, _limits, _failures) = (hosts, limits, failures);
        _janitor = new Janitor(this, limits.IdleTime, watchdog);
        _janitor.Start();
    }

    /// <summary>Whoever keeps a connection may need another, so there is always room for one that nobody keeps.</summary>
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

            waiter = _waiters.Join(atFront: isUrgent);
            OpenForWaiters();
        }

        return WaitAsync(waiter, call);
    }

    /// <summary>Says that a connection's user will hold it while it waits for other things.</summary>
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
            _kept -= connection.IsKept ? 1 : 0;
            connection.IsKept = false;
            if (IsWorthKeeping(connection))
            {
                Offer(connection);
                return;
            }

            _open--;
            OpenForWaiters();
        }

        _janitor.Close(connection);
    }

    /// <summary>Gives up all connections that are as old as one that was lost, which would each fail one call.</summary>
    public void Clear(int generation)
    {
        lock (_gate)
        {
            if (generation != _generation || _isClosed)
            {
                return;
            }

            // An attempt that hangs on a host that has vanished must not keep others from its successor.
            (_generation, _opening, _open) = (_generation + 1, 0, _open - _idle.Count);
            _idle.ForEach(_janitor.Close);
            _idle.Clear();
            _hosts.Doubt();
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
            _idle.ForEach(_janitor.Close);
            _idle.Clear();
        }

        _janitor.Dispose();
    }

    private bool IsWorthKeeping(Connection connection) => !_isClosed && connection.Generation == _generation && _open <= Capacity
        && connection is { IsOpen: true, IsSpent: false } && connection.Age < _limits.Lifetime;

    private void Offer(Connection connection)
    {
        connection.Lender = this;
        if (!_waiters.TryServe(connection))
        {
            (connection.Lender, connection.IdleSince) = (null, Stopwatch.GetTimestamp());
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

    /// <summary>Each attempt has a thread, so that callers who block the thread pool do not wait for it.</summary>
    private void OpenForWaiters()
    {
        while (_opening < Math.Min(_waiters.Count, MaxOpening) && _open + _opening < Capacity)
        {
            int generation = _generation;
            new Thread(() => Open(generation)) { Name = "Glo connecting", IsBackground = true }.UnsafeStart();
            _opening++;
        }
    }

    private void Open(int generation)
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
            NoteFailure(exception, generation);
        }

        lock (_gate)
        {
            _opening -= generation == _generation ? 1 : 0;
            if (connection is null)
            {
                OpenForWaiters();
                return;
            }

            (_open, _refusal) = (_open + 1, null);
        }

        GiveBack(connection);
        lock (_gate)
        {
            OpenForWaiters();
        }
    }

    /// <summary>Waiters go on waiting if the server is full, or refuses new connections while the old ones work.</summary>
    private void NoteFailure(Exception exception, int generation)
    {
        lock (_gate)
        {
            if (generation != _generation)
            {
                return;
            }

            if (!Failures.IsFull(exception) && (Failures.IsLoss(exception) || _open == _kept))
            {
                _waiters.RefuseAll(() => _failures.Translate(exception));
                if (Failures.IsLoss(exception))
                {
                    Clear(generation);
                }

                return;
            }

            _refusal = exception;
        }

        Thread.Sleep(RefusalPause);
    }
}
