using System.Collections.Concurrent;
using Glo.Common;
using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>One call's wish for locks.</summary>
internal sealed record LockIntent(PostgresLocker Session, long Lease, long Claim, List<LockRequest> Requests, bool IsExplicit)
{
    /// <summary>The arguments of glo_grant.</summary>
    public object[] Arguments => [Lease, Session.Id, Session.StoredName, Claim, .. Columns.Of(Requests), IsExplicit];

    public int Stripes => Columns.StripesOf(Requests.Select(request => (long)request.Id.Bits));
}

/// <summary>
/// Decides who gets a contested lock. A waiter reads the holders and the other waiters, and applies the same rules of turns and
/// deadlock as within one process. It does so again when it is woken, and now and then in case it is not.
/// </summary>
internal sealed class LockQueue(Pool pool, TimeProvider time)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(20), LongestPause = TimeSpan.FromMilliseconds(250);

    private readonly ConcurrentDictionary<long, TaskCompletionSource> _sleepers = [];

    private enum Aim
    {
        Ask,
        TakeIfFree,
        TakeOrWait,
    }

    public void Wake(long claim) => _sleepers.GetValueOrDefault(claim)?.TrySetResult();

    public async ValueTask<bool> IsFreeAsync(LockIntent intent, Call call) => await DecideAsync(intent, Aim.Ask, call)
        .ConfigureAwait(false) is null;

    public async ValueTask<bool> TryTakeAsync(LockIntent intent, Call call) =>
        await TakeUncontestedAsync(intent, call).ConfigureAwait(false) || await DecideAsync(intent, Aim.TakeIfFree, call)
            .ConfigureAwait(false) is null;

    /// <summary>If it throws, the caller has to release the claim, which may still be waiting.</summary>
    public async ValueTask TakeAsync(LockIntent intent, Call call)
    {
        var (timeout, start) = (intent.Session.Options.LockTimeout, time.GetTimestamp());
        if (await TakeUncontestedAsync(intent, call).ConfigureAwait(false))
        {
            return;
        }

        using var timer = time.CreateTimer(_ => Wake(intent.Claim), null, timeout, Timeout.InfiniteTimeSpan);
        try
        {
            for (var pause = FirstPause; ; pause = pause * 2 < LongestPause ? pause * 2 : LongestPause)
            {
                var woken = _sleepers[intent.Claim] = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
                intent.Session.ThrowIfClosed();
                if (await DecideAsync(intent, Aim.TakeOrWait, call).ConfigureAwait(false) is not { } obstacle)
                {
                    return;
                }

                if (timeout != Timeout.InfiniteTimeSpan && time.GetElapsedTime(start) >= timeout)
                {
                    throw new Waiter(intent.Session, intent.Requests, group: null).TimedOut(obstacle);
                }

                await call.Wait(woken.Task, pause).ConfigureAwait(false);
            }
        }
        finally
        {
            _sleepers.TryRemove(intent.Claim, out _);
        }
    }

    private async ValueTask<bool> TakeUncontestedAsync(LockIntent intent, Call call)
    {
        bool isTaken = false;
        await pool.RunAsync(call, new Statement("select glo_try_lock($1, $2, $3, $4, $5, $6, $7, $8, $9)", [.. intent.Arguments, intent.Stripes])
        {
            OnRow = row => isTaken = row.GetBoolean(0),
        }).ConfigureAwait(false);
        return isTaken;
    }

    /// <summary>Returns what is in the way, if anything.</summary>
    private async ValueTask<Obstacle?> DecideAsync(LockIntent intent, Aim aim, Call call)
    {
        var contest = new Contest(intent);
        using var connection = await pool.OpenAsync(call).ConfigureAwait(false);
        await pool.RunAsync(connection, call,
        [
            Statement.Begin(),
            pool.LimitSilence(),
            .. aim == Aim.Ask ? [] : (Statement[])
            [
                new("select glo_hold_lease($1), pg_advisory_xact_lock(glo_space(), -2), glo_enter($2)", intent.Lease, intent.Stripes),
            ],
            .. contest.Reading(),
        ]).ConfigureAwait(false);

        var (waiter, isNew) = contest.Join();
        if (aim == Aim.TakeOrWait && isNew && contest.Graph.Deadlock(waiter) is { } closing)
        {
            await pool.RunAsync(connection, call.Uncancellable, Statement.Rollback()).ConfigureAwait(false);
            throw waiter.Deadlocked(closing);
        }

        var obstacle = contest.Graph.FirstObstacle(waiter);
        Statement[] outcome = obstacle is null && aim != Aim.Ask
            ? [new("select glo_grant($1, $2, $3, $4, $5, $6, $7, $8)", intent.Arguments),
                new("delete from glo_waits where claim = $1", intent.Claim)]
            : aim == Aim.TakeOrWait && isNew
                ? [new(
                    "insert into glo_waits (lease, session, name, claim, objs, modes, rivals) values ($1, $2, $3, $4, $5, $6, "
                    + "$7)", intent.Arguments.AsSpan(..^1))]
            : [];
        await pool.RunAsync(connection, call.Uncancellable, [.. outcome, Statement.Commit()]).ConfigureAwait(false);
        return obstacle;
    }

    /// <summary>The waiters of all processes, and the holders of all that they and one more want.</summary>
    private sealed class Contest
    {
        private readonly LockIntent _intent;
        private readonly Grants _grants = new();
        private readonly Dictionary<long, Locker> _sessions = [];
        private Waiter? _own;

        public Contest(LockIntent intent) => (_intent, Graph) = (intent, new WaitGraph(_grants));

        public WaitGraph Graph { get; }

        public Statement[] Reading() =>
        [
            new("select session, name, claim, objs, modes from glo_waits order by turn")
            {
                OnRow = row =>
                {
                    var requests = row.GetFieldValue<long[]>(3).Zip(row.GetFieldValue<short[]>(4), RequestOf);
                    var waiter = Enqueue(SessionOf(row.GetInt64(0), row.GetString(1)), [.. requests]);
                    _own = row.GetInt64(2) == _intent.Claim ? waiter : _own;
                },
            },
            new(
                "select session, name, obj, mode from glo_locks "
                + "where obj = any ($1 || array(select unnest(objs) from glo_waits)) and not is_pending",
                Columns.Of(_intent.Requests.Select(request => request.Id)))
            {
                OnRow = row =>
                    _grants.Add(SessionOf(row.GetInt64(0), row.GetString(1)), RequestOf(row.GetInt64(2), row.GetInt16(3))),
            },
        ];

        public (Waiter Waiter, bool IsNew) Join() =>
            (_own ?? Enqueue(SessionOf(_intent.Session.Id, _intent.Session.Options.Name), _intent.Requests), _own is null);

        private static LockRequest RequestOf(long obj, short mode) => new(Columns.IdOf(obj), (LockMode)mode);

        private Waiter Enqueue(Locker session, List<LockRequest> requests)
        {
            Graph.Queue.Add(session.Waiting = new Waiter(session, requests, group: null));
            return session.Waiting;
        }

        private Locker SessionOf(long id, string name) =>
            _sessions.GetValueOrDefault(id) ?? (_sessions[id] = new Locker(_intent.Session.Options with { Name = name }));
    }
}
