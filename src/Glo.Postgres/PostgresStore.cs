using System.Globalization;
using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>The tables of a database in PostgreSQL, as one of the processes that share it sees them.</summary>
internal sealed class PostgresStore : ITableStore, IMaintenance
{
    private readonly Pool _pool;
    private readonly CachedState _cachedState;
    private readonly ReadContext _readContext;
    private readonly Lease _lease;
    private readonly PostgresFeed _feed;
    private readonly PostgresCoordinator _coordinator;
    private readonly CommitWriter _writer;
    private readonly Heartbeat _heartbeat;
    private readonly Listener _listener;

    private PostgresStore(Pool pool, string? schema, IDatabaseOptions options, bool creates)
    {
        (Identity, long epoch, string channel) = Installation.Open(pool, schema, creates);
        var upgrades = new Upgrades(pool, options.CreateLogger());
        Call.Finish(upgrades.AttemptAsync(Call.Blocking));
        _pool = pool;
        _cachedState = new CachedState(pool, epoch);
        _readContext = new ReadContext(pool, _cachedState);
        _lease = new Lease(pool, _cachedState, options.ConnectionTimeout);
        using (var connection = pool.Open())
        {
            _lease.Renew(connection);
        }

        _feed = new PostgresFeed(pool, _readContext, _lease);
        _coordinator = new PostgresCoordinator(pool, _cachedState, _lease, upgrades, options.TimeProvider);
        _writer = new CommitWriter(_readContext, options.LockTimeout);
        Optimistic = new OptimisticCommits(_readContext, _writer, _lease, upgrades, channel);
        _heartbeat = new Heartbeat(_coordinator, _feed, _writer, options);
        _coordinator.Sessions.Changed = _heartbeat.SignalInput;
        _listener = new Listener(pool, channel, OnNotification);
        _heartbeat.Start();
    }

    public DatabaseIdentity Identity { get; }

    public long Epoch => _cachedState.Epoch;

    public List<Row>? KnownCatalog => _cachedState.Catalog;

    public bool MayWrite => _lease.MayWrite;

    public IOptimisticCommits Optimistic { get; }

    public ICoordinator Coordinator => _coordinator;

    public ICommitFeed Feed => _feed;

    public IMaintenance Maintenance => this;

    public static PostgresStore Open(Location location, IDatabaseOptions options, bool creates)
    {
        var pool = new Pool(location, options);
        try
        {
            return new PostgresStore(pool, location.Schema, options, creates);
        }
        catch
        {
            pool.Dispose();
            throw;
        }
    }

    public ITableReader OpenReader() => new PostgresReader(_readContext, isLasting: false);

    public ITableReader OpenLastingReader() => new PostgresReader(_readContext, isLasting: true);

    public ValueTask<long> CommitAsync(ChangeSet changes, Call call)
    {
        _lease.EnsureMayWrite();
        return _writer.CommitAsync(changes, call);
    }

    public ValueTask<IExclusiveAccess> ExcludeWritersAsync(Call call) => ExclusiveAccess.TakeAsync(_pool, _lease, _writer, call);

    public void ForgetCommit(Guid commitId) => _writer.Forget(commitId);

    public async ValueTask<bool> WasCommittedAsync(Guid commitId, Call call)
    {
        _lease.EnsureMayWrite();
        bool wasCommitted = false;
        var question = CommitBatch.Settle(commitId);
        question.OnRow = row => wasCommitted = row.GetBoolean(0);
        await _pool.RunAsync(call, question).ConfigureAwait(false);

        // A statement that is cancelled while it waits for the standby succeeds, though the standby may lack the outcome.
        call.Token.ThrowIfCancellationRequested();
        return wasCommitted;
    }

    public async ValueTask<IdBlock> ReserveIdsAsync(long count, Call call)
    {
        long end = 0;
        if (count > 0)
        {
            _lease.EnsureMayWrite();
            var taking = new Statement("update glo_ids set ceiling = ceiling + $1 returning ceiling", count) { OnRow = Take };
            await _pool.RunAsync(call, taking).ConfigureAwait(false);

            // If the wait for the standby was cancelled, a failover could give these ids again.
            call.Token.ThrowIfCancellationRequested();
        }
        else
        {
            // The update changes nothing, but fails where a commit would.
            var query = new Statement("select ceiling from glo_ids") { OnRow = Take };
            Statement[] statements = MayWrite ? [query, new("update glo_ids set ceiling = 0 where false")] : [query];
            await _pool.RunAsync(call, statements).ConfigureAwait(false);
        }

        return new IdBlock(end - count, end).WithinLimit();

        void Take(NpgsqlDataReader row) => end = row.GetInt64(0);
    }

    public void ReturnIds(IdBlock unused)
    {
        try
        {
            if (unused.First < unused.End)
            {
                var lowering = new Statement("update glo_ids set ceiling = $1 where ceiling = $2", unused.First, unused.End);
                Call.Finish(_pool.RunAsync(Call.Blocking, Statement.SkipFlush(), lowering));
            }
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

    public void Backup(string path, bool keepsKey, GloKey? otherKey, ProgressMeter meter) => throw new GloException(
        "On PostgreSQL, backups and encryption are PostgreSQL's job: use pg_dump or pg_basebackup. "
        + "For a copy in a folder, use glo export and glo import.");

    public void Dispose()
    {
        _listener.Dispose();
        _heartbeat.Dispose();
        _heartbeat.EndLease();
        _feed.Dispose();
        _pool.Dispose();
    }

    /// <summary>
    /// "w" and a grant's id wakes its waiter, "c" is a commit, "e" a lock or session event, and "s" a change of schema. Null
    /// stands for whatever was missed while there was no connection.
    /// </summary>
    private void OnNotification(string? payload)
    {
        if (payload is ['w', .. var id] && long.TryParse(id, CultureInfo.InvariantCulture, out long grant))
        {
            _coordinator.Queue.Wake(grant);
        }
        else if (payload is "c")
        {
            _feed.Signal();
        }
        else
        {
            _heartbeat.RunNow(renews: payload is not "e");
        }
    }
}
