using System.Security.Cryptography;

namespace Glo.Postgres;

/// <summary>What a process can ask the others to notify it of. Events are those of locks and sessions.</summary>
internal enum Topic
{
    Commits,
    Events,
}

/// <summary>
/// This process's right to hold locks and to write. An expired lease is never renewed, only replaced. A process whose role may
/// only read has none, and takes one once the role may write.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "The semaphore never makes a wait handle.")]
internal sealed class Lease(Pool pool, CachedState cachedState, TimeSpan duration)
{
    private const string Expiry = "clock_timestamp() + $2";
    private const string MayTakeLease =
        "select has_table_privilege('glo_leases', 'insert') and current_setting('transaction_read_only') = 'off'";
    private const string Renewal =
        $"with renewed as (update glo_leases set expires = {Expiry}, watches_commits = $3, watches_events = $4 "
        + "where id = $1 and expires > clock_timestamp() returning id) select count(*) from renewed";

    /// <summary>Apart from the semaphore, so that a renewal which hangs on a vanished primary holds up no replacement.</summary>
    private readonly Lock _renewing = new();
    private readonly SemaphoreSlim _replacing = new(1);
    private readonly bool[] _watches = new bool[2];
    private long _id;

    public long Id => Volatile.Read(ref _id);

    public bool MayWrite => Id != 0;

    public static long RandomId() => BitConverter.ToInt64(RandomNumberGenerator.GetBytes(sizeof(long))) | 1;

    public static ConnectionException Lost(Exception? cause = null) => new(
        "This session's locks and reserved keys are gone, because PostgreSQL restarted or failed over, or did not hear from this "
        + "process for GloOptions.ConnectionTimeout. Nothing was changed. Roll back, dispose its locks, and try again.", cause);

    public static bool IsLoss(Exception exception) =>
        exception.InnerException is PostgresException { SqlState: Failures.LeaseLost };

    /// <exception cref="AccessDeniedException">This process may only read.</exception>
    public void EnsureMayWrite()
    {
        if (!MayWrite)
        {
            throw new AccessDeniedException(
                "This PostgreSQL role may only read, so it cannot store, lock, change the schema, or watch locks and sessions. "
                + "Nothing was changed. Connect as a role that may write to the tables named glo_*.");
        }
    }

    /// <summary>Takes a new lease, unless another caller has already replaced the expired one.</summary>
    public async ValueTask ReplaceAsync(long expired, Call call)
    {
        using var connection = await pool.OpenAsync(call).ConfigureAwait(false);
        await ReplaceAsync(expired, connection, call).ConfigureAwait(false);
    }

    /// <summary>Also takes the first lease.</summary>
    public void Renew(Connection connection)
    {
        lock (_renewing)
        {
            long id = Id, epoch = 0;
            bool needsAnother = false;
            var renewal = id == 0 ? new Statement(MayTakeLease) : new Statement(Renewal, ValuesFor(id));
            renewal.OnRow = row => needsAnother = id == 0 ? row.GetBoolean(0) : row.GetInt64(0) == 0;
            pool.Run(connection, Statement.SkipFlush(), cachedState.ReadEpoch(seen => epoch = seen), renewal);
            if (needsAnother)
            {
                Call.Finish(ReplaceAsync(id, connection, Call.Blocking));
            }

            Call.Finish(cachedState.CatchUpAsync(connection, epoch, Call.Blocking));
        }
    }

    /// <summary>Asks other processes to notify this one from now on.</summary>
    public void Watch(Topic topic, Connection connection)
    {
        lock (_renewing)
        {
            if (IsWatching(topic))
            {
                return;
            }

            Volatile.Write(ref _watches[(int)topic], true);
            try
            {
                Renew(connection);
            }
            catch
            {
                StopWatching(topic);
                throw;
            }
        }
    }

    /// <summary>Others learn of it with the next renewal.</summary>
    public void StopWatching(Topic topic) => Volatile.Write(ref _watches[(int)topic], false);

    public Statement End() => new("update glo_leases set expires = clock_timestamp() where id = $1", Id);

    private bool IsWatching(Topic topic) => Volatile.Read(ref _watches[(int)topic]);

    private object[] ValuesFor(long id) => [id, duration, IsWatching(Topic.Commits), IsWatching(Topic.Events)];

    private async ValueTask ReplaceAsync(long expired, Connection connection, Call call)
    {
        await call.Enter(_replacing).ConfigureAwait(false);
        try
        {
            if (Id == expired)
            {
                long id = RandomId();
                await pool.RunAsync(connection, call,
                [
                    Statement.SkipFlush(),
                    new("insert into glo_life values (true, $1) on conflict do nothing", id),
                    .. LogTail.DropRowsOfOtherClusters(),
                    new($"insert into glo_leases values ($1, {Expiry}, $3, $4)", ValuesFor(id)),
                ]).ConfigureAwait(false);
                cachedState.ForgetExclusives();
                Volatile.Write(ref _id, id);
            }
        }
        finally
        {
            _replacing.Release();
        }
    }
}
