using Glo.Model;

namespace Glo.Engine;

/// <summary>A stage that passes some of its input on.</summary>
internal abstract class SelectingStream(RecordStream input) : RecordStream
{
    private readonly List<StoredRecord> _batch = [];
    private readonly List<bool> _results = [];
    private int _next;
    private int _batchSize;

    public sealed override bool IsDescending => input.IsDescending;

    public sealed override RecordStream KeySource => input.KeySource;

    protected RecordStream Input => input;

    public sealed override async ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call)
    {
        int before = into.Count;
        while (true)
        {
            for (; _next < _batch.Count && into.Count - before < limit; _next++)
            {
                if (_results[_next])
                {
                    into.Add(_batch[_next]);
                }
            }

            if (into.Count > before)
            {
                return true;
            }

            // Batches start small and grow, because the first match may come at once or only after many records.
            _batchSize = Math.Clamp(_batchSize * 4, Math.Min(limit, Batch), Batch);
            _next = 0;
            if (!await input.ReadNextAsync(_batch, call, _batchSize).ConfigureAwait(false))
            {
                return false;
            }

            await EvaluateAsync(_batch, _results, call).ConfigureAwait(false);
        }
    }

    /// <summary>Replaces the results with one for each record: whether it passes.</summary>
    protected abstract ValueTask EvaluateAsync(List<StoredRecord> batch, List<bool> results, Call call);
}

internal sealed class FilterStream(RecordStream input, RecordTables records, Condition condition) : SelectingStream(input)
{
    private readonly BatchEvaluator _evaluator = new(records);
    private Func<bool>? _test;

    public override IEnumerable<string> Plan => Input.Plan.Append($"Filter {condition}");

    public override RecordStream Reverse() => new FilterStream(Input.Reverse(), records, condition);

    public override RecordStream Within(KeyRange keys) => new FilterStream(Input.Within(keys), records, condition);

    protected override ValueTask EvaluateAsync(List<StoredRecord> batch, List<bool> results, Call call)
    {
        _test ??= new ConditionCompiler(_evaluator.Paths).Compile(condition);
        return _evaluator.EvaluateAsync(batch, _test, results, call);
    }
}

/// <summary>Finds a position in a stream that cannot seek, by reading up to it.</summary>
internal sealed class KeyRangeStream(RecordStream input, KeyRange keys) : SelectingStream(input)
{
    public override IEnumerable<string> Plan => Input.Plan;

    protected override ValueTask EvaluateAsync(List<StoredRecord> batch, List<bool> results, Call call)
    {
        results.Clear();
        results.AddRange(batch.Select(record => keys.Contains(KeyOf(record).Span)));
        return default;
    }
}
