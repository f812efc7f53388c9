using Glo.Model;

namespace Glo.Engine;

/// <summary>Skips some records and takes some of those that follow.</summary>
internal sealed class WindowStream(RecordStream input, long skip, long take) : RecordStream
{
    private long _taken;
    private bool _hasSkipped;

    public override bool IsDescending => input.IsDescending;

    public override QueryRun Run => input.Run;

    public override IEnumerable<string> Plan => input.Plan.Append(take == long.MaxValue ? $"Skip {skip}" : $"Take {take}");

    public override async ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call)
    {
        int before = into.Count;
        bool hasRead = await StartAsync(call).ConfigureAwait(false)
            && await input.ReadAsync(into, (int)Math.Min(limit, take - _taken), call).ConfigureAwait(false);
        _taken += into.Count - before;
        return hasRead;
    }

    public override async ValueTask<Batch> ReadBatchAsync(int limit, Call call)
    {
        var batch = await StartAsync(call).ConfigureAwait(false)
            ? await input.ReadBatchAsync((int)Math.Min(limit, take - _taken), call).ConfigureAwait(false)
            : default;
        _taken += batch.Count;
        return batch;
    }

    public override async ValueTask<long> SkipAsync(long count, Call call)
    {
        long skipped = await StartAsync(call).ConfigureAwait(false)
            ? await input.SkipAsync(Math.Min(count, take - _taken), call).ConfigureAwait(false)
            : 0;
        _taken += skipped;
        return skipped;
    }

    private async ValueTask<bool> StartAsync(Call call)
    {
        if (!_hasSkipped && skip > 0 && take > 0)
        {
            await input.SkipAsync(skip, call).ConfigureAwait(false);
            _hasSkipped = true;
        }

        return _taken < take;
    }
}
