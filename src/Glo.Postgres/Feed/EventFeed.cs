namespace Glo.Postgres;

/// <summary>The explicit locks and the sessions of all processes as they come and go.</summary>
internal sealed class EventFeed(Pool pool, Lease lease)
{
    private readonly Lock _gate = new(), _adding = new();
    private readonly LogTail _tail = new();
    private readonly Observers<Action<LockChange>> _ofLocks = new();
    private readonly Observers<Action<SessionChange>> _ofSessions = new();

    public IDisposable Observe(Action<LockChange> observer) => Add(_ofLocks, observer);

    public IDisposable Observe(Action<SessionChange> observer) => Add(_ofSessions, observer);

    public void Deliver(Connection connection)
    {
        lock (_gate)
        {
            if (!_ofLocks.All.IsEmpty || !_ofSessions.All.IsEmpty)
            {
                Poll(connection);
            }
            else
            {
                _tail.Forget();
                lease.StopWatching(Topic.Events);
            }
        }
    }

    private static LockInfo? LockIn(NpgsqlDataReader row) => row.IsDBNull(2)
        ? null
        : new LockInfo(Columns.IdOf(row.GetInt64(2)), (LockMode)row.GetInt16(3), row.GetString(1), isExplicit: true);

    private static void Notify<T>(Observers<Action<T>> observers, T change)
    {
        foreach (var observer in observers.All)
        {
            observer(change);
        }
    }

    private IDisposable Add<T>(Observers<Action<T>> observers, Action<T> observer)
    {
        lease.EnsureMayWrite();

        // One at a time, as the pool grows for each connection that is kept. Not _gate, which the heartbeat needs meanwhile.
        using var adding = _adding.EnterScope();
        using var connection = pool.Keep();
        lock (_gate)
        {
            // Events up to now go only to the earlier observers.
            lease.Watch(Topic.Events, connection);
            Poll(connection);
            return observers.Add(observer);
        }
    }

    private void Poll(Connection connection)
    {
        List<(ChangeKind Kind, string Session, LockInfo? Lock)> events = [];
        const string Sql = $"select is_added, name, obj, mode from glo_events where {LogTail.IsNew} order by seq";
        var query = new Statement(Sql, _tail.Snapshot)
        {
            OnRow = row => events.Add((row.GetBoolean(0) ? ChangeKind.Added : ChangeKind.Removed, row.GetString(1), LockIn(row))),
        };
        pool.Run(connection, Statement.BeginSnapshot(), _tail.ReadPosition(), query, Statement.Commit());
        if (!_tail.Advance())
        {
            Notify(_ofLocks, LockChange.Reload);
            Notify(_ofSessions, SessionChange.Reload);
            return;
        }

        foreach (var (kind, session, held) in events)
        {
            if (held is null)
            {
                Notify(_ofSessions, new SessionChange(kind, session));
            }
            else
            {
                Notify(_ofLocks, new LockChange(kind, held));
            }
        }
    }
}
