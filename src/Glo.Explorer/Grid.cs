using Glo.Api;
using Glo.Model;

namespace Glo.Explorer;

/// <summary>Which rows the page wants. It changes the stamp whenever they should be found anew.</summary>
internal sealed record GridRequest(
    string Type, string? Filter, string? Sort, string? Stamp, bool Descending = false, long Skip = 0, int Take = 50);

/// <summary>
/// A page of a class's objects. An index finds any page at once. Where it takes a scan or a sort, that is done once, and the ids
/// are kept for the other pages.
/// </summary>
internal sealed class Grid
{
    private const int MaxRows = 500, MaxLinksInCell = 3;

    private static readonly ValuePrinter Printer = new(blob => $"{blob.Length} bytes", isExact: false);

    private volatile CachedIds? _cached;

    public object Page(GenericReader reader, GridRequest request)
    {
        var type = GenericReader.ClassNamed(reader.Schema, request.Type);
        var asked = OqlParser.ParseAny(request.Filter ?? "", reader.Schema, type, []);
        var (skip, take) = (Math.Max(request.Skip, 0), Math.Clamp(request.Take, 1, MaxRows));
        return asked.IsReport
            ? ReportGrid.Page(reader, asked, skip, take, Printer)
            : Page(reader, Sorted(asked.Query, request), request, skip, take);
    }

    private object Page(GenericReader reader, Query query, GridRequest request, long skip, int take)
    {
        string plan = Call.Result(reader.View.ExplainAsync(query, Call.Blocking));
        bool scansOrSorts = plan.Contains('\n', StringComparison.Ordinal);
        var ids = scansOrSorts ? IdsOf(reader, query, request with { Skip = 0, Take = 0 }) : null;
        List<StoredRecord> records = ids is null
            ? [.. reader.Read(query.Then(new SkipStep(skip)).Then(new TakeStep(take)))]
            : reader.Load([.. ids.Skip(int.CreateSaturating(skip)).Take(take)]).FindAll(record => record.Exists);
        var columns = GenericReader.ColumnsOf(query.Class);
        var labels = Labels.Of(reader, records.SelectMany(record => reader.Schema.ClassOf(record.Id).ReferenceMembers
            .SelectMany(member => Labels.TargetsIn(record, member).Take(MaxLinksInCell))));
        return new
        {
            total = ids?.Count ?? reader.Count(query),
            plan,
            columns = columns.Select(name => new { name, isSortable = SortPath(query.Class, name) is not null }),
            rows = records.ConvertAll(record => new
            {
                id = $"{record.Id}",
                type = reader.Schema.ClassOf(record.Id).Name,
                cells = columns.ConvertAll(name => CellOf(reader, record, name, labels)),
            }),
        };
    }

    private static MemberPath? SortPath(ClassSchema type, string name)
    {
        var members = type.Extent.Prepend(type).Select(each => each.FindMember(name)).OfType<MemberSchema>().Distinct();
        return members.ToList() is [{ Type.NonNullable.IsOrdered: true } only] ? MemberPath.To(type).Then(only) : null;
    }

    private static Query Sorted(Query query, GridRequest request)
    {
        var type = query.Class;
        if (request.Sort is [_, ..] name)
        {
            var path = name == "ObjId"
                ? MemberPath.To(type)
                : SortPath(type, name) ?? throw new QueryException($"{type} cannot be sorted by {name}.");
            bool ignoresCase =
                type.Indexes.Any(index => index is { IgnoresCase: true, Parts: [{ Path: [var only] }] } && only.Name == name);
            query = query.Then(new OrderStep([new OrderKey(path, Descending: false, ignoresCase)]));
        }

        // Unlike a descending order, whose ties still rise, a reversed one can be skipped through by an index's counts.
        return request.Descending ? query.Then(new ReverseStep()) : query;
    }

    private static object? CellOf(GenericReader reader, StoredRecord record, string column, Dictionary<ObjId, Label> labels)
    {
        if (reader.Schema.ClassOf(record.Id).FindMember(column) is not { } member)
        {
            return null;
        }

        if (member.Type.IsLazyCollection)
        {
            return reader.CollectionOf(record, member) is { } collection
                ? new { count = reader.CountOf(collection) }
                : new { text = (string?)null };
        }

        bool showsLinks = member.References.Length > 0 && member.Type.NonNullable.Kind != TypeKind.Embedded;
        var targets = showsLinks ? Labels.TargetsIn(record, member) : [];
        var links = targets.Take(MaxLinksInCell).Select(id => labels[id]);
        return targets.Count > 0
            ? new { links, more = Math.Max(targets.Count - MaxLinksInCell, 0) }
            : new { text = Labels.Short(reader.CellOf(record, member, Printer).Text) };
    }

    private List<ObjId> IdsOf(GenericReader reader, Query query, GridRequest key)
    {
        var found = _cached is { } cached && cached.Key == key ? cached : new(key, [.. reader.Read(query).Select(row => row.Id)]);
        _cached = found;
        return found.Ids;
    }

    private sealed record CachedIds(GridRequest Key, List<ObjId> Ids);
}
