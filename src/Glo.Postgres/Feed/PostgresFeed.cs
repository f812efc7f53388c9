using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>
/// The commits of all processes, from the change log. The tables before and after each are the present ones, with the later
/// commits undone in memory. A notification only says when to look.
/// </summary>
internal sealed class PostgresFeed(Pool pool, ReadContext context, Lease lease) : ICommitFeed, IDisposable
{
    private const int MaxPending = 4096;

    private static readonly TimeSpan MaxStartWait = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly LogTail _tail = new();
    private readonly CommitOrder _order = new();

    /// <summary>Commits that have been numbered, and not yet read. One without a transaction stands for dropped ones.</summary>
    private readonly List<(long Number, long? Xid)> _pending = [];
    private readonly Queue<CommitNotice> _ready = [];
    private PostgresReader? _present;
    private volatile Action? _signal;
    private volatile bool _hasStopped;
    private long _lastNumber;

    public long Start(Action signal)
    {
        lock (_gate)
        {
            ForgetIfStopped();

            // From here on committers notify, so a commit is found now or signalled. One that is in flight may have
            // missed the flag, and is found at the next heartbeat.
            using (var connection = pool.Open())
            {
                lease.Watch(Topic.Commits, connection);
            }

            _signal = signal;
            NumberAllVisible();
            signal();
            return _lastNumber;
        }
    }

    public ValueTask WaitForAsync(long commit, Call call) => default;

    public void Signal() => _signal?.Invoke();

    public CommitNotice? Take()
    {
        lock (_gate)
        {
            ForgetIfStopped();
            if (_ready.Count == 0 && _signal is not null)
            {
                _present?.Dispose();
                Refill();
            }

            if (!_ready.TryDequeue(out var next))
            {
                // The last notice has been handled, so nothing reads the snapshot any more.
                _present?.Dispose();
            }

            return next;
        }
    }

    /// <summary>Takes no lock, because the reader holds the lock during its round trips.</summary>
    public void Stop()
    {
        _signal = null;
        _hasStopped = true;
        lease.StopWatching(Topic.Commits);
    }

    public void Dispose() => _present?.Dispose();

    private static ChangeSet ChangesOf(List<(TableId Table, byte[] Key)> added, IEnumerable<(TableId Table, Row Row)> removed)
    {
        var changes = new Overlay();
        foreach (var (table, row) in removed)
        {
            changes.Delete(table, row.Key);
        }

        added.ForEach(each => changes.Insert(each.Table, each.Key, []));
        return changes.ToChangeSet();
    }

    private void ForgetIfStopped()
    {
        if (_hasStopped)
        {
            _hasStopped = false;
            _tail.Forget();
            _order.Forget();
            _pending.Clear();
            _ready.Clear();
        }
    }

    /// <summary>Numbers the commits so far, so that a new watch skips them. Waits only briefly for any held back.</summary>
    private void NumberAllVisible()
    {
        long? visible = null;
        SpinWait.SpinUntil(() =>
        {
            Poll().Dispose();
            visible ??= _order.HighestSeen;
            return !_order.Holds(visible.Value);
        }, MaxStartWait);
    }

    /// <summary>Numbers the commits whose turn has come, and returns a transaction that sees them and the held ones.</summary>
    private Connection Poll()
    {
        const string Sql = $"select seq, xid::text::bigint, added is not null from glo_commits where {LogTail.IsNew} limit $2";
        List<(long, long?)> found = [];
        var query = new Statement(Sql, _tail.Snapshot, MaxPending + 1)
        {
            OnRow = row => found.Add((row.GetInt64(0), row.GetBoolean(2) ? row.GetInt64(1) : null)),
        };
        long epoch = 0;
        var readEpoch = context.CachedState.ReadEpoch(seen => epoch = seen);
        var connection = pool.Keep();
        try
        {
            _order.CheckWriters(pool, connection);
            pool.Run(connection, Statement.BeginSnapshot(), _tail.ReadPosition(), readEpoch, query);
            Call.Finish(context.CachedState.CatchUpAsync(connection, epoch, Call.Blocking));
        }
        catch
        {
            connection.Dispose();
            throw;
        }

        bool isWhole = _tail.Advance();
        _order.Admit(found).ForEach(AddPending);
        if (!isWhole || _pending.Count + _order.Held.Count > MaxPending || _order.Held.Contains(null))
        {
            _order.Forget();
            AddPending(null);
        }

        // The states before a commit that cannot be undone cannot be rebuilt either.
        _pending.RemoveRange(0, Math.Max(_pending.FindLastIndex(commit => commit.Xid is null), 0));
        return connection;

        void AddPending(long? xid) => _pending.Add((++_lastNumber, xid));
    }

