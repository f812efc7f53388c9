using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>The limits on one program's sessions.</summary>
internal sealed record SessionLimits(TimeSpan LockTimeout, long TransactionBytes, int Locks = int.MaxValue);

/// <summary>What a program asks of a database as it opens it.</summary>
/// <param name="SchemaText">The program's schema.</param>
/// <param name="Migrations">Its migrations.</param>
/// <param name="IsShared">Whether a newer program may be running beside it, whose indexes must then be kept.</param>
/// <param name="MayChange">Whether it may change the schema. If not, no more of its text is read than the version.</param>
/// <param name="RunsInStages">Whether it calls <see cref="ISchemaChange.AdvanceAsync"/> between migrations.</param>
internal sealed record Admission(
    string SchemaText, IReadOnlyList<MigrationPlan> Migrations, bool IsShared, bool MayChange = true, bool RunsInStages = true);

/// <summary>The state shared by all programs that use one table store from this process.</summary>
internal sealed class DatabaseEngine : IDisposable
{
    private readonly TimeProvider _time;

    private DatabaseEngine(ITableStore store, IDatabaseOptions options)
    {
        var logger = options.CreateLogger();
        _time = options.TimeProvider;
        Store = store;
        Clock = new ChangeClock(_time);
        Hub = new WatchHub(store.Feed, logger);
        Followers = new FollowingLocks(store, logger);
    }

    public ITableStore Store { get; }

    public ChangeClock Clock { get; }

    public WatchHub Hub { get; }

    public FollowingLocks Followers { get; }

    /// <summary>Held by one check, compaction or backup at a time.</summary>
    public Lock Maintaining { get; } = new();

    /// <summary>Takes ownership of the store, even if this throws.</summary>
    public static DatabaseEngine Start(ITableStore store, IDatabaseOptions options)
    {
        var engine = new DatabaseEngine(store, options);
        try
        {
            Call.Finish(BlobTables.SweepAbandonedAsync(store, Call.Blocking));
            return engine;
        }
        catch
        {
            engine.Dispose();
            throw;
        }
    }

    /// <summary>The format for a program. If a schema change is returned too, the format is valid once that commits.</summary>
    public async ValueTask<(RecordFormat Format, SchemaChange? Change)> AdmitAsync(Admission program, Call call)
    {
        var (format, step) = (await Catalog.ReadAsync(Store, call).ConfigureAwait(false)).Admit(program);
        if (step is null)
        {
            return (format, null);
        }

        var exclusive = await Store.ExcludeWritersAsync(call).ConfigureAwait(false);
        try
        {
            // Another program may have made the change meanwhile.
            (format, step) = (await Catalog.ReadAsync(Store, call).ConfigureAwait(false)).Admit(program);
            var change = step is null ? null : await SchemaChange.PrepareAsync(this, step, exclusive, call).ConfigureAwait(false);
            exclusive = change is null ? exclusive : null;
            return (format, change);
        }
        finally
        {
            await call.Close(exclusive).ConfigureAwait(false);
        }
    }

    /// <summary>A transaction with exclusive access, which therefore ignores other sessions' locks.</summary>
    public Transaction BeginExclusive(string name, RecordFormat format, IExclusiveAccess exclusive, bool isSchemaChange)
    {
        var locker = new LocalCoordinator(_time).Join(new LockerOptions(name, format.Schema.Describe, TimeSpan.Zero));
        return new Transaction(Store, locker, format, Clock) { Exclusive = exclusive, IsSchemaChange = isSchemaChange };
    }

    public void Dispose()
    {
        Hub.Dispose();
        Store.Dispose();
    }
}
