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

/// <summary>Turns a query for objects into stages. Which index it uses never shows in the result.</summary>
internal sealed class Planner(QueryRun run, ClassSchema type, Purpose purpose)
{
    /// <summary>The cost of a record that must be sorted, relative to one that is read in order.</summary>
    private const double SortingCost = 4;

    /// <summary>About how many rows a scan reads in the time in which an index finds one.</summary>
    private const long ScanSpeed = 8;

    /// <summary>On a store where counting is as slow as reading, counts stop at this many rows.</summary>
    private const long ManyRows = 2000;

    private static readonly IndexPart Ids = new([], new StoredType(TypeKind.Ref), IsMultiValued: false);

    private Route? _chosen;
    private KeyRange[]? _ids;

    public ClassSchema Class => type;

    public static ValueTask<RecordStream> PlanAsync(RecordTables records, Query query, Purpose purpose, Call call) =>
        PlanAsync(new QueryRun(records, query.Memory), query, purpose, call);

    public static async ValueTask<RecordStream> PlanAsync(QueryRun run, Query query, Purpose purpose, Call call)
    {
        bool ignoresOrder = purpose == Purpose.Count
            && !query.Steps.SkipWhile(step => step is not (SkipStep or TakeStep)).OfType<WhereStep>().Any();
        var steps = ignoresOrder ? query.Steps.RemoveAll(step => step is OrderStep or ReverseStep) : query.Steps;
        var request = Request.Fold(steps.AsSpan(), query.Class, out int folded);
        var planner = new Planner(run, query.Class, purpose == Purpose.Count && !ignoresOrder ? Purpose.Read : purpose);
        var stream = query.Index is { } index
            ? planner.FromIndex(IndexRanges.Of(index, query.Filter), request)
            : await planner.FromBestAsync(request, call).ConfigureAwait(false);
        for (int i = folded; i < steps.Length; i++)
        {
            stream = steps[i] switch
            {
                SkipStep skip => new WindowStream(stream, skip.Count, long.MaxValue),
                TakeStep take => new WindowStream(stream, 0, take.Count),
                WhereStep where => new FilterStream(stream, query.Class, where.Condition),
                OrderStep order => new SortStream(stream, query.Class, order.Keys, Request.WantedBy(steps.AsSpan()[(i + 1)..])),
                _ => stream.Reverse(),
            };
        }

        return stream;
    }

    /// <summary>How many objects a class has. Where counting them is slow, a large class is guessed at.</summary>
    public static async ValueTask<long> EstimateSizeAsync(QueryRun run, ClassSchema type, Call call)
    {
        long rows = await new TableScan(run, type, descending: false).CountAsync(ManyRows, call).ConfigureAwait(false);
        return run.Records.Tables.IsRemote && rows >= ManyRows ? 32 * ManyRows : rows;
    }

    public async ValueTask<RecordStream> FromBestAsync(Request request, Call call)
    {
        if (request.Order is [{ Value: MemberPath { IsRoot: true, IsNarrowed: false, Detours: [] } } byId, ..])
        {
            request = request with { Order = [], IsReversed = byId.Descending };
        }

        if (request.Prospects.ReachesOthers && purpose != Purpose.Cursor)
        {
            request = await JoinFirstAsync(request, call).ConfigureAwait(false);
        }

        await ChooseAsync(request, call).ConfigureAwait(false);
        if (_chosen is null)
        {
            return await FromScanAsync(request, call).ConfigureAwait(false);
        }

        if (_chosen.Paths is [var only] && (only.IsOrdered || purpose == Purpose.Count))
        {
            return Filtered(ScanOf(only), _chosen.Residue);
        }

        return Sorted(
            Filtered(new IdOrderStream([.. _chosen.Paths.Select(ScanOf)], request.IsReversed), _chosen.Residue), request);
    }

    /// <summary>How many rows the chosen way reads at most.</summary>
    public ValueTask<long> CountRowsAsync(Call call) =>
        _chosen is null ? new TableScan(run, type, false, _ids).CountAsync(ManyRows, call) : CountAsync(_chosen, call);

