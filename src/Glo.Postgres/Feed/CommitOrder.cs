namespace Glo.Postgres;

/// <summary>
/// Puts commits into the order of their numbers in the change log, on which all processes agree. Commits flush side by side, so
/// one can become visible before an earlier one. The later is held back until the earlier appears or has failed.
/// </summary>
internal sealed class CommitOrder
{
    /// <summary>A commit takes this lock before it draws its number, and keeps it until it is visible or has failed.</summary>
    private const string Writers =
        "select virtualtransaction from pg_locks "
        + "where relation = 'glo_commits'::regclass and mode = 'RowExclusiveLock' and granted";

    /// <summary>Transactions by their number. Null stands for one that was too large to log.</summary>
    private readonly SortedList<long, long?> _held = [];

    /// <summary>No commit up to this number will appear any more.</summary>
    private long _settled;

    /// <summary>Every number up to this one is settled once these transactions have ended.</summary>
    private (long Through, HashSet<string> Writers)? _fence;

    public IList<long?> Held => _held.Values;

    public long HighestSeen => _held.Count == 0 ? _settled : _held.Keys[^1];

    /// <summary>Whether a commit is held back, and no writer is known whose notification will end that wait.</summary>
    public bool NeedsWriterCheck => _held.Count > 0 && _fence is null;

    public bool Holds(long through) => _held.Count > 0 && _held.Keys[0] <= through;

    /// <summary>Finds out which missing commits have failed. Call it before taking the snapshot that reads the log.</summary>
    public void CheckWriters(Pool pool, Connection connection)
    {
        if (_held.Count == 0)
        {
            return;
        }

        HashSet<string> writers = [];
        pool.Run(connection, new Statement(Writers) { OnRow = row => writers.Add(row.GetString(0)) });
        if (_fence is null || writers.Count == 0)
        {
            _fence = (HighestSeen, writers);
        }

        if (!_fence.Value.Writers.Overlaps(writers))
        {
            _settled = Math.Max(_settled, _fence.Value.Through);
            _fence = null;
        }
    }

    /// <summary>Takes all that a snapshot has newly shown, and returns the commits whose turn has come.</summary>
    public List<long?> Admit(List<(long Number, long? Xid)> found)
    {
        found.ForEach(commit => _held[commit.Number] = commit.Xid);
        List<long?> due = [];
        while (Holds(_settled + 1))
        {
            _settled = Math.Max(_settled, _held.Keys[0]);
            due.Add(_held.Values[0]);
            _held.RemoveAt(0);
        }

        _fence = _fence?.Through > _settled ? _fence : null;
        return due;
    }

    public void Forget()
    {
        _held.Clear();
        _settled = 0;
        _fence = null;
    }
}
