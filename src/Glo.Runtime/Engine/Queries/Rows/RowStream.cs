namespace Glo.Engine;

/// <summary>
/// The outer rows that a sequence is run for, all at once. Its rows come in their order, and those of one are a partition. Sorts,
/// groups and windows apply within each. A whole query has a single partition.
/// </summary>
internal sealed class Partitions
{
    private readonly SelectionVector _buffer = new();

    public Batch Outer { get; set; } = Frame.Unit;

    /// <summary>The outer rows whose collection is null, ascending.</summary>
    public List<int> WithoutCollection { get; } = [];

    /// <summary>The partition of each row, valid until the next call.</summary>
    public ReadOnlyMemory<int> Of(Batch batch) => batch.Frame.RowsIn(Outer.Frame, batch.Rows, _buffer);

    /// <summary>A frame for rows that each belong to an outer row directly.</summary>
    public Frame NewFrame(int[] scopes, Model.Column[] columns, int[] partitions) =>
        new(scopes, columns) { Outer = Outer.Frame, Parents = partitions };
}

/// <summary>A stage whose rows are values of variables, rather than records.</summary>
internal abstract class RowStream(RowStream? input)
{
    public const int BatchSize = RecordStream.BatchSize;

    /// <summary>A line for each stage up to this one.</summary>
    public IEnumerable<string> Plan => (input?.Plan ?? []).Concat(Description);

    protected abstract IEnumerable<string> Description { get; }

    protected RowStream Input => input!;

    /// <summary>At least one row, or the end. The limit is a hint.</summary>
    public abstract ValueTask<Batch> ReadAsync(int limit, Call call);

    /// <summary>Starts over, for other outer rows.</summary>
    public virtual void Restart() => input?.Restart();

    /// <summary>Says that no more rows of a partition are needed. Some may still come.</summary>
    public virtual void Abandon(int partition) => input?.Abandon(partition);
}

/// <summary>The results of a query for objects.</summary>
internal sealed class ObjectRows(Model.Query query, int scope, QueryRun run) : RowStream(null)
{
    private RecordStream? _records;
    private RecordFrame? _frame;

    protected override IEnumerable<string> Description => _records?.Plan ?? [$"All of {query.Class}"];

    public async ValueTask<RecordStream> PlanAsync(Call call) =>
        _records ??= await Planner.PlanAsync(run, query, Purpose.Read, call).ConfigureAwait(false);

    public override async ValueTask<Batch> ReadAsync(int limit, Call call)
    {
        var records = await PlanAsync(call).ConfigureAwait(false);

        // The query's own stages know the object as the variable 0, and use the same frame again.
        _frame?.Scope = 0;
        var batch = await records.ReadBatchAsync(limit, call).ConfigureAwait(false);
        _frame = (RecordFrame?)batch.Frame;
        _frame?.Scope = scope;
        return batch;
    }

    public override void Restart() => _records = null;
}
