using System.Runtime.InteropServices;
using Glo.Model;

namespace Glo.Engine;

/// <summary>What some indexes find, put into the order of the ids, so that using them does not show in the result.</summary>
internal sealed class IdOrderStream(IndexScan[] indexes, bool descending) : RecordStream
{
    private List<ObjId>? _ids;
    private int _next;

    public override bool IsDescending => descending;

    public override QueryRun Run => indexes[0].Run;

    public override IEnumerable<string> Plan =>
        [string.Join(" or ", indexes.SelectMany(index => index.Plan)), $"Sort by ObjId{(descending ? " desc" : "")}"];

    public override async ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call)
    {
        call.Token.ThrowIfCancellationRequested();
        int count = (int)await SkipAsync(limit, call).ConfigureAwait(false);
        await indexes[0].LoadAsync(_ids![(_next - count).._next], into, call).ConfigureAwait(false);
        return count > 0;
    }

    public override async ValueTask<long> SkipAsync(long count, Call call)
    {
        _ids ??= await ReadIdsAsync(int.MaxValue, call).ConfigureAwait(false);
        int skipped = (int)Math.Min(count, _ids.Count - _next);
        _next += skipped;
        return skipped;
    }

    public override async ValueTask<List<ObjId>> ReadIdsAsync(int enough, Call call)
    {
        List<ObjId> ids = [];
        foreach (var index in indexes)
        {
            ids.AddRange(await index.ReadIdsAsync(enough, call).ConfigureAwait(false));
        }

        ids = indexes.Length > 1 ? [.. ids.Distinct()] : ids;
        MemoryMarshal.Cast<ObjId, ulong>(CollectionsMarshal.AsSpan(ids)).Sort();
        if (descending)
        {
            ids.Reverse();
        }

        return ids;
    }
}
