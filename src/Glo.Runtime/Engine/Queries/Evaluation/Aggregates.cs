using System.Numerics;
using Glo.Model;

namespace Glo.Engine;

/// <summary>Computes one value from a query's records. As in LINQ, nulls are ignored.</summary>
internal static class Aggregates
{
    public static ValueTask<Literal> ComputeAsync(
        RecordTables records, Query query, Aggregate aggregate, MemberPath path, Call call) =>
        aggregate == Aggregate.Sum
            ? SumAsync(records, query, path, call)
            : FirstAsync(records, query, new OrderKey(path, Descending: aggregate == Aggregate.Max), call);

    /// <summary>Min and Max run as a sorted query, so that an index can answer from its first entry.</summary>
    private static async ValueTask<Literal> FirstAsync(RecordTables records, Query query, OrderKey order, Call call)
    {
        var hasValue = new Comparison(order.Path, Relation.Greater, Literal.Null) { IsTotal = true };
        query = query.Then(new WhereStep(hasValue)).Then(new OrderStep([order])).Then(new TakeStep(1));
        var stream = await Planner.PlanAsync(records, query, Purpose.Read, call).ConfigureAwait(false);
        var first = await stream.ReadAllAsync(call).ConfigureAwait(false);
        var evaluator = new BatchEvaluator(records);
        List<Literal> values = [];
        await evaluator.EvaluateAsync(first, () => PathReader.ToLiteral(evaluator.Paths.Read(order.Path)), values, call)
            .ConfigureAwait(false);
        return values.FirstOrDefault() ?? Literal.Null;
    }

    /// <summary>In the query's order, because the sum of floating-point numbers depends on it.</summary>
    private static async ValueTask<Literal> SumAsync(RecordTables records, Query query, MemberPath path, Call call)
    {
        var stream = await Planner.PlanAsync(records, query, Purpose.Read, call).ConfigureAwait(false);
        var evaluator = new BatchEvaluator(records);
        BigInteger integers = 0;
        double floats = 0;
        decimal decimals = 0;
        List<Located> values = [];
        List<StoredRecord> batch = [];
        while (await stream.ReadNextAsync(batch, call).ConfigureAwait(false))
        {
            await evaluator.EvaluateAsync(batch, () => evaluator.Paths.Read(path), values, call).ConfigureAwait(false);
            foreach (var value in values)
            {
                var reader = value.Reader;
                switch (value.Type)
                {
                    case { IsInteger: true, Kind: var kind }:
                        integers += Numbers.ReadInteger(ref reader, kind);
                        break;
                    case { IsFloatingPoint: true, Kind: var kind }:
                        floats += Numbers.ReadFloatingPoint(ref reader, kind);
                        break;
                    case { Kind: TypeKind.Decimal }:
                        decimals += reader.ReadDecimal();
                        break;
                }
            }
        }

        var type = path.Type.NonNullable;
        return Literal.Of(type.IsInteger ? integers : type.IsFloatingPoint ? floats : (object)decimals)!;
    }
}
