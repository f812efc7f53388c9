using System.Security.Cryptography;
using Npgsql;

namespace Glo.Postgres;

/// <summary>This process's right to hold anything. One that has expired is never renewed, only replaced.</summary>
internal sealed class Lease
{
    private const string Expiry = "clock_timestamp() + $2";

    /// <summary>A renewal that hangs on a primary that has vanished must not hold up a new lease from its successor.</summary>
    private readonly Lock _gate = new(), _replacing = new();
    private readonly Pool _pool;
    private readonly Knowledge _knowledge;
    private readonly TimeSpan _duration;
    private long _id;
    private bool _watchesCommits, _watchesEvents;

    public Lease(Pool pool, Knowledge knowledge, TimeSpan duration)
    {
        (_pool, _knowledge, _duration) = (pool, knowledge, duration);
        Replace(0);
    }

    public long Id => Volatile.Read(ref _id);

    public static long RandomId() => BitConverter.ToInt64(RandomNumberGenerator.GetBytes(sizeof(long))) | 1;

    public static ConnectionException Lost(Exception? cause = null) => new(
        "This session's locks and reserved keys are gone, because PostgreSQL restarted or failed over, or did not hear from this "
        + "process for GloOptions.ConnectionTimeout. Nothing was changed. Roll back, dispose its locks, and try again.", cause);

    public static bool IsLoss(Exception exception) => exception.InnerException is PostgresException { SqlState: Pool.LeaseLost };

    /// <summary>Takes a new lease, unless that has been done since one was found expired.</summary>
    public void Replace(long expired)
    {
        using var connection = _pool.Open();
        Replace(expired, connection);
    }

    public void Renew(NpgsqlConnection connection)
    {
        lock (_gate)
        {
            (bool isRenewed, long id) = (false, Id);
            _pool.Run(
                connection,
                new Statement($"select {Knowledge.Columns}, glo_enter(0)")
                {
                    OnRow = row => _knowledge.NoteEpoch(row.GetInt64(0)),
                },
                new Statement(
                    $"update glo_leases set expires = {Expiry}, watches_commits = $3, watches_events = $4 "
                    + "where id = $1 and expires > clock_timestamp() returning id",
                    id, _duration, _watchesCommits, _watchesEvents)
                {
                    OnRow = _ => isRenewed = true,
                });
            if (!isRenewed)
            {
                Replace(id, connection);
            }
        }
    }

    /// <summary>Asks other processes to notify of commits, or of locks and sessions, from now on.</summary>
    public void Watch(bool commits, NpgsqlConnection connection)
    {
        lock (_gate)
        {
            ref bool watches = ref commits ? ref _watchesCommits : ref _watchesEvents;
            if (!watches)
            {
                watches = true;
                try
                {
                    Renew(connection);
                }
                catch
                {
                    watches = false;
                    throw;
                }
            }
        }
    }

    /// <summary>Others learn of it with the next renewal.</summary>
    public void StopWatching(bool commits)
    {
        lock (_gate)
        {
            (commits ? ref _watchesCommits : ref _watchesEvents) = false;
        }
    }

    public Statement End() => new("update glo_leases set expires = clock_timestamp() where id = $1", Id);

    private void Replace(long expired, NpgsqlConnection connection)
    {
        lock (_replacing)
        {
            if (Id == expired)
            {
                long id = RandomId();
                _pool.Run(connection,
                [
                    new("select glo_enter(0)"),
                    new("insert into glo_life values (true, $1) on conflict do nothing", id),
                    .. LogTail.DropRowsOfOtherClusters(),
                    new($"insert into glo_leases values ($1, {Expiry}, $3, $4)", id, _duration, _watchesCommits, _watchesEvents),
                ]);
                _knowledge.ForgetExclusives();
                Volatile.Write(ref _id, id);
            }
        }
    }
}
