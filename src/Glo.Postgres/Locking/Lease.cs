using System.Security.Cryptography;
using Glo.Common;
using Npgsql;

namespace Glo.Postgres;

/// <summary>
/// This process's right to hold and write anything. One that has expired is never renewed, only replaced. A process that may only
/// read has none, and takes one when that changes.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "The semaphore never makes a wait handle.")]
internal sealed class Lease(Pool pool, CachedState cachedState, TimeSpan duration)
{
    private const string Expiry = "clock_timestamp() + $2";

    /// <summary>A renewal that hangs on a primary that has vanished must not hold up a new lease from its successor.</summary>
    private readonly Lock _renewing = new();
    private readonly SemaphoreSlim _replacing = new(1);
    private long _id;
    private volatile bool _watchesCommits, _watchesEvents;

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

    /// <summary>Takes a new lease, unless that has been done since one was found expired.</summary>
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
            var renewal = id == 0
                ? new Statement(
                    "select has_table_privilege('glo_leases', 'insert') and current_setting('transaction_read_only') = 'off'")
                {
                    OnRow = row => needsAnother = row.GetBoolean(0),
                }
                : new Statement(
                    $"with renewed as (update glo_leases set expires = {Expiry}, watches_commits = $3, watches_events = $4 "
                    + "where id = $1 and expires > clock_timestamp() returning id) select count(*) from renewed",
                    id, duration, _watchesCommits, _watchesEvents)
                {
                    OnRow = row => needsAnother = row.GetInt64(0) == 0,
                };
            pool.Run(connection, new Statement("select glo_enter(0)"), cachedState.Look(seen => epoch = seen), renewal);
            if (needsAnother)
            {
                Call.Finish(ReplaceAsync(id, connection, Call.Blocking));
            }

            Call.Finish(cachedState.CatchUpAsync(connection, epoch, Call.Blocking));
        }
    }

    /// <summary>Asks other processes to notify of commits, or of locks and sessions, from now on.</summary>
    public void Watch(bool commits, Connection connection)
    {
        lock (_renewing)
        {
            if (commits ? _watchesCommits : _watchesEvents)
            {
                return;
            }

            SetWatching(commits, true);
            try
            {
                Renew(connection);
            }
            catch
            {
                SetWatching(commits, false);
                throw;
            }
        }
    }

    /// <summary>Others learn of it with the next renewal.</summary>
    public void StopWatching(bool commits) => SetWatching(commits, false);

    public Statement End() => new("update glo_leases set expires = clock_timestamp() where id = $1", Id);

    private void SetWatching(bool commits, bool watches)
    {
        if (commits)
        {
            _watchesCommits = watches;
        }
        else
        {
            _watchesEvents = watches;
        }
    }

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
                    new("select glo_enter(0)"),
                    new("insert into glo_life values (true, $1) on conflict do nothing", id),
                    .. LogTail.DropRowsOfOtherClusters(),
                    new($"insert into glo_leases values ($1, {Expiry}, $3, $4)", id, duration, _watchesCommits, _watchesEvents),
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