    private IndexScan ScanOf(AccessPath path) => new(run, type, path.Ranges, path.Descending ?? false);

    private async ValueTask<RecordStream> FromScanAsync(Request request, Call call)
    {
        var scan = new TableScan(run, type, request.IsReversed, _ids);
        bool readsAllForFew = request.Order.Count > 0
            ? purpose == Purpose.Read && request.Wanted <= ParallelStream.MaxWanted
            : purpose == Purpose.Count && request.Wanted == long.MaxValue && request.Conditions.Count > 0;
        bool isParallel = readsAllForFew && !request.IsReversed && _ids is null && run.Records.Tables.Share() is not null
            && await scan.CountAsync(ParallelStream.MinRows, call).ConfigureAwait(false) >= ParallelStream.MinRows
            && IsSeparable(request);
        return isParallel ? new ParallelStream(scan, type, Stages, request.Wanted) : Stages(scan);

        RecordStream Stages(RecordStream input) => Sorted(Filtered(input, request.Conditions), request);
    }

    /// <summary>Which row fails first depends on the order, and each thread would run a subquery again.</summary>
    private static bool IsSeparable(Request request) => request.Conditions.Select(QueryShape.Of)
        .Concat(request.Order.Select(key => QueryShape.Of(key.Value)))
        .All(shape => !shape.MayFail && shape.Sources.Count == 0);

    private RecordStream FromIndex(IndexRanges ranges, Request request)
    {
        // A cursor has no memory of what it has delivered, so it visits an object once for each of its keys.
        var scan = new IndexScan(run, type, ranges with { KeepsRepeats = purpose == Purpose.Cursor }, descending: false);
        return Sorted(Filtered(request.IsReversed ? scan.Reverse() : scan, request.Conditions), request);
    }

    private async ValueTask<Request> JoinFirstAsync(Request request, Call call)
    {
        var joins = new SemiJoins(run, async call =>
        {
            await ChooseAsync(request with { Order = [], Wanted = long.MaxValue }, call).ConfigureAwait(false);
            return await CountRowsAsync(call).ConfigureAwait(false);
        });
        return request with { Conditions = await joins.RewriteAsync(request.Conditions, scope: 0, call).ConfigureAwait(false) };
    }

    private async ValueTask ChooseAsync(Request request, Call call)
    {
        _ids = request.Prospects.NamesId ? IdsAllowedBy(request) : null;
        List<Route> routes = [];
        foreach (var index in type.Indexes)
        {
            bool mayFit = Array.IndexOf(request.Prospects.Indexes, index) >= 0
                || (request.Order.Count > 0 && Prospects.Names(request.Order[0].Value, index));
            if (mayFit && AccessPath.Through(index, request) is { } path)
            {
                routes.Add(new Route([path], path.Residue));
            }
        }

        if (purpose == Purpose.Cursor)
        {
            _chosen = routes.Where(route => route.IsOrdered || request.Order.Count > 0)
                .MaxBy(route => (route.IsOrdered, route.Paths[0].ConstrainedParts));
            return;
        }

        _chosen = routes.Find(route => route.Paths[0].Ranges.HasAtMostOne);
        if (_chosen is null)
        {
            await AddUnionsAsync(request, routes, call).ConfigureAwait(false);
            _chosen = routes.Count == 0 ? null : await CheapestAsync(routes, request, call).ConfigureAwait(false);
        }
    }

    /// <summary>Sorted ranges, or null for all ids.</summary>
    private static KeyRange[]? IdsAllowedBy(Request request) => request.Conditions
        .Select(condition => Constraint.From(condition, Ids, ignoresCase: false)?.Ranges)
        .OfType<KeyRange[]>()
        .Aggregate((KeyRange[]?)null, (ids, more) => ids is null ? more : KeyRanges.Intersect(ids, more));

