using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Protocol;

/// <summary>Makes a query of its message, and refuses one that the engine could not rely on.</summary>
internal sealed class QueryReader
{
    public const int MaxSteps = 256, MaxColumns = 1024;

    private readonly NodeReader _trees;

    public QueryReader(DatabaseSchema schema, Rpc.Query? query, bool isReport = false, NodeReader.Budget? budget = null)
    {
        Wire.Require(query is not null, "it has no query");
        var root = PathReader.ClassOf(query.ClassId, schema);
        _trees = new NodeReader(schema, root, budget ?? new());
        var index = query.Index is null ? null : ConstantReader.IndexOf(query.Index, schema);
        Wire.Require(index is null || root.IsA(index.Class), "its index is of another class");
        var filter = query.Filter is null ? null : ConstantReader.FilterOf(query.Filter, index);
        EnsureFewSteps(query.Steps.Count);
        Query = new Query(root) { Index = index, Filter = filter, Steps = [.. query.Steps.Select(_trees.StepOf)] };
        bool isOfObjects = !Query.Steps.Any(step => step is ExpandStep or GroupStep or DefaultIfEmptyStep);
        Wire.Require(isReport || isOfObjects, "a query for objects expands or groups");
    }

    public Query Query { get; }

    public static void EnsureFewSteps(int count)
    {
        if (count > MaxSteps)
        {
            throw new LimitExceededException($"A query on a server may have at most {MaxSteps} operators. Join some of them.");
        }
    }

    public static Report ReportOf(Rpc.Report report, DatabaseSchema schema)
    {
        if (report.Columns.Count > MaxColumns)
        {
            throw new LimitExceededException($"A query on a server may select at most {MaxColumns} values. Select fewer.");
        }

        var reader = new QueryReader(schema, report.Query, isReport: true);
        List<Operand> columns = [.. report.Columns.Select(reader._trees.ValueOf)];
        bool areValues = columns.Count > 0 && !columns.Exists(column => column.Type.IsLazyCollection);
        return areValues ? new Report(reader.Query, columns) : throw Wire.Invalid("a report has no column, or a lazy one");
    }

    public static BulkChange ChangeOf(Rpc.BulkChange change, DatabaseSchema schema)
    {
        Wire.Require(change.Assignments.Count <= MaxColumns, "it has too many assignments");
        var reader = new QueryReader(schema, change.Query);
        return new BulkChange(reader.Query, [.. change.Assignments.Select(reader.AssignmentOf)]);
    }

    public Aggregation AggregationOf(Rpc.Aggregate question) =>
        (question.Function is >= 0 and <= Rpc.Aggregate.Types.Function.Max
            ? Aggregation.Of((Aggregate)question.Function, _trees.PathOf(question.Path))
            : null) ?? throw Wire.Invalid("its aggregate does not fit its path");

    public CursorMove MoveOf(Rpc.Move move) => move.ToCase switch
    {
        Rpc.Move.ToOneofCase.After => new StepMove(move.After.Memory, Backwards: false),
        Rpc.Move.ToOneofCase.Before => new StepMove(move.Before.Memory, Backwards: true),
        Rpc.Move.ToOneofCase.Position when move.Position >= 0 => new PositionMove(move.Position),
        Rpc.Move.ToOneofCase.Nearest when Query.Index is { } index => new NearestMove(ConstantReader.KeyOf(move.Nearest, index)),
        Rpc.Move.ToOneofCase.Object => new ObjectMove(new ObjId(move.Object)),
        _ => throw Wire.Invalid("a cursor cannot move so"),
    };

    private Assignment AssignmentOf(Rpc.Assignment message)
    {
        var target = _trees.PathOf(message.Target);
        Wire.Require(Assignment.CanSet(target), "it sets what is no value in the object's record");
        Wire.Require(!message.HasStored || ConstantReader.IsValueOf(target.Type, message.Stored.Span), "a value does not fit");
        return new(
            target, message.HasStored ? new Literal(target.Type, message.Stored.ToByteArray()) : _trees.ValueOf(message.Value));
    }
}
