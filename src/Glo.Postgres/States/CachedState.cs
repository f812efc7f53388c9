using Glo.Common;

namespace Glo.Postgres;

/// <summary>What this process has learnt of the database in passing, so that asking costs no round trip.</summary>
internal sealed class CachedState(Pool pool, long epoch)
{
    /// <summary>Tells whether an exclusive lock may have been taken. For a role that cannot see that, one always may.</summary>
    public const string Exclusives =
        $"case when {SeesExclusives} then coalesce(pg_sequence_last_value('glo_exclusive'), 0) else -2 end";

    public const string SeesExclusives = "has_sequence_privilege('glo_exclusive'::regclass, 'select, usage')";

    private readonly Lock _gate = new();
    private long _epoch = epoch;
    private volatile List<Row>? _catalog;
    private long _state;

    /// <summary>The value of the sequence at which nothing was held exclusively.</summary>
    private long _clearAt = -1;
    private long _lastDoubt = -1;
    private volatile bool _isInDoubt = true;

    public long Epoch => Volatile.Read(ref _epoch);

    /// <summary>The catalog of that epoch or a later one, once that has moved.</summary>
    public List<Row>? Catalog => _catalog;

    public bool MayDenyReads => _isInDoubt;

    /// <summary>Other processes commit unseen, so every state that is read passes for a new one.</summary>
    public long NextState() => Interlocked.Add(ref _state, 2);

    /// <summary>Reads the epoch, and learns whether an exclusive lock may have been taken.</summary>
    public Statement Look(Action<long> takeEpoch) => new($"select (select epoch from glo_meta), {Exclusives}")
    {
        OnRow = row =>
        {
            takeEpoch(row.GetInt64(0));
            NoteExclusives(row.GetInt64(1));
        },
    };

    /// <summary>
    /// Moves to an epoch that a connection has seen. It fetches the catalog first, because those who notice cannot wait for that.
    /// </summary>
    public async ValueTask CatchUpAsync(Connection connection, long seen, Call call)
    {
        if (seen <= Epoch)
        {
            return;
        }

        List<Row> catalog = [];
        await pool.RunAsync(connection, call, RowQueries.Scan(TableId.Catalog, KeyRange.All, ScanWindow.All, catalog.Add))
            .ConfigureAwait(false);
        lock (_gate)
        {
            if (seen > _epoch)
            {
                _catalog = catalog;
                Volatile.Write(ref _epoch, seen);
            }
        }
    }

    public void NoteExclusives(long sequence)
    {
        lock (_gate)
        {
            if (sequence != _clearAt)
            {
                (_lastDoubt, _isInDoubt) = (Math.Max(_lastDoubt, sequence), true);
            }
        }
    }

    public void NoteClear(long sequence)
    {
        lock (_gate)
        {
            if (sequence >= _lastDoubt)
            {
                (_clearAt, _lastDoubt, _isInDoubt) = (sequence, sequence, false);
            }
        }
    }

    /// <summary>After a failover the sequence may repeat its last values.</summary>
    public void ForgetExclusives()
    {
        lock (_gate)
        {
            (_clearAt, _lastDoubt, _isInDoubt) = (-1, -1, true);
        }
    }
}
