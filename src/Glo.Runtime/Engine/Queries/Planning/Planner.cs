using Glo.Model;

namespace Glo.Engine;

internal enum Purpose
{
    Read,

    /// <summary>The order does not matter.</summary>
    Count,

    /// <summary>The plan must be the same every time, whatever the data, so that its keys keep their meaning.</summary>
    Cursor,
}

/// <summary>Turns a query into stages. Which index it uses never shows in the result.</summary>
internal sealed class Planner(RecordTables records, ClassSchema type, Purpose purpose)
{
    /// <summary>The cost of a record that must be sorted, relative to one that is read in order.</summary>
    private const double SortingCost = 4;

    /// <summary>On a store where counting is as slow as reading, counts stop at this many rows.</summary>
    private const long ManyRows = 2000;

    private static readonly IndexPart Ids = new([], new StoredType(TypeKind.Ref), IsMultiValued: false);

    public static async ValueTask<RecordStream> PlanAsync(RecordTables records, Query query, Purpose purpose, Call call)
    {
        bool ignoresOrder = purpose == Purpose.Count
            && !query.Steps.SkipWhile(step => step is not (SkipStep or TakeStep)).OfType<WhereStep>().Any();
        var steps = ignoresOrder ? query.Steps.RemoveAll(step => step is OrderStep or ReverseStep) : query.Steps;
        var request = Request.Fold(steps.AsSpan(), out var rest);
        var planner = new Planner(records, query.Class, purpose == Purpose.Count && !ignoresOrder ? Purpose.Read : purpose);
        var stream = query.Index is { } index
            ? planner.FromIndex(IndexRanges.Of(index, query.Filter), request)
            : await planner.FromBestAsync(request, call).ConfigureAwait(false);
        for (int i = 0; i < rest.Length; i++)
        {
            stream = rest[i] switch
            {
                SkipStep skip => new WindowStream(stream, skip.Count, long.MaxValue),
                TakeStep take => new WindowStream(stream, 0, take.Count),
                WhereStep where => new FilterStream(stream, records, where.Condition),
                OrderStep order => new SortStream(stream, records, order.Keys, Request.WantedBy(rest.AsSpan(i + 1))),
                _ => stream.Reverse(),
            };
        }

        return stream;
    }

    private RecordStream FromIndex(IndexRanges ranges, Request request)
    {
        // A cursor has no memory of what it has delivered, so it visits an object once for each of its keys.
        var scan = new IndexScan(records, type, ranges with { KeepsRepeats = purpose == Purpose.Cursor }, descending: false);
        return Sorted(Filtered(request.IsReversed ? scan.Reverse() : scan, request.Conditions), request);
    }

    private async ValueTask<RecordStream> FromBestAsync(Request request, Call call)
    {
        if (request.Order is [{ Path: { Scope: 0, Members.IsEmpty: true, IsNarrowed: false, Detours: [] } } byId, ..])
        {
            request = request with { Order = [], IsReversed = byId.Descending };
        }

        if (request.Conditions.Count + request.Order.Count == 0)
        {
            return new TableScan(records, type, request.IsReversed);
        }

        var ids = IdsAllowedBy(request);
        List<AccessPath> paths = [.. type.Indexes.Select(index => AccessPath.Through(index, request)).OfType<AccessPath>()];
        var best = purpose == Purpose.Cursor
            ? paths.Where(path => path.IsOrdered || request.Order.Count > 0)
                .MaxBy(path => (path.IsOrdered, path.ConstrainedParts))
            : await CheapestAsync(paths, ids, request, call).ConfigureAwait(false);
        if (best is null)
        {
            var prefilter = NumberPrefilter.For(type, request.Conditions);
            var all = new TableScan(records, type, request.IsReversed, ids) { Prefilter = prefilter };
            return Sorted(Filtered(all, request.Conditions), request);
        }

        var scan = new IndexScan(records, type, best.Ranges, best.Descending ?? false);
        return best.IsOrdered || purpose == Purpose.Count
            ? Filtered(scan, best.Residue)
            : Sorted(Filtered(new IdOrderStream(scan, request.IsReversed), best.Residue), request);
    }

    /// <summary>Sorted ranges, or null for all ids.</summary>
    private static KeyRange[]? IdsAllowedBy(Request request) => request.Conditions
        .Select(condition => Constraint.From(condition, Ids, ignoresCase: false)?.Ranges)
        .OfType<KeyRange[]>()
        .Aggregate((KeyRange[]?)null, (ids, more) => ids is null ? more
            : Array.ConvertAll(ids, range => range.Intersect(more is [] ? KeyRange.None : new(more[0].From, more[^1].To))));

    /// <summary>The trees count their rows, so costs are known rather than estimated. Null means a table scan.</summary>
    private async ValueTask<AccessPath?> CheapestAsync(List<AccessPath> paths, KeyRange[]? ids, Request request, Call call)
    {
        if (paths.Count == 0)
        {
            return null;
        }

        List<(AccessPath? Path, long Rows, bool IsOrdered)> candidates = [];
        foreach (var path in paths)
        {
            var scan = new RangeScan(records.Tables, path.Ranges.ToSegments(), descending: false);
            long rows = await scan.CountAsync(ManyRows, call).ConfigureAwait(false);
            candidates.Add((path, rows, path.IsOrdered || purpose == Purpose.Count));
        }

        // A table scan is a candidate only if it can stop early, or if the conditions narrow the ids.
        long minRows = candidates.Min(each => each.Rows);
        if (ids is not null || (request.Order.Count == 0 && request.Wanted < minRows / RecordStream.Batch))
        {
            long rows = await new TableScan(records, type, false, ids).CountAsync(ManyRows, call).ConfigureAwait(false);
            candidates.Add((null, rows, request.Order.Count == 0));
        }

        double matches = Math.Max(candidates.Min(each => each.Rows), 1);
        return candidates.MinBy(each => (
            each.IsOrdered ? each.Rows * Math.Min(1, request.Wanted / matches) : each.Rows * SortingCost,
            -each.Path?.ConstrainedParts,
            each.Path?.Ranges.Index.Parts.Length)).Path;
    }

    private RecordStream Filtered(RecordStream stream, IReadOnlyList<Condition> conditions) =>
        conditions.Count == 0 ? stream : new FilterStream(stream, records, Condition.Join(isAnd: true, conditions));

    private RecordStream Sorted(RecordStream stream, Request request) =>
        request.Order.Count == 0 ? stream : new SortStream(stream, records, request.Order, request.Wanted);
}
