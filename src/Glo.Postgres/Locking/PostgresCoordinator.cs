using System.Collections.Concurrent;
using Glo.Common;
using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>Coordinates the sessions of all processes, through tables.</summary>
internal sealed class PostgresCoordinator(Pool pool, CachedState cachedState, Lease lease, Upgrades upgrades, TimeProvider time)
    : ICoordinator
{
    /// <summary>Claims that could not be freed, or that a lost statement may have taken.</summary>
    private readonly ConcurrentQueue<long[]> _leftovers = [];
    private readonly List<long> _ripe = [];

    /// <summary>Sessions and claims are numbered from a random start, so that no two processes share a number.</summary>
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

    public ILocker Join(LockerOptions options) => new PostgresLocker(options, this);

    public async ValueTask<IReadOnlyList<IFollower>> ListFollowersAsync(Call call)
    {
        List<IFollower> followers = [];
        await pool.RunAsync(call, new Statement(
            "select claim, owner, entries, depth, array(select obj from glo_locks l where l.claim = f.claim) from glo_followers "
            + "f")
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
        await pool.RunAsync(call, new Statement("select obj, mode, name, is_explicit from glo_locks where mode >= 0 and not is_pending")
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

    /// <summary>Frees claims now, or if PostgreSQL does not answer, once it does.</summary>
    public async ValueTask ReleaseAsync(long[] locker, Call call)
    {
        try
        {
            if (locker.Length > 0)
            {
                await pool.RunAsync(
                    call.Uncancellable, Statement.Begin(), new Statement("select glo_release($1)", locker), Statement.Commit(),
                    new Statement("select glo_wake()")).ConfigureAwait(false);
            }
        }
        catch (GloException)
        {
            _leftovers.Enqueue(locker);
        }
    }

    /// <summary>Frees a claim that a statement on a lost connection may still be about to take.</summary>
    public void ReleaseLater(long claim) => _leftovers.Enqueue([claim]);

    /// <summary>
    /// Frees the leftovers that are a beat old. Passing through all stripes waits for the statements that are under way.
    /// </summary>
    public async ValueTask ReleaseLeftoversAsync(Call call)
    {
        if (_ripe.Count > 0)
        {
            await pool.RunAsync(
                call, Statement.Begin(), new Statement("select glo_enter(65535)"), Statement.Commit(),
                new Statement("select glo_release($1)", _ripe.ToArray())).ConfigureAwait(false);
            _ripe.Clear();
        }

        while (_leftovers.TryDequeue(out long[]? locker))
        {
            _ripe.AddRange(locker);
        }
    }
}

/// <summary>A lock of any process that follows a collection.</summary>
internal sealed class PostgresFollower(Pool pool, long claim, FollowedCollection collection, IReadOnlySet<ObjId> covered)
    : IFollower
{
    public FollowedCollection Collection => collection;

    public IReadOnlySet<ObjId> Covered => covered;

    public ValueTask MoveAsync(IReadOnlySet<ObjId> ids, bool endsKeeping, Call call) => pool.RunAsync(
        call, new Statement("select glo_move($1, $2, $3)", claim, Columns.Of(ids), endsKeeping),
        new Statement("select glo_wake()"));
}
