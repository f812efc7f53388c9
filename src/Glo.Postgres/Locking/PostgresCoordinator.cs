using System.Collections.Concurrent;
using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>Coordinates the sessions of all processes, through tables.</summary>
internal sealed class PostgresCoordinator(Pool pool, CachedState cachedState, Lease lease, Upgrades upgrades, TimeProvider time)
    : ICoordinator
{
    /// <summary>Grants that could not be freed, or that a lost statement may have taken.</summary>
    private readonly ConcurrentQueue<long[]> _leftovers = [];
    private readonly List<long> _dueLeftovers = [];

    /// <summary>Sessions and grants are numbered from a random start, so that no two processes share a number.</summary>
    private long _lastNumber = Lease.RandomId();

    public Pool Pool => pool;

    public CachedState CachedState => cachedState;

    public Lease Lease => lease;

    public Upgrades Upgrades => upgrades;

    public LockQueue Queue { get; } = new(pool, time);

    public ExclusiveLocks Exclusives { get; } = new(pool, cachedState, lease, time);

    public SessionRegister Sessions { get; } = new(pool, lease);

    public EventFeed Events { get; } = new(pool, lease);

    public long NextNumber() => Interlocked.Increment(ref _lastNumber);

    public ILocker Join(LockerOptions options)
    {
        var locker = new PostgresLocker(options, this);
        Sessions.Report(locker.Id, locker.StoredName);
        return locker;
    }

    public async ValueTask<IReadOnlyList<IFollower>> ListFollowersAsync(Call call)
    {
        List<IFollower> followers = [];
        const string Sql = "select claim, owner, entries, depth, "
            + "array(select obj from glo_locks l where l.claim = f.claim) from glo_followers f";
        await pool.RunAsync(call, new Statement(Sql)
        {
            OnRow = row => followers.Add(new PostgresFollower(
                pool, row.GetInt64(0),
                new FollowedCollection(Columns.IdOf(row.GetInt64(1)), new TableId(row.GetInt32(2)), (DeepMode)row.GetInt16(3)),
                row.GetFieldValue<long[]>(4).Select(Columns.IdOf).ToHashSet())),
        }).ConfigureAwait(false);
        return followers;
    }

    public async ValueTask<IReadOnlyList<LockInfo>> ListLocksAsync(Call call)
    {
        List<LockInfo> locks = [];
        const string Sql = "select obj, mode, name, is_explicit from glo_locks where mode >= 0 and not is_pending";
        await pool.RunAsync(call, new Statement(Sql)
        {
            OnRow = row => locks.Add(
                new LockInfo(Columns.IdOf(row.GetInt64(0)), (LockMode)row.GetInt16(1), row.GetString(2), row.GetBoolean(3))),
        }).ConfigureAwait(false);
        return [.. locks.OrderBy(info => info.ObjId)];
    }

    public IDisposable ObserveLocks(Action<LockChange> observer) => Events.Observe(observer);

    public IDisposable ObserveSessions(Action<SessionChange> observer)
    {
        using (var connection = Pool.Open())
        {
            Sessions.Flush(connection);
        }

        return Events.Observe(observer);
    }

    /// <summary>Frees grants now, or if PostgreSQL does not answer, once it does.</summary>
    public async ValueTask ReleaseAsync(long[] grants, Call call)
    {
        try
        {
            if (grants.Length > 0)
            {
                await pool.RunAsync(
                    call.Uncancellable, Statement.Begin(), new Statement("select glo_release($1)", grants), Statement.Commit(),
                    new Statement("select glo_wake()")).ConfigureAwait(false);
            }
        }
        catch (GloException)
        {
            _leftovers.Enqueue(grants);
        }
    }

    /// <summary>Frees a grant that a statement on a lost connection may still be about to take.</summary>
    public void ReleaseLater(long grant) => _leftovers.Enqueue([grant]);

    /// <summary>Frees the leftovers of the previous call. Locking all stripes first waits out running statements.</summary>
    public async ValueTask ReleaseLeftoversAsync(Call call)
    {
        if (_dueLeftovers.Count > 0)
        {
            await pool.RunAsync(
                call, Statement.Begin(), new Statement("select glo_enter(65535)"), Statement.Commit(),
                new Statement("select glo_release($1)", _dueLeftovers.ToArray())).ConfigureAwait(false);
            _dueLeftovers.Clear();
        }

        while (_leftovers.TryDequeue(out long[]? grants))
        {
            _dueLeftovers.AddRange(grants);
        }
    }
}

/// <summary>A lock of any process that follows a collection.</summary>
internal sealed class PostgresFollower(Pool pool, long grant, FollowedCollection collection, IReadOnlySet<ObjId> covered)
    : IFollower
{
    public FollowedCollection Collection => collection;

    public IReadOnlySet<ObjId> Covered => covered;

    public ValueTask MoveAsync(IReadOnlySet<ObjId> ids, bool endsKeeping, Call call) => pool.RunAsync(
        call, new Statement("select glo_move($1, $2, $3)", grant, Columns.Of(ids), endsKeeping),
        new Statement("select glo_wake()"));
}
