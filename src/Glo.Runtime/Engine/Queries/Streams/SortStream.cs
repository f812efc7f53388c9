using Glo.Model;

namespace Glo.Engine;

/// <summary>Sorts in memory. Each record's earlier key ends its new one, so the sort is stable.</summary>
/// <param name="input">The records.</param>
/// <param name="records">For paths through references.</param>
/// <param name="keys">What to sort by.</param>
/// <param name="wanted">How many records will be read at most. Only about twice as many are kept.</param>
internal sealed class SortStream(RecordStream input, RecordTables records, IReadOnlyList<OrderKey> keys, long wanted)
    : BufferedStream
{
    private readonly BatchEvaluator _evaluator = new(records);
    private readonly ByteWriter _key = new();

    public override bool IsDescending => false;

    public override IEnumerable<string> Plan => input.Plan.Append($"Sort by {string.Join(", ", keys)}");

    protected override async ValueTask<List<StoredRecord>> FillAsync(Call call)
    {
        List<StoredRecord> kept = [];
        List<byte[]> sortKeys = [];
        List<StoredRecord> batch = [];
        while (await input.ReadNextAsync(batch, call).ConfigureAwait(false))
        {
            await _evaluator.EvaluateAsync(batch, SortKey, sortKeys, call).ConfigureAwait(false);
            kept.AddRange(batch.Zip(sortKeys, WithKey));
            if ((kept.Count - Batch) / 2 > wanted)
            {
                Sort(kept);
                kept.Truncate((int)wanted);
            }
        }

        Sort(kept);
        return kept;
    }

    private static void Sort(List<StoredRecord> all) =>
        all.Sort(static (left, right) => left.OrderKey.Span.SequenceCompareTo(right.OrderKey.Span));

    private byte[] SortKey()
    {
        _key.Clear();
        foreach (var key in keys)
        {
            int start = _key.Length;
            _evaluator.Paths.WriteKey(key.Path, key.IgnoresCase, _key);
            if (key.Descending)
            {
                NumberKeys.Invert(_key.Written[start..]);
            }
        }

        return _key.Written.ToArray();
    }

    private StoredRecord WithKey(StoredRecord record, byte[] sortKey)
    {
        byte[] key = [.. sortKey, .. KeyOf(record).Span];
        if (input.IsDescending)
        {
            NumberKeys.Invert(key.AsSpan(sortKey.Length));
        }

        return record with { OrderKey = key };
    }
}