    /// <summary>Adds a route for each <c>or</c> whose alternatives all have an index, unless one index has served it.</summary>
    private async ValueTask AddUnionsAsync(Request request, List<Route> routes, Call call)
    {
        foreach (var condition in request.Conditions)
        {
            if (condition is not Junction { IsAnd: false, Parts.Count: > 1 } either
                || routes.Exists(route => !route.Residue.Contains(either)))
            {
                continue;
            }

            var choices = either.Parts.Select(part => new Request(part.Conjuncts, [], IsReversed: false, long.MaxValue))
                .Select(part => request.Prospects.Indexes.Select(index => AccessPath.Through(index, part)).OfType<AccessPath>())
                .Select(paths => paths.Select(path => new Route([path], [])).ToList()).ToList();
            if (choices.TrueForAll(choice => choice.Count > 0))
            {
                foreach (var route in choices.SelectMany(choice => choice))
                {
                    await CountAsync(route, call).ConfigureAwait(false);
                }

                List<Route> best = [.. choices.Select(choice => choice.MinBy(route => route.Rows)!)];
                routes.Add(
                    new([.. best.Select(route => route.Paths[0])], request.Conditions) { Rows = best.Sum(route => route.Rows) });
            }
        }
    }

    /// <summary>The trees count their rows, so costs are known rather than estimated. Null means a table scan.</summary>
    private async ValueTask<Route?> CheapestAsync(List<Route> routes, Request request, Call call)
    {
        long minRows = long.MaxValue;
        foreach (var route in routes)
        {
            minRows = Math.Min(minRows, await CountAsync(route, call).ConfigureAwait(false));
        }

        // A scan can win if it stops early, if the conditions narrow the ids, or if an index would find much of the class.
        bool mayScanWin = _ids is not null || (request.Order.Count == 0 && request.Wanted < minRows / RecordStream.BatchSize);
        bool findsMany = minRows > ManyRows && !run.Records.Tables.IsRemote;
        long scanned = mayScanWin || findsMany
            ? await new TableScan(run, type, false, _ids).CountAsync(ManyRows, call).ConfigureAwait(false)
            : long.MaxValue;
        double share = Math.Min(1, request.Wanted / (double)Math.Max(Math.Min(minRows, scanned), 1));
        var best = routes is [var only] ? only
            : routes.MinBy(route => (CostOf(route), -route.Paths[0].ConstrainedParts, route.Paths[0].Ranges.Index.Parts.Length))!;
        if (mayScanWin)
        {
            return (request.Order.Count == 0 ? scanned * share : scanned * SortingCost) <= CostOf(best) ? null : best;
        }

        // An index that gives the order, or the count, is kept: it saves a sort, or loads no record.
        bool savesWork = (best.IsOrdered && request.Order.Count > 0) || (purpose == Purpose.Count && best.Residue.Count == 0);
        return findsMany && !savesWork && best.Rows * share * ScanSpeed > scanned ? null : best;

        double CostOf(Route route) => route.Rows!.Value * (route.IsOrdered || purpose == Purpose.Count ? share : SortingCost);
    }

    private async ValueTask<long> CountAsync(Route route, Call call)
    {
        if (route.Rows is null)
        {
            var ranges = route.Paths[0].Ranges;
            await ranges.ReadAheadAsync(run.Records, call).ConfigureAwait(false);
            route.Rows = ranges.HasAtMostOne
                ? 1
                : await new RangeScan(run.Records.Tables, ranges.ToSegments(), false).CountAsync(ManyRows, call)
                    .ConfigureAwait(false);
        }

        return route.Rows.Value;
    }

    private RecordStream Filtered(RecordStream stream, IReadOnlyList<Condition> conditions) =>
        conditions.Count == 0 ? stream : new FilterStream(stream, type, Condition.Join(isAnd: true, conditions));

    private RecordStream Sorted(RecordStream stream, Request request) =>
        request.Order.Count == 0 ? stream : new SortStream(stream, type, request.Order, request.Wanted);

    /// <summary>One index, or several for the alternatives of an <c>or</c>, and what must be tested after that.</summary>
    private sealed record Route(AccessPath[] Paths, IReadOnlyList<Condition> Residue)
    {
        public long? Rows { get; set; }

        public bool IsOrdered => Paths is [{ IsOrdered: true }];
    }
}
