using Glo.Common;
using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>
/// The commits of all processes, from the change log. The tables before and after each are the present ones, with the later
/// commits undone in memory. A notification only says when to look.
/// </summary>
internal sealed class PostgresFeed(Pool pool, Reading reading, Lease lease) : ICommitFeed, IDisposable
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

            // From here on committers notify, so a commit is either found now or signalled.
            using (var connection = pool.Open())
            {
                lease.Watch(commits: true, connection);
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
            if (_ready.Count == 0)
            {
                _present?.Dispose();
                _present = null;
                Refill();
            }

            return _ready.TryDequeue(out var next) ? next : null;
        }
    }

    /// <summary>It takes no lock, since the reader holds that during its round trips.</summary>
    public void Stop()
    {
        (_signal, _hasStopped) = (null, true);
        lease.StopWatching(commits: true);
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

    /// <summary>Keeps what has happened so far from a new watch, unless that waits long for an earlier commit.</summary>
    private void NumberAllVisible()
    {
        long? visible = null;
        SpinWait.SpinUntil(() =>
        {
            Poll().Dispose();
            return !_order.Holds(visible ??= _order.HighestSeen);
        }, MaxStartWait);
    }

    /// <summary>Numbers the commits whose turn has come, and returns a transaction that sees them and the held ones.</summary>
    private Connection Poll()
    {
        List<(long, long?)> found = [];
        long epoch = 0;
        var connection = pool.Keep();
        try
        {
            _order.Survey(pool, connection);
            pool.Run(
                connection, Statement.BeginSnapshot(), _tail.Look(), reading.CachedState.Look(seen => epoch = seen),
                new Statement(
                    $"select seq, xid::text::bigint, added is not null from glo_commits where {LogTail.IsNew} limit $2",
                    _tail.Snapshot, MaxPending + 1)
                {
                    OnRow = row => found.Add((row.GetInt64(0), row.GetBoolean(2) ? row.GetInt64(1) : null)),
                });
            Call.Finish(reading.CachedState.CatchUpAsync(connection, epoch, Call.Blocking));
        }
        catch
        {
            connection.Dispose();
            throw;
        }

        bool isWhole = _tail.Advance();
        _pending.AddRange(_order.Admit(found).Select(xid => (++_lastNumber, xid)));
        if (!isWhole || _pending.Count + _order.Held.Count > MaxPending || _order.Held.Contains(null))
        {
            _order.Forget();
            _pending.Add((++_lastNumber, null));
        }

        // What lies before a commit that cannot be undone cannot be seen either.
        _pending.RemoveRange(0, Math.Max(_pending.FindLastIndex(commit => commit.Xid is null), 0));
        return connection;
    }

    private void Refill()
    {
        try
        {
            if (_signal is not null)
            {
                var snapshot = Poll();
                _present = new PostgresReader(reading, snapshot);
                Unwind(snapshot, _present).ForEach(_ready.Enqueue);
                _pending.Clear();
                if (_order.NeedsSurvey)
                {
                    Signal();
                }
            }
        }
        catch (GloException)
        {
            // The commits stay in the log, and each heartbeat signals.
        }

        if (_ready.Count == 0)
        {
            _present?.Dispose();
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
            // A held commit has no number yet, and may be news even to the latest watch.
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
        long[] xids = [.. _pending.Select(commit => commit.Xid).Concat(_order.Held).OfType<long>()];
        long bytes = 0;
        pool.Run(snapshot, new Statement(
            $"select coalesce((select sum(octet_length(added)) from glo_commits {OfPending}), 0) "
            + $"+ coalesce((select sum(octet_length(key) + octet_length(value)) from glo_undo {OfPending}), 0)", xids)
        {
            OnRow = row => bytes = row.GetInt64(0),
        });
        if (bytes > ChangeLog.MaxBytes)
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
