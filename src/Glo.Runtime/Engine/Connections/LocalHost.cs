using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>The database's logic for one program, running in this process. Disposing it closes the engine.</summary>
internal sealed class LocalHost(DatabaseEngine engine, ProgramFormat formats, SessionLimits limits) : IDatabaseHost, IWatches
{
    public ITableStore Store => engine.Store;

    public DatabaseIdentity Identity => Store.Identity;

    public DatabaseSchema Schema => formats.Schema;

    public IWatches Watches => this;

    /// <summary>Opens a store for one program, or without a program, for a tool that uses the stored schema.</summary>
    public static (IDatabaseHost Host, ISchemaChange? Change) Open(
        ITableStore store, ProgramSchema? program, IDatabaseOptions options, bool isShared, Call call)
    {
        var engine = DatabaseEngine.Start(store, options);
        try
        {
            var (format, change) = program is null
                ? (Call.Result(Catalog.ReadAsync(store, Call.Blocking)).FormatOf(layout: null), null)
                : engine.AdmitAsync(new Admission(program.Text, program.Migrations, isShared), call)
                    .AsTask().GetAwaiter().GetResult();
            options.CreateLogger().NoteKeptIndexes(format.ForSessions.Schema, format.Schema);
            var limits = new SessionLimits(options.LockTimeout, options.TransactionLimit);
            return (new LocalHost(engine, new ProgramFormat(store, format), limits), change);
        }
        catch
        {
            engine.Dispose();
            throw;
        }
    }

    public IConnection Connect(string sessionName)
    {
        var format = formats.Current();
        var locker = Store.Coordinator.Join(new LockerOptions(sessionName, Schema.Describe, limits.LockTimeout, limits.Locks));
        var transaction = new Transaction(Store, locker, format, engine.Clock) { Limit = limits.TransactionBytes };
        return new LocalConnection(engine, transaction, formats);
    }

    public ValueTask<IReadConnection> OpenSnapshotAsync(Call call) => SnapshotReads.OpenAsync(Store, ForSessions(), call);

    public ValueTask<IReadOnlyList<LockInfo>> ListLocksAsync(Call call) => Store.Coordinator.ListLocksAsync(call);

    public ValueTask<IDisposable> WatchAsync(Query query, Action<ObjChange> sink, Call call) =>
        engine.Hub.AddAsync(Watcher.For(query), ForSessions, sink, call);

    public ValueTask<IDisposable> WatchAsync(GraphScope? scope, Action<ObjChange> sink, Call call) =>
        engine.Hub.AddAsync(scope is null ? new DatabaseWatcher() : new GraphWatcher(scope.Value), ForSessions, sink, call);

    public IDisposable WatchLocks(Action<LockChange> sink) => Store.Coordinator.ObserveLocks(sink);

    public IDisposable WatchSessions(Action<SessionChange> sink) => Store.Coordinator.ObserveSessions(sink);

    public ValueTask<IdBlock> ReserveIdsAsync(int count, Call call) => Store.ReserveIdsAsync(count, call);

    public void ReturnIds(IdBlock unused) => Store.ReturnIds(unused);

    public ValueTask<bool> WasCommittedAsync(Guid commitId, Call call) => Store.WasCommittedAsync(commitId, call);

    public void Check(ProgressMeter meter)
    {
        lock (engine.Maintaining)
        {
            Store.Maintenance.Check(meter);
            var format = formats.Current();
            using var reader = Store.OpenReader();
            reader.Expect(format.Epoch);
            reader.Pin();
            new RecordCheck(new RecordTables(reader, format), meter).Run();
        }
    }

    public void Compact(bool reindexes, ProgressMeter meter)
    {
        lock (engine.Maintaining)
        {
            // No schema change may commit between reading the format and rebuilding its indexes.
            using var exclusive = reindexes ? Call.Result(Store.ExcludeWritersAsync(Call.Blocking)) : null;
            Action<TableSet, ITableSink> fill = reindexes
                ? new IndexBuilder(formats.Current(), meter).Rebuild
                : (tables, sink) => tables.CopyTo(sink, tables.Tables, meter);
            Store.Maintenance.Rewrite(fill, meter);
        }
    }

    public void Backup(string path, bool keepsKey, GloKey? otherKey, ProgressMeter meter)
    {
        lock (engine.Maintaining)
        {
            Store.Maintenance.Backup(path, keepsKey, otherKey, meter);
        }
    }

    public void Dispose() => engine.Dispose();

    private RecordFormat ForSessions() => formats.Current().ForSessions;
}
