namespace Glo.Postgres;

/// <summary>The epoch, the catalog and whether exclusive locks exist, as last seen. Asking costs no round trip.</summary>
internal sealed class CachedState(Pool pool, long epoch)
{
    /// <summary>A counter that moves with each exclusive lock. A role that cannot read it gets -2: never clear.</summary>
    public const string Exclusives =
        $"case when {SeesExclusives} then coalesce(pg_sequence_last_value('glo_exclusive'), 0) else -2 end";

    public const string SeesExclusives = "has_sequence_privilege('glo_exclusive'::regclass, 'select, usage')";

    private readonly Lock _gate = new();
    private long _epoch = epoch;
    private volatile List<Row>? _catalog;
    private long _state;

    /// <summary>The value of the counter at which nothing was held exclusively.</summary>
    private long _clearAt = -1;
    private long _highestSeen = -1;
    private volatile bool _mayDenyReads = true;

    public long Epoch => Volatile.Read(ref _epoch);

    /// <summary>The catalog as of the epoch or later. Null until the epoch has moved.</summary>
    public List<Row>? Catalog => _catalog;

    public bool MayDenyReads => _mayDenyReads;

    /// <summary>Other processes commit unseen, so every state that is read gets a new number.</summary>
    public long NextState() => Interlocked.Add(ref _state, 2);

    /// <summary>Reads the epoch, and learns whether an exclusive lock may have been taken.</summary>
    public Statement ReadEpoch(Action<long> takeEpoch) => new($"select (select epoch from glo_meta), {Exclusives}")
    {
        OnRow = row =>
        {
            takeEpoch(row.GetInt64(0));
            NoteExclusives(row.GetInt64(1));
        },
    };

    /// <summary>Moves to an epoch that a connection has seen. The catalog comes first, as the epoch's readers need it.</summary>
    public async ValueTask CatchUpAsync(Connection connection, long seen, Call call)
    {
        if (seen <= Epoch)
        {
            return;
        }

        List<Row> catalog = [];
        var scan = RowQueries.Scan(TableId.Catalog, KeyRange.All, ScanWindow.All, catalog.Add);
        await pool.RunAsync(connection, call, scan).ConfigureAwait(false);
        lock (_gate)
        {
            if (seen > _epoch)
            {
                _catalog = catalog;
                Volatile.Write(ref _epoch, seen);
            }
        }
    }

    public void NoteExclusives(long counter)
    {
        lock (_gate)
        {
            if (counter != _clearAt)
            {
                _highestSeen = Math.Max(_highestSeen, counter);
                _mayDenyReads = true;
            }
        }
    }

    public void NoteClear(long counter)
    {
        lock (_gate)
        {
            if (counter >= _highestSeen)
            {
                _clearAt = _highestSeen = counter;
                _mayDenyReads = false;
            }
        }
    }

    /// <summary>After a failover the counter may repeat its last values.</summary>
    public void ForgetExclusives()
    {
        lock (_gate)
        {
            _clearAt = _highestSeen = -1;
            _mayDenyReads = true;
        }
    }
}
