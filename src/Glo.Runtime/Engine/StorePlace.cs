using Glo.Connections;
using Glo.Model;
using Glo.Storage;
using Glo.Tables;
using Glo.Threading;

namespace Glo.Engine;

/// <summary>A place that has tables, so that the database's logic runs in this process.</summary>
internal abstract class StorePlace : IDatabasePlace
{
    /// <summary>Whether other processes may use it at the same time.</summary>
    public abstract bool IsShared { get; }

    public abstract DatabaseAddress Address { get; }

    /// <exception cref="GloException">There is no store, and none is to be made.</exception>
    public abstract ITableStore OpenStore(GloOptions options, bool creates);

    public (IDatabaseHost Host, ISchemaChange? Change) Open(string? schemaText, GloOptions options, Call call) =>
        LocalHost.Open(OpenStore(options, creates: schemaText is not null), schemaText, options, IsShared, call);

    public IRestore BeginRestore(RestorePlan plan, GloOptions options)
    {
        var engine = DatabaseEngine.Start(OpenStore(options, creates: true), options);
        try
        {
            return new OwningRestore(Call.Result(Restore.BeginAsync(engine, plan, Call.Blocking)), engine);
        }
        catch
        {
            engine.Dispose();
            throw;
        }
    }

    private sealed class OwningRestore(Restore restore, DatabaseEngine engine) : IRestore
    {
        public ValueTask AddAsync(WriteBatch batch, Call call) => restore.AddAsync(batch, call);

        public ValueTask FinishAsync(Call call) => restore.FinishAsync(call);

        public void Dispose()
        {
            restore.Dispose();
            engine.Dispose();
        }
    }
}

internal sealed class FolderPlace(IFolder folder, StoreOptions? storeOptions = null) : StorePlace
{
    public IFolder Folder => folder;

    public override bool IsShared => false;

    public override DatabaseAddress Address => new(Path.GetFileName(Path.TrimEndingDirectorySeparator(folder.Path)));

    public override ITableStore OpenStore(GloOptions options, bool creates) => !creates && !StoreFiles.Inspect(folder)
        ? throw new GloException($"There is no database in '{folder.Path}'. Give the folder that holds {StoreFiles.DataName}.")
        : EmbeddedStore.Open(folder, (storeOptions ?? new StoreOptions { CacheBytes = options.CacheSize }) with
        {
            LockTimeout = options.LockTimeout,
            Time = options.TimeProvider,
            Logger = options.CreateLogger(),
            Key = options.Key,
        });
}
