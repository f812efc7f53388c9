using System.Runtime.InteropServices;
using Glo.Model;

namespace Glo.Engine;

/// <summary>Evaluates paths for a batch of records, with one fetch for each level of references that they follow.</summary>
internal sealed class BatchEvaluator(RecordTables records)
{
    public PathReader Paths { get; } = new(new RelatedData(records));

    /// <summary>Fills a list with one result for each record.</summary>
    public async ValueTask EvaluateAsync<T>(List<StoredRecord> batch, Func<T> evaluate, List<T> results, Call call)
    {
        Paths.Related.StartBatch();
        while (!TryEvaluate(batch, evaluate, results))
        {
            await Paths.Related.FetchAsync(call).ConfigureAwait(false);
        }
    }

    private bool TryEvaluate<T>(List<StoredRecord> batch, Func<T> evaluate, List<T> results)
    {
        results.Clear();
        foreach (ref readonly var record in CollectionsMarshal.AsSpan(batch))
        {
            Paths.MoveTo(record);
            results.Add(evaluate());
        }

        return !Paths.Related.HasMisses;
    }
}
