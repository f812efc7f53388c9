using Glo.Common;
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
    /// <summary>What a record costs if it has to be sorted, against one that comes in order.</summary>
    private const double SortingCost = 4;

    /// <summary>Where counting costs as much as reading, ways of this many rows or more pass for equal.</summary>
    private const long ManyRows = 2000;

    private static readonly IndexPart Ids = new([], new StoredType(TypeKind.Ref), IsMultiValued: false);

    public static async ValueTask<RecordStream> PlanAsync(RecordTables records, Query query, Purpose purpose, Call call)
    {
        var steps = query.Steps.AsSpan();
        bool ignoresOrder = purpose == Purpose.Count
            && !query.Steps.SkipWhile(step => step is not (SkipStep or TakeStep)).OfType<WhereStep>().Any();
        var request = Request.Fold(
            ignoresOrder ? [.. query.Steps.Where(step => step is not (OrderStep or ReverseStep))] : steps, out var rest);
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
            var all = new TableScan(records, type, request.IsReversed, ids) { Prefilter = NumberPrefilter.For(type, request.Conditions) };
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

    /// <summary>
    /// The trees count their rows, so the size of each way is known rather than estimated. Null stands for the tables.
    /// </summary>
    private async ValueTask<AccessPath?> CheapestAsync(List<AccessPath> paths, KeyRange[]? ids, Request request, Call call)
    {
        if (paths.Count == 0)
        {
            return null;
        }

        List<(AccessPath? Path, long Rows, bool IsOrdered)> ways = [];
        foreach (var path in paths)
        {
            long rows = await new RangeScan(records.Tables, path.Ranges.ToSegments(), false)
                .CountAsync(ManyRows, call).ConfigureAwait(false);
            ways.Add((path, rows, path.IsOrdered || purpose == Purpose.Count));
        }

        // A scan of the tables is only in the running if it can stop early, or if the conditions narrow the ids.
        if (ids is not null
            || (request.Order.Count == 0 && request.Wanted < ways.Min(way => way.Rows) / RecordStream.Batch))
        {
            ways.Add(
                (null, await new TableScan(records, type, false, ids).CountAsync(ManyRows, call).ConfigureAwait(false),
                    request.Order.Count == 0));
        }

        double matches = Math.Max(ways.Min(way => way.Rows), 1);
        return ways.MinBy(way => (
            way.IsOrdered ? way.Rows * Math.Min(1, request.Wanted / matches) : way.Rows * SortingCost,
            -way.Path?.ConstrainedParts,
            way.Path?.Ranges.Index.Parts.Length)).Path;
    }

    private RecordStream Filtered(RecordStream stream, IReadOnlyList<Condition> conditions) =>
        conditions.Count == 0 ? stream : new FilterStream(stream, records, Condition.Join(isAnd: true, conditions));

    private RecordStream Sorted(RecordStream stream, Request request) =>
        request.Order.Count == 0 ? stream : new SortStream(stream, records, request.Order, request.Wanted);
}
