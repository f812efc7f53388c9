using Glo.Model;

namespace Glo.Engine;

/// <summary>Evaluates an aggregation's filter and value for batches, and hands the values to an accumulator.</summary>
internal sealed class Aggregator(Aggregation aggregation, Compiler compiler)
{
    private readonly TestNode? _filter = aggregation.Filter is null ? null : compiler.Compile(aggregation.Filter);
    private readonly ValueNode _value = compiler.Compile(aggregation.Value);
    private readonly SelectionVector _groups = new();

    public Accumulator NewAccumulator() => Accumulator.For(aggregation, _value.Result);

    public async ValueTask AddAsync(Batch batch, ReadOnlyMemory<int> groups, Accumulator into, Call call)
    {
        var counted = _filter is null ? batch : await _filter.FilterAsync(batch, call).ConfigureAwait(false);
        var values = await _value.EvaluateAsync(counted, call).ConfigureAwait(false);
        into.Add(values, counted.Count == batch.Count ? groups.Span : GroupsOf(counted.Rows.Span, batch.Rows.Span, groups.Span));
    }

    private Span<int> GroupsOf(ReadOnlySpan<int> some, ReadOnlySpan<int> all, ReadOnlySpan<int> groups)
    {
        var found = _groups.Room(some.Length);
        for (int i = 0, next = 0; next < some.Length; i++)
        {
            found[next] = groups[i];
            next += all[i] == some[next] ? 1 : 0;
        }

        return found;
    }
}

/// <summary>Runs a sequence for a batch of rows, and aggregates each row's partition.</summary>
internal sealed class SubqueryNode(Pipeline pipeline, Aggregator aggregator, Subquery subquery) : ValueNode(subquery.Type)
{
    private readonly SelectionVector _rows = new(), _groups = new();
    private bool[] _hasRow = [];

    private bool WantsOnlyFirst => subquery.Aggregation is { Function: Aggregate.First, Filter: null };

    public override async ValueTask<Column> EvaluateAsync(Batch batch, Call call)
    {
        var accumulator = aggregator.NewAccumulator();
        accumulator.Grow(batch.Count);
        _hasRow = new bool[batch.Count];
        pipeline.Start(batch);
        int unanswered = batch.Count;
        while (unanswered > 0
            && await pipeline.Last.ReadAsync(RowStream.BatchSize, call).ConfigureAwait(false) is { IsEnd: false } rows)
        {
            var (counted, groups) = Assign(rows, batch.Rows.Span);
            await aggregator.AddAsync(counted, groups, accumulator, call).ConfigureAwait(false);
            if (WantsOnlyFirst && groups.Length > 0)
            {
                unanswered -= groups.Length;
                pipeline.Last.Abandon(batch.Rows.Span[groups.Span[^1]]);
            }
        }

        Result.Gather(accumulator.Finish(), SelectionVector.All(batch.Count).Span);
        ApplyEmptiness(batch.Rows.Span);
        return Result;
    }

    /// <summary>The rows that count, each with the position of its partition among the outer rows.</summary>
    private (Batch Rows, ReadOnlyMemory<int> Groups) Assign(Batch rows, ReadOnlySpan<int> outer)
    {
        var partitions = pipeline.Partitions.Of(rows).Span;
        Span<int> counted = _rows.Room(rows.Count), groups = _groups.Room(rows.Count);
        int group = outer.BinarySearch(partitions[0]), count = 0;
        bool wantsOnlyFirst = WantsOnlyFirst;
        for (int i = 0; i < partitions.Length; i++)
        {
            while (outer[group] < partitions[i])
            {
                group++;
            }

            (counted[count], groups[count]) = (rows.Rows.Span[i], group);
            count += wantsOnlyFirst && _hasRow[group] ? 0 : 1;
            _hasRow[group] = true;
        }

        return (rows with { Rows = _rows.First(count) }, _groups.First(count));
    }

    private void ApplyEmptiness(ReadOnlySpan<int> outer)
    {
        for (int i = 0; i < outer.Length; i++)
        {
            if (_hasRow[i])
            {
                continue;
            }

            if (pipeline.Partitions.WithoutCollection.BinarySearch(outer[i]) >= 0)
            {
                Result.SetNull(i);
            }
            else if (subquery.IfEmpty != Fault.None)
            {
                throw subquery.IfEmpty.ToException(subquery.IfEmpty switch
                {
                    Fault.KeyNotFound => $"The query asks {subquery.Rows} for a key that it lacks. Test with ContainsKey first.",
                    Fault.InvalidOperation => $"The query takes the {subquery}, which is empty for some of the data. "
                        + "Test with Any first, or cast the value to a nullable type, or use an OrDefault form.",
                    _ => $"The query asks {subquery.Rows} for a position that it lacks. Test its length first.",
                });
            }
        }
    }
}
