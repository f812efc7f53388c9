using System.Runtime.InteropServices;
using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>One call's request for locks. The tables call its grant a claim.</summary>
internal sealed record LockIntent(PostgresLocker Session, long Lease, long Grant, List<LockRequest> Requests, bool IsExplicit)
{
    /// <summary>The arguments of glo_grant.</summary>
    public object[] Arguments => [Lease, Session.Id, Session.StoredName, Grant, .. Columns.Of(Requests), IsExplicit];

    public int Stripes => Columns.StripesOf(Requests.Select(request => (long)request.Id.Bits));
}

/// <summary>
/// Decides who gets a contested lock. A waiter reads the holders and the other waiters, and applies the same rules of fairness
/// and deadlock as within one process. It checks again when it is woken, and also polls in case a notification is lost.
/// </summary>
internal sealed class LockQueue(Pool pool, TimeProvider time)
{
    private const string TryLock = "select glo_try_lock($1, $2, $3, $4, $5, $6, $7, $8, $9)";
    private const string EnterQueue = "select glo_hold_lease($1), pg_advisory_xact_lock(glo_space(), -2), glo_enter($2)";
    private const string AddWaiter =
        "insert into glo_waits (lease, session, name, claim, objs, modes, rivals) values ($1, $2, $3, $4, $5, $6, $7)";

    // The first is short, because a release does not notify a waiter that is still joining the queue.
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(1), MaxPause = TimeSpan.FromMilliseconds(256);
    private static readonly TimeSpan PausePerWaiter = TimeSpan.FromMilliseconds(25);

    private readonly LocalWaiters _local = new();

    private enum Aim
    {
        Ask,
        TakeIfFree,
        TakeOrWait,
    }

    /// <summary>For PostgreSQL's notice that no lock is in a waiter's way.</summary>
    public void Wake(long grant) => _local.Wake(grant, evenIfBehind: false);

    /// <summary>For a waiter whose time is up, or whose session is closing.</summary>
    public void Interrupt(long grant) => _local.Wake(grant, evenIfBehind: true);

    public async ValueTask<bool> IsFreeAsync(LockIntent intent, Call call) =>
        await DecideAsync(intent, Aim.Ask, call).ConfigureAwait(false) is null;

    public async ValueTask<bool> TryTakeAsync(LockIntent intent, Call call) =>
        await TakeUncontestedAsync(intent, call).ConfigureAwait(false)
        || await DecideAsync(intent, Aim.TakeIfFree, call).ConfigureAwait(false) is null;

    /// <summary>After an exception the caller must release the grant, which may still be in the queue.</summary>
    public async ValueTask TakeAsync(LockIntent intent, Call call)
    {
        long start = time.GetTimestamp();
        var sleeper = _local.Join(intent);
        try
        {
            if (sleeper.Ahead is not null || !await TakeUncontestedAsync(intent, call).ConfigureAwait(false))
            {
                await WaitAsync(sleeper, start, call).ConfigureAwait(false);
            }
        }
        finally
        {
            _local.Leave(sleeper);
        }
    }

    private async ValueTask WaitAsync(LocalWaiters.Sleeper sleeper, long start, Call call)
    {
        var intent = sleeper.Intent;
        var timeout = intent.Session.Options.LockTimeout;
        using var timer = time.CreateTimer(_ => Interrupt(intent.Grant), null, timeout, Timeout.InfiniteTimeSpan);
        var backoff = FirstPause;
        while (true)
        {
            var woken = sleeper.NextWake();
            intent.Session.ThrowIfClosed();
            bool isOverdue = timeout != Timeout.InfiniteTimeSpan && time.GetElapsedTime(start) >= timeout;
            if (isOverdue || sleeper is not { Turn: null, Ahead: not null })
            {
                if (await DecideAsync(intent, Aim.TakeOrWait, call, sleeper).ConfigureAwait(false) is not { } obstacle)
                {
                    return;
                }

                if (isOverdue)
                {
                    throw new Waiter(intent.Session, intent.Requests, group: null).TimedOut(obstacle);
                }
            }

            // One that is behind another still polls, as it may pass a waiter that is waiting for its session.
            bool isFirst = sleeper.Ahead is null;
            await call.Wait(woken, isFirst ? backoff : PausePerWaiter * _local.Count).ConfigureAwait(false);
            if (isFirst && backoff < MaxPause)
            {
                backoff *= 2;
            }
        }
    }

