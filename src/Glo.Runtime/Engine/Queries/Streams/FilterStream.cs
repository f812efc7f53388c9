using Glo.Common;
using Glo.Model;

namespace Glo.Engine;

/// <summary>A stage that passes some of its input on.</summary>
internal abstract class PrefilterStream(RecordStream input) : RecordStream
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

            // A caller that wants one record may find it at once, or only after many.
            (_next, _batchSize) = (0, Math.Clamp(_batchSize * 4, Math.Min(limit, Batch), Batch));
            _batch.Clear();
            if (!await input.ReadAsync(_batch, _batchSize, call).ConfigureAwait(false))
            {
                return false;
            }

            await EvaluateAsync(_batch, _results, call).ConfigureAwait(false);
        }
    }

    /// <summary>Replaces the verdicts by one for each record.</summary>
    protected abstract ValueTask EvaluateAsync(List<StoredRecord> batch, List<bool> results, Call call);
}

internal sealed class FilterStream : PrefilterStream
{
    private readonly RecordTables _records;
    private readonly Condition _condition;
    private readonly BatchEvaluator _evaluator;
    private Func<bool>? _test;

    public FilterStream(RecordStream input, RecordTables records, Condition condition)
        : base(input) => (_records, _condition, _evaluator) = (records, condition, new BatchEvaluator(records));

    public override IEnumerable<string> Plan => Input.Plan.Append($"Filter {_condition}");

    public override RecordStream Reverse() => new FilterStream(Input.Reverse(), _records, _condition);

    public override RecordStream Within(KeyRange keys) => new FilterStream(Input.Within(keys), _records, _condition);

    protected override ValueTask EvaluateAsync(List<StoredRecord> batch, List<bool> results, Call call) =>
        _evaluator.EvaluateAsync(batch, _test ??= new ConditionCompiler(_evaluator.Paths).Compile(_condition), results, call);
}

/// <summary>Finds a position in a stream that cannot seek, by reading up to it.</summary>
internal sealed class KeyRangeStream(RecordStream input, KeyRange keys) : PrefilterStream(input)
{
    public override IEnumerable<string> Plan => Input.Plan;

    protected override ValueTask EvaluateAsync(List<StoredRecord> batch, List<bool> results, Call call)
    {
        results.Clear();
        results.AddRange(batch.Select(record => keys.Contains(KeyOf(record).Span)));
        return default;
    }
}
