using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>A schema change, in a transaction with exclusive access.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "Whoever takes New disposes it.")]
internal sealed class SchemaChange(DatabaseEngine engine, SchemaStep step, Transaction transaction) : ISchemaChange
{
    private readonly RecordFormat[] _stages = [.. step.EarlierStages, step.To];
    private readonly LocalConnection _connection = new(engine, transaction, formats: null);
    private int _stage;

    public IReadOnlyList<string> Migrations => step.Migrations;

    public DatabaseSchema? OldSchema => step.From?.Schema;

    public IReadOnlyList<CatalogEntry> Stages => Array.ConvertAll(_stages, stage => stage.Entry);

    public IConnection New => _connection;

    /// <summary>The schema that the connection has now.</summary>
    public DatabaseSchema Schema => _stages[_stage].Schema;

    public bool IsAtLastStage => _stage == _stages.Length - 1;

    /// <summary>Converts the tables to the first stage. The result owns the exclusive access.</summary>
    public static async ValueTask<SchemaChange> PrepareAsync(
        DatabaseEngine engine, SchemaStep step, IExclusiveAccess exclusive, Call call)
    {
        var first = step.EarlierStages.FirstOrDefault(step.To);
        var transaction = engine.BeginExclusive("migration", step.To, exclusive, isSchemaChange: true);
        try
        {
            transaction.Use(first);
            var change = new SchemaChange(engine, step, transaction);
            step.WriteCatalog(transaction.Overlay);
            var preparing = step.From is null
                ? Restore.EnsureNoneUnfinishedAsync(engine.Store, call)
                : new Restructuring(transaction, step.From, first, step.Predecessors).RunAsync(call);
            await preparing.ConfigureAwait(false);
            return change;
        }
        catch
        {
            await transaction.CloseAsync(call).ConfigureAwait(false);
            throw;
        }
    }

    public IReadConnection OpenOld() => Call.Result(SnapshotReads.OpenAsync(engine.Store, step.From!, Call.Blocking));

    public async ValueTask DeleteOrphansAsync(Call call)
    {
        // The check for second owners waits for the commit, because a later migration may remove them.
        List<ObjId> adopted = [.. transaction.Adopted];
        transaction.Adopted.Clear();
        await Ownership.For(transaction, new RecordEditor(transaction)).SettleAsync(new(), call).ConfigureAwait(false);
        transaction.Released.Clear();
        transaction.Adopted.AddRange(adopted);
        transaction.Reader.Release();
    }

    public async ValueTask AdvanceAsync(Call call)
    {
        var (from, to) = (_stages[_stage], _stages[_stage + 1]);
        if (from.Entry != to.Entry)
        {
            var adopted = transaction.Adopted.FindAll(id => to.Schema.HasObjectsOf(id.ClassId));
            await new Restructuring(transaction, from, to, predecessors: null).RunAsync(call).ConfigureAwait(false);
            transaction.Adopted.AddRange(adopted);
        }

        _connection.Use(to);
        _stage++;
    }
}