    private async ValueTask<bool> TakeUncontestedAsync(LockIntent intent, Call call)
    {
        bool isTaken = false;
        var take = new Statement(TryLock, [.. intent.Arguments, intent.Stripes]) { OnRow = row => isTaken = row.GetBoolean(0) };
        await pool.RunAsync(call, take).ConfigureAwait(false);
        return isTaken;
    }

    /// <summary>Returns what is in the way, if anything.</summary>
    private async ValueTask<Obstacle?> DecideAsync(LockIntent intent, Aim aim, Call call, LocalWaiters.Sleeper? sleeper = null)
    {
        var contest = new Contest(intent);
        using var connection = await pool.OpenAsync(call).ConfigureAwait(false);
        Statement[] entry = aim == Aim.Ask ? [] : [new(EnterQueue, intent.Lease, intent.Stripes)];
        Statement[] queries = [Statement.Begin(), pool.LimitSilence(), .. entry, .. contest.Queries()];
        await pool.RunAsync(connection, call, queries).ConfigureAwait(false);

        var (waiter, isNew) = contest.Join();
        if (aim == Aim.TakeOrWait && isNew && contest.Graph.Deadlock(waiter) is { } closing)
        {
            await pool.RunAsync(connection, call.Uncancellable, Statement.Rollback()).ConfigureAwait(false);
            throw waiter.Deadlocked(closing);
        }

        var obstacle = contest.Graph.FirstObstacle(waiter);
        Statement[] outcome = [];
        if (obstacle is null && aim != Aim.Ask)
        {
            var granting = new Statement("select glo_grant($1, $2, $3, $4, $5, $6, $7, $8)", intent.Arguments);
            outcome = [granting, new("delete from glo_waits where claim = $1", intent.Grant)];
        }
        else if (aim == Aim.TakeOrWait && isNew)
        {
            outcome = [new(AddWaiter, intent.Arguments.AsSpan(..^1))];
            _local.NoteQueued(sleeper!);
        }

        await pool.RunAsync(connection, call.Uncancellable, [.. outcome, Statement.Commit()]).ConfigureAwait(false);
        return obstacle;
    }

    /// <summary>The waiters of all processes, and the holders of whatever they or the caller want.</summary>
    private sealed class Contest(LockIntent intent)
    {
        private readonly Grants _grants = new();
        private readonly Dictionary<long, Locker> _sessions = [];
        private Waiter? _own;

        public WaitGraph Graph => field ??= new WaitGraph(_grants);

        public Statement[] Queries() =>
        [
            new("select session, name, claim, objs, modes from glo_waits order by turn")
            {
                OnRow = row =>
                {
                    var requests = row.GetFieldValue<long[]>(3).Zip(row.GetFieldValue<short[]>(4), RequestOf);
                    var waiter = Enqueue(SessionOf(row.GetInt64(0), row.GetString(1)), [.. requests]);
                    _own = row.GetInt64(2) == intent.Grant ? waiter : _own;
                },
            },
            new(
                "select session, name, obj, mode from glo_locks "
                + "where obj = any ($1 || array(select unnest(objs) from glo_waits)) and not is_pending",
                Columns.Of(intent.Requests.Select(request => request.Id)))
            {
                OnRow = row =>
                    _grants.Add(SessionOf(row.GetInt64(0), row.GetString(1)), RequestOf(row.GetInt64(2), row.GetInt16(3))),
            },
        ];

        public (Waiter Waiter, bool IsNew) Join() =>
            (_own ?? Enqueue(SessionOf(intent.Session.Id, intent.Session.Options.Name), intent.Requests), _own is null);

        private static LockRequest RequestOf(long obj, short mode) => new(Columns.IdOf(obj), (LockMode)mode);

        private Waiter Enqueue(Locker session, List<LockRequest> requests)
        {
            session.Waiting = new Waiter(session, requests, group: null);
            Graph.Queue.Add(session.Waiting);
            return session.Waiting;
        }

        private Locker SessionOf(long id, string name)
        {
            ref var session = ref CollectionsMarshal.GetValueRefOrAddDefault(_sessions, id, out _);
            return session ??= new Locker(intent.Session.Options with { Name = name });
        }
    }
}
