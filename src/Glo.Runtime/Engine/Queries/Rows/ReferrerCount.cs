using Glo.Model;

namespace Glo.Engine;

/// <summary>Answers <c>Any</c> and <c>Count</c> of the objects that refer to one from the reference's index alone.</summary>
internal sealed class ReferrerCount(IndexSchema index, ValueNode target, ValueNode general, RecordTables records)
    : ValueNode(general.Type)
{
    private readonly ByteWriter _key = new(32);

    /// <summary>Keeps the general node for any other subquery, and where each count would be a round trip.</summary>
    public static ValueNode Replace(ValueNode general, Subquery subquery, Compiler compiler)
    {
        if (compiler.Run.Records.Tables.IsRemote || subquery.IfEmpty != Fault.None
            || subquery.Aggregation is not { Function: Aggregate.First or Aggregate.Count, Filter: null }
            || subquery.Aggregation.Value is not Literal { Type.Kind: TypeKind.Bool, Bytes: [1] }
            || subquery.Rows.Source is not ObjectSource { Query.Steps: [] } source
            || JoinPlan.Of(source, subquery.Rows.Steps) is not { Shared: [], Rest: [], Keys: [var key], IndexedKey: { } path }
            || !path.Type.IsReference || !key.Right.Type.IsReference)
        {
            return general;
        }

        var referrers = source.Query.Class;
        var index = referrers.Indexes.FirstOrDefault(
            index => index.Class == referrers && !index.IsMultiValued && Constraint.Leads(path, 0, index.Parts[0].Path));
        return index is null || referrers.UnknownSubclasses is not []
            ? general
            : new ReferrerCount(index, compiler.Compile(key.Right), general, compiler.Run.Records);
    }

    public override async ValueTask<Column> EvaluateAsync(Batch batch, Call call)
    {
        var targets = await target.EvaluateAsync(batch, call).ConfigureAwait(false);
        if (targets.HasNulls)
        {
            return await general.EvaluateAsync(batch, call).ConfigureAwait(false);
        }

        Result.Reset(batch.Count);
        for (int i = 0; i < batch.Count; i++)
        {
            _key.Clear();
            targets.WriteKey(i, false, _key);
            Set(i, await records.Tables.CountAsync(index.Usable.Table, KeyRange.StartingWith(_key.Written), call)
                .ConfigureAwait(false));
        }

        return Result;
    }

    private void Set(int row, long count)
    {
        if (Result is Column<long> counts)
        {
            counts.Values[row] = count;
        }
        else if (count > 0)
        {
            ((Column<bool>)Result).Values[row] = true;
        }
        else
        {
            Result.SetNull(row);
        }
    }
}
