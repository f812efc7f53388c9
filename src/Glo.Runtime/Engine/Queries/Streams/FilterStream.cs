using Glo.Model;

namespace Glo.Engine;

/// <summary>A stage that passes some of its input on.</summary>
internal abstract class SelectingStream(RecordStream input) : RecordStream
{
    private Batch _passed;
    private int _batchSize;
    private Filter? _filter;

    public sealed override bool IsDescending => input.IsDescending;

    public sealed override RecordStream KeySource => input.KeySource;

    public sealed override QueryRun Run => input.Run;

    protected RecordStream Input => input;

    public sealed override async ValueTask<Batch> ReadBatchAsync(int limit, Call call)
    {
        _filter ??= new Filter(NewTest());
        while (_passed.Count == 0)
        {
            if (_filter.Untested.Count > 0)
            {
                _passed = await _filter.RunOnNextUntestedAsync(call).ConfigureAwait(false);
                continue;
            }

            // Batches start small and grow, because the first match may come at once or only after many records.
            _batchSize = Math.Clamp(_batchSize * 4, Math.Min(limit, BatchSize), BatchSize);
            var batch = await input.ReadBatchAsync(_batchSize, call).ConfigureAwait(false);
            if (batch.IsEnd)
            {
                return default;
            }

            _passed = await _filter.RunAsync(batch, call).ConfigureAwait(false);
        }

        var first = _passed with { Rows = _passed.Rows[..Math.Min(limit, _passed.Count)] };
        _passed = _passed with { Rows = _passed.Rows[first.Count..] };
        return first;
    }

    public sealed override async ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call)
    {
        var batch = await ReadBatchAsync(limit, call).ConfigureAwait(false);
        foreach (int row in batch.Rows.Span)
        {
            into.Add(((RecordFrame)batch.Frame).RecordAt(row));
        }

        return !batch.IsEnd;
    }

    protected abstract TestNode NewTest();
}

internal sealed class FilterStream(RecordStream input, ClassSchema type, Condition condition) : SelectingStream(input)
{
    public override IEnumerable<string> Plan => Input.Plan.Append($"Filter {condition}");

    public override RecordStream Reverse() => new FilterStream(Input.Reverse(), type, condition);

    public override RecordStream Within(KeyRange keys) => new FilterStream(Input.Within(keys), type, condition);

    protected override TestNode NewTest() => new Compiler(Run, type).Compile(condition);
}

/// <summary>Finds a position in a stream that cannot seek, by reading up to it.</summary>
internal sealed class KeyRangeStream(RecordStream input, KeyRange keys) : SelectingStream(input)
{
    public override IEnumerable<string> Plan => Input.Plan;

    protected override TestNode NewTest() => new KeyTest(keys);

    private sealed class KeyTest(KeyRange keys) : TestNode
    {
        public override ValueTask<Batch> FilterAsync(Batch batch, Call call)
        {
            var records = (RecordFrame)batch.Frame;
            int[] within = Array.FindAll(batch.Rows.ToArray(), row => keys.Contains(KeyOf(records.RecordAt(row)).Span));
            return new(batch with { Rows = within });
        }
    }
}
