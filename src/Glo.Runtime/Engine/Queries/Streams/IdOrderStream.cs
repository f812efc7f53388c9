using Glo.Model;

namespace Glo.Engine;

/// <summary>What an index finds, put into the order of the ids, so that using the index does not show in the result.</summary>
internal sealed class IdOrderStream(IndexScan index, bool descending) : RecordStream
{
    private List<ObjId>? _ids;
    private int _next;

    public override bool IsDescending => descending;

    public override IEnumerable<string> Plan => index.Plan.Append($"Sort by ObjId{(descending ? " desc" : "")}");

    public override async ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call)
    {
        int count = (int)await SkipAsync(limit, call).ConfigureAwait(false);
        await index.LoadAsync(_ids![(_next - count).._next], into, call).ConfigureAwait(false);
        return count > 0;
    }

    public override async ValueTask<long> SkipAsync(long count, Call call)
    {
        if (_ids is null)
        {
            _ids = await index.ReadAllIdsAsync(call).ConfigureAwait(false);
            _ids.Sort();
            if (descending)
            {
                _ids.Reverse();
            }
        }

        int skipped = (int)Math.Min(count, _ids.Count - _next);
        _next += skipped;
        return skipped;
    }
}
