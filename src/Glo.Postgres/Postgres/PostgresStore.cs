using Glo.Model;
using Glo.Storage;
using Glo.Tables;
using Glo.Threading;
using Npgsql;

namespace Glo.Postgres;

/// <summary>The tables of a database in PostgreSQL, as one of the processes that share it sees them.</summary>
internal sealed class PostgresStore : ITableStore, IMaintenance
{
    private readonly Pool _pool;
    private readonly Knowledge _knowledge;
    private readonly SingleRows _singleRows;
    private readonly Lease _lease;
    private readonly PostgresFeed _feed;
    private readonly PostgresCoordinator _coordinator;
    private readonly CommitWriter _writer;
    private readonly Heartbeat _heartbeat;
    private readonly Listener _listener;

    private PostgresStore(Pool pool, GloOptions options, bool creates)
    {
        (Identity, long epoch, string channel) = Installation.Open(pool, creates);
        (_pool, _knowledge) = (pool, new Knowledge(epoch));
        _singleRows = new SingleRows(pool, _knowledge);
        _lease = new Lease(pool, _knowledge, options.ConnectionTimeout);
        _feed = new PostgresFeed(pool, _knowledge, _lease);
        _coordinator = new PostgresCoordinator(pool, _knowledge, _lease, options.TimeProvider);
        _writer = new CommitWriter(pool, _knowledge, options.LockTimeout);
        _heartbeat = new Heartbeat(pool, _lease, _coordinator, _feed, _writer, options);
        _listener = new Listener(pool, channel, Hear);
        _heartbeat.Start();
    }

    public DatabaseIdentity Identity { get; }

    public long Epoch => _knowledge.Epoch;

    public ICoordinator Coordinator => _coordinator;

    public ICommitFeed Feed => _feed;

    public IMaintenance Maintenance => this;

    /// <summary>Takes over the pool, also if it throws.</summary>
    public static PostgresStore Open(Pool pool, GloOptions options, bool creates)
    {
        try
        {
            return new PostgresStore(pool, options, creates);
        }
        catch
        {
            pool.Dispose();
            throw;
        }
    }

    public ITableReader OpenReader() => new PostgresReader(_pool, _knowledge, _singleRows);

    public async ValueTask<long> CommitAsync(ChangeSet changes, Call call)
    {
        using var connection = await _pool.OpenAsync(call).ConfigureAwait(false);
        return await _writer.CommitAsync(connection, changes, call).ConfigureAwait(false);
    }

    public async ValueTask<ISoleAccess> ExcludeWritersAsync(Call call)
    {
        var sole = new SoleAccess(await _pool.OpenAsync(call).ConfigureAwait(false), _writer);
        try
        {
            // Trying now and then would starve behind a stream of commits, so this waits in line, a moment at a time.
            while (!await TryExcludeAsync(sole.Connection, call).ConfigureAwait(false))
            {
                call.Token.ThrowIfCancellationRequested();
            }

            return sole;
        }
        catch
        {
            sole.Dispose();
            throw;
        }
    }

    public void ForgetCommit(Guid commitId) => _writer.Forget(commitId);

    public async ValueTask<bool> WasCommittedAsync(Guid commitId, Call call)
    {
        // The insert waits for a commit that is under way, and fails one that has yet to arrive. As it always writes, its own
        // commit shows that the standby has all that it reports.
        bool wasCommitted = false;
        await _pool.RunAsync(call, new Statement(
            "insert into glo_outcomes values ($1, false) on conflict (id) do update set at = now() returning is_committed",
            commitId)
        {
            OnRow = row => wasCommitted = row.GetBoolean(0),
        }).ConfigureAwait(false);
        return wasCommitted;
    }

    public async ValueTask<IdBlock> ReserveIdsAsync(long count, Call call)
    {
        long end = 0;
        await _pool.RunAsync(call, count == 0
            ? new Statement("select ceiling from glo_ids") { OnRow = Take }
            : new Statement("update glo_ids set ceiling = ceiling + $1 returning ceiling", count) { OnRow = Take })
                .ConfigureAwait(false);
        return new IdBlock(end - count, end).WithinLimit();

        void Take(NpgsqlDataReader row) => end = row.GetInt64(0);
    }

