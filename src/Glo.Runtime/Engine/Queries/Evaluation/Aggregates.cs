using System.Numerics;
using Glo.Common;
using Glo.Model;

namespace Glo.Engine;

/// <summary>Computes one value from a query's records. As in LINQ, nulls are passed over.</summary>
internal static class Aggregates
{
    public static ValueTask<Literal> ComputeAsync(
        RecordTables records, Query query, Aggregate aggregate, MemberPath path, Call call) =>
        aggregate == Aggregate.Sum
            ? SumAsync(records, query, path, call)
            : FirstAsync(records, query, new OrderKey(path, Descending: aggregate == Aggregate.Max), call);

    /// <summary>Put as a query, so that an index answers it from its first entry.</summary>
    private static async ValueTask<Literal> FirstAsync(RecordTables records, Query query, OrderKey order, Call call)
    {
        var hasValue = new Comparison(order.Path, Relation.Greater, Literal.Null) { IsTotal = true };
        query = query.Then(new WhereStep(hasValue)).Then(new OrderStep([order])).Then(new TakeStep(1));
        var first = await (await Planner.PlanAsync(records, query, Purpose.Read, call).ConfigureAwait(false))
            .ReadAllAsync(call).ConfigureAwait(false);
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
        var total = default(Total);
        List<Located> values = [];
        for (List<StoredRecord> batch = [];
            await stream.ReadAsync(batch, RecordStream.Batch, call).ConfigureAwait(false);
            batch.Clear())
        {
            await evaluator.EvaluateAsync(batch, () => evaluator.Paths.Read(path), values, call).ConfigureAwait(false);
            foreach (var value in values)
            {
                total.Add(value);
            }
        }

        var type = path.Type.NonNullable;
        return Literal.Of(type.IsInteger ? total.Integer : type.IsFloatingPoint ? total.Floating : (object)total.Decimal)!;
    }

    private struct Total
    {
        public BigInteger Integer;
        public double Floating;
        public decimal Decimal;

        public void Add(Located value)
        {
            var reader = value.Reader;
            switch (value.Type)
            {
                case { IsInteger: true, Kind: var kind }:
                    Integer += Numbers.ReadInteger(ref reader, kind);
                    break;
                case { IsFloatingPoint: true, Kind: var kind }:
                    Floating += Numbers.ReadFloatingPoint(ref reader, kind);
                    break;
                case { Kind: TypeKind.Decimal }:
                    Decimal += ScalarFormat.ReadDecimal(ref reader);
                    break;
            }
        }
    }
}
