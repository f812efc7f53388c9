using System.Runtime.InteropServices;
using Glo.Model;

namespace Glo.Engine;

/// <summary>A stage that needs all of its input before it can deliver anything.</summary>
internal abstract class BufferedStream : RecordStream
{
    private List<StoredRecord>? _records;
    private int _next;

    public sealed override async ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call)
    {
        _records ??= await FillAsync(call).ConfigureAwait(false);
        int count = Math.Min(limit, _records.Count - _next);
        into.AddRange(CollectionsMarshal.AsSpan(_records).Slice(_next, count));
        _next += count;
        return count > 0;
    }

    protected abstract ValueTask<List<StoredRecord>> FillAsync(Call call);
}

internal sealed class ReverseStream(RecordStream input) : BufferedStream
{
    public override bool IsDescending => !input.IsDescending;

    public override IEnumerable<string> Plan => input.Plan.Append("Reverse");

    public override RecordStream Reverse() => input;

    protected override async ValueTask<List<StoredRecord>> FillAsync(Call call)
    {
        var all = await input.ReadAllAsync(call).ConfigureAwait(false);
        all.Reverse();
        return all;
    }
}
