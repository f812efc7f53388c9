using Glo.LowerSeam;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>A back end that has tables, so that the database's logic runs in this process.</summary>
internal abstract class StoreBackend : IBackend
{
    /// <summary>Whether other processes may use it at the same time.</summary>
    public abstract bool IsShared { get; }

    public abstract DatabaseAddress Address { get; }

    /// <exception cref="GloException">There is no store, and none is to be made.</exception>
    public abstract ITableStore OpenStore(IDatabaseOptions options, bool creates);

    public (IDatabaseHost Host, ISchemaChange? Change) Open(ProgramSchema? program, IDatabaseOptions options, Call call) =>
        LocalHost.Open(OpenStore(options, creates: program is not null), program, options, IsShared, call);

    public IRestore BeginRestore(RestorePlan plan, IDatabaseOptions options)
    {
        var engine = DatabaseEngine.Start(OpenStore(options, creates: true), options);
        try
        {
            var restore = Call.Result(Restore.BeginAsync(engine, plan, Call.Blocking));
            restore.OwnsEngine = true;
            return restore;
        }
        catch
        {
            engine.Dispose();
            throw;
        }
    }
}
