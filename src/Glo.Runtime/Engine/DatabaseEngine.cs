using Glo.Common;
using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>What one program may take of a database.</summary>
internal sealed record SessionLimits(TimeSpan LockTimeout, long TransactionBytes, int Locks = int.MaxValue);

/// <summary>What a program asks of a database as it opens it.</summary>
/// <param name="SchemaText">The program's schema.</param>
/// <param name="Migrations">Its migrations.</param>
/// <param name="IsShared">Whether a newer program may be running beside it, whose indexes it must then leave.</param>
/// <param name="MayChange">Whether it may change the schema. If not, no more of its text is read than the version.</param>
/// <param name="RunsInStages">Whether it calls <see cref="ISchemaChange.AdvanceAsync"/> between migrations.</param>
internal sealed record Admission(
    string SchemaText, IReadOnlyList<MigrationPlan> Migrations, bool IsShared, bool MayChange = true, bool RunsInStages = true);

/// <summary>What all programs share that use one store of tables from this process.</summary>
internal sealed class DatabaseEngine : IDisposable
{
    private readonly TimeProvider _time;

    private DatabaseEngine(ITableStore store, IDatabaseOptions options)
    {
        var logger = options.CreateLogger();
        (Store, _time, Clock) = (store, options.TimeProvider, new ChangeClock(options.TimeProvider));
        (Hub, Followers) = (new WatchHub(store.Feed, logger), new FollowingLocks(store, logger));
    }

    public ITableStore Store { get; }

    public ChangeClock Clock { get; }

    public WatchHub Hub { get; }

    public FollowingLocks Followers { get; }

    /// <summary>Held by one check, compaction or backup at a time.</summary>
    public Lock Maintaining { get; } = new();

    /// <summary>Takes over a store, also if it throws.</summary>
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

    /// <summary>The format for a program. If the schema has to change, it is of use only once that change is committed.</summary>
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
            var change = step is null ? null : await PrepareAsync(step, exclusive, call).ConfigureAwait(false);
            exclusive = change is null ? exclusive : null;
            return (format, change);
        }
        finally
        {
            await call.Close(exclusive).ConfigureAwait(false);
        }
    }

    /// <summary>A transaction that has the database to itself, and so need not mind what other sessions hold.</summary>
    public Transaction BeginAlone(string name, RecordFormat format, IExclusiveAccess exclusive, bool isSchemaChange) =>
        new(Store, new LocalCoordinator(_time).Join(new LockerOptions(name, format.Schema.Describe, TimeSpan.Zero)), format, Clock)
        {
            Exclusive = exclusive,
            IsSchemaChange = isSchemaChange,
        };

    public void Dispose()
    {
        Hub.Dispose();
        Store.Dispose();
    }

    private async ValueTask<SchemaChange> PrepareAsync(SchemaStep step, IExclusiveAccess exclusive, Call call)
    {
        var transaction = BeginAlone("migration", step.To, exclusive, isSchemaChange: true);
        try
        {
            return await SchemaChange.PrepareAsync(this, step, transaction, call).ConfigureAwait(false);
        }
        catch
        {
            await transaction.CloseAsync(call).ConfigureAwait(false);
            throw;
        }
    }
}
