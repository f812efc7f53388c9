using Glo.Common;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>A change of schema in a transaction that has the database to itself.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "Whoever takes New disposes it.")]
internal sealed class SchemaChange : ISchemaChange
{
    private readonly DatabaseEngine _engine;
    private readonly SchemaStep _step;
    private readonly Transaction _transaction;
    private readonly RecordFormat[] _stages;
    private readonly LocalConnection _connection;
    private int _stage;

    private SchemaChange(DatabaseEngine engine, SchemaStep step, Transaction transaction)
    {
        (_engine, _step, _transaction, _stages) = (engine, step, transaction, [.. step.EarlierStages, step.To]);
        transaction.Use(_stages[0]);
        _connection = new LocalConnection(engine, transaction, formats: null);
    }

    public IReadOnlyList<string> Migrations => _step.Migrations;

    public DatabaseSchema? OldSchema => _step.From?.Schema;

    public IReadOnlyList<CatalogEntry> Stages => Array.ConvertAll(_stages, stage => stage.Entry);

    public IConnection New => _connection;

    /// <summary>The schema that the connection has now.</summary>
    public DatabaseSchema Schema => _stages[_stage].Schema;

    public bool IsAtLastStage => _stage == _stages.Length - 1;

    /// <summary>Brings the tables to the first stage. The result owns the transaction.</summary>
    public static async ValueTask<SchemaChange> PrepareAsync(
        DatabaseEngine engine, SchemaStep step, Transaction transaction, Call call)
    {
        var change = new SchemaChange(engine, step, transaction);
        step.WriteCatalog(transaction.Overlay);
        if (step.From is null)
        {
            await Restore.EnsureNoneUnfinishedAsync(engine.Store, call).ConfigureAwait(false);
        }
        else
        {
            await new Restructuring(transaction, step.From, change._stages[0], step.Predecessors).RunAsync(call)
                .ConfigureAwait(false);
        }

        return change;
    }

    public IReadConnection OpenOld() => Call.Result(SnapshotReads.OpenAsync(_engine.Store, _step.From!, Call.Blocking));

    public async ValueTask DeleteOrphansAsync(Call call)
    {
        // That each dependent has one owner need only hold at the end, as a later migration may be there to see to it.
        List<ObjId> adopted = [.. _transaction.Adopted];
        _transaction.Adopted.Clear();
        var ownership = new Ownership(_transaction, new DeleteOperation(_transaction, new RecordEditor(_transaction)));
        await ownership.SettleAsync(new WriteEffects(), call).ConfigureAwait(false);
        _transaction.Released.Clear();
        _transaction.Adopted.AddRange(adopted);
        _transaction.Reader.Release();
    }

    public async ValueTask AdvanceAsync(Call call)
    {
        var (from, to) = (_stages[_stage], _stages[_stage + 1]);
        if (from.Entry != to.Entry)
        {
            var adopted = _transaction.Adopted.FindAll(id => to.Schema.HasObjectsOf(id.ClassId));
            await new Restructuring(_transaction, from, to, predecessors: null).RunAsync(call).ConfigureAwait(false);
            _transaction.Adopted.AddRange(adopted);
        }

        _connection.Use(to);
        _stage++;
    }
}