    private void Refill()
    {
        try
        {
            var snapshot = Poll();
            _present = new PostgresReader(context, snapshot);
            Unwind(snapshot, _present).ForEach(_ready.Enqueue);
            _pending.Clear();
            if (_order.NeedsWriterCheck)
            {
                Signal();
            }
        }
        catch (GloException)
        {
            // The commits stay in the log, and each heartbeat signals.
        }
    }

    private List<CommitNotice> Unwind(Connection snapshot, PostgresReader present)
    {
        if (_pending.Count == 0)
        {
            return [];
        }

        if (ReadLog(snapshot) is not var (added, removed))
        {
            // A held commit has no number yet, and may be new even to the latest watch.
            _lastNumber += _order.Held.Count;
            _order.Forget();
            return [new CommitNotice(_lastNumber, null, present, present)];
        }

        var undone = new Overlay();
        ITableReader state = present;
        foreach (long? xid in _order.Held.Reverse())
        {
            Undo(xid);
        }

        List<CommitNotice> notices = [];
        foreach (var (number, xid) in Enumerable.Reverse(_pending))
        {
            var after = state;
            var changes = Undo(xid);
            notices.Add(new CommitNotice(number, changes, state, after));
        }

        notices.Reverse();
        return notices;

        ChangeSet? Undo(long? xid)
        {
            var (keys, rows) = xid is { } id ? (ChangeLog.ReadAddedKeys(added[id]), removed[id].ToList()) : ([], []);
            keys.ForEach(each => undone.Delete(each.Table, each.Key));
            rows.ForEach(each => undone.Insert(each.Table, each.Row.Key, each.Row.Value));
            undone.ForgetUndo();
            state = new OverlaidReader(present, undone.Freeze());
            return xid is null ? null : ChangesOf(keys, rows);
        }
    }

    /// <summary>Null if the pending and held commits take too much memory together, or some have been pruned.</summary>
    private (Dictionary<long, byte[]> Added, ILookup<long, (TableId Table, Row Row)> Removed)? ReadLog(Connection snapshot)
    {
        const string OfPending = "where xid = any ($1::text[]::xid8[])";
        const string Size = $"select coalesce((select sum(octet_length(added)) from glo_commits {OfPending}), 0) "
            + $"+ coalesce((select sum(octet_length(key) + octet_length(value)) from glo_undo {OfPending}), 0)";
        long[] xids = [.. _pending.Select(commit => commit.Xid).Concat(_order.Held).OfType<long>()];
        if (pool.Query(snapshot, new(Size, xids), row => row.GetInt64(0)) > ChangeLog.MaxBytes)
        {
            return null;
        }

        Dictionary<long, byte[]> added = [];
        List<(long Xid, (TableId, Row) Removed)> removed = [];
        pool.Run(
            snapshot,
            new Statement($"select xid::text::bigint, added from glo_commits {OfPending}", xids)
            {
                OnRow = row => added[row.GetInt64(0)] = row.GetFieldValue<byte[]>(1),
            },
            new Statement($"select key, value, xid::text::bigint, tbl from glo_undo {OfPending}", xids)
            {
                OnRow = row => removed.Add((row.GetInt64(2), (new TableId(row.GetInt32(3)), RowQueries.Read(row)))),
            });
        return added.Count < xids.Length ? null : (added, removed.ToLookup(each => each.Xid, each => each.Removed));
    }
}