    public void ReturnIds(IdBlock unused)
    {
        try
        {
            Call.Finish(unused.First >= unused.End ? default : _pool.RunAsync(
                Call.Blocking,
                new Statement("select glo_enter(0)"),
                new Statement("update glo_ids set ceiling = $1 where ceiling = $2", unused.First, unused.End)));
        }
        catch (GloException)
        {
            // The ids then leave a gap, as they do after a crash.
        }
    }

    public void Check(ProgressMeter meter)
    {
        // The pages are PostgreSQL's to check, with its data checksums and pg_amcheck.
    }

    public void Rewrite(Action<TableSet, ITableSink> fill, ProgressMeter meter) => throw new GloException(
        "On PostgreSQL, compacting and reindexing are PostgreSQL's job: use VACUUM FULL or REINDEX on glo_rows. "
        + "To build Glo's indexes anew from the objects, use glo export and glo import.");

    public void Backup(IFolder target, bool keepsKey, GloKey? otherKey, ProgressMeter meter) => throw new GloException(
        "On PostgreSQL, backups and encryption are PostgreSQL's job: use pg_dump or pg_basebackup. "
        + "For a copy in a folder, use glo export and glo import.");

    public void Dispose()
    {
        _listener.Dispose();
        _heartbeat.Dispose();
        _heartbeat.SignOff();
        _feed.Dispose();
        _singleRows.Dispose();
        _pool.Dispose();
    }

    private async ValueTask<bool> TryExcludeAsync(NpgsqlConnection connection, Call call)
    {
        await _pool.RunAsync(
            connection, call, new Statement("select glo_enter(0)"),
            new Statement("update glo_leases set excluder = pg_backend_pid() where id = $1", _lease.Id)).ConfigureAwait(false);
        try
        {
            await connection.RunAsync(
                call, new Statement("select set_config('lock_timeout', '2000', true)"),
                new Statement("select pg_advisory_lock(glo_space(), -1)")).ConfigureAwait(false);
            return true;
        }
        catch (Exception exception) when (Pool.IsFailure(exception))
        {
            return exception is PostgresException { SqlState: PostgresErrorCodes.LockNotAvailable }
                ? false
                : throw _pool.Translate(exception);
        }
    }

    /// <summary>Null stands for whatever was missed while there was no connection.</summary>
    private void Hear(string? notice)
    {
        if (notice is ['w', .. var claim]
            && long.TryParse(claim, System.Globalization.CultureInfo.InvariantCulture, out long waiter))
        {
            _coordinator.Queue.Wake(waiter);
        }
        else if (notice is "c")
        {
            _feed.Signal();
        }
        else
        {
            _heartbeat.Hurry(beats: notice is not "e");
        }
    }

    /// <summary>It commits on the connection that holds the right, so it cannot commit once it has lost that.</summary>
    private sealed class SoleAccess(NpgsqlConnection connection, CommitWriter writer) : ISoleAccess
    {
        public NpgsqlConnection Connection => connection;

        public ValueTask<long> CommitAsync(ChangeSet changes, Call call) => connection.State == System.Data.ConnectionState.Open
            ? writer.CommitAsync(connection, changes, call)
            : throw new ConnectionException("The connection to PostgreSQL was lost during the change of schema. Start it again.");

        public void Dispose()
        {
            using (connection)
            {
                try
                {
                    Call.Finish(connection.State != System.Data.ConnectionState.Open ? default : connection.RunAsync(
                        Call.Blocking, new Statement("rollback"), new Statement("select pg_advisory_unlock_all()")));
                }
                catch (Exception exception) when (Pool.IsFailure(exception))
                {
                    // The lock has gone with the connection.
                }
            }
        }
    }
}
