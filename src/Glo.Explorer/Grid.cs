using Glo.Api;
using Glo.Common;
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

    private volatile Tuple<GridRequest, List<ObjId>>? _kept;

    public object Page(GenericReader reader, GridRequest request)
    {
        var query = QueryOf(reader.Schema, request);
        var (skip, take) = (Math.Max(request.Skip, 0), Math.Clamp(request.Take, 1, MaxRows));
        string plan = Call.Result(reader.View.ExplainAsync(query, Call.Blocking));
        var ids = plan.Contains('\n', StringComparison.Ordinal)
            ? IdsOf(reader, query, request with { Skip = 0, Take = 0 })
            : null;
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
                cells = columns.ConvertAll(name => reader.Schema.ClassOf(record.Id)
                    .FindMember(name) is { } member ? CellOf(reader, record, member, labels) : null),
            }),
        };
    }

    private static MemberPath? SortPath(ClassSchema type, string name) =>
        type.Extent.Prepend(type).Select(each => each.FindMember(name)).OfType<MemberSchema>().Distinct()
            .ToList() is [{ Type.NonNullable.IsOrdered: true } member]
            ? MemberPath.To(type).Then(member)
            : null;

    private static Query QueryOf(DatabaseSchema schema, GridRequest request)
    {
        var type = GenericReader.ClassNamed(schema, request.Type);
        var query = GenericReader.QueryOf(schema, type, request.Filter, []);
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

    private static object CellOf(GenericReader reader, StoredRecord record, MemberSchema member, Dictionary<ObjId, Label> labels)
    {
        if (member.Type.IsLazyCollection)
        {
            return reader.CollectionOf(record, member) is { } collection
                ? new { count = reader.CountOf(collection) }
                : new { text = (string?)null };
        }

        var targets = member.References.Length == 0 || member.Type.NonNullable.Kind == TypeKind.Embedded
            ? []
            : Labels.TargetsIn(record, member);
        return targets.Count > 0
            ? new
            {
                links = targets.Take(MaxLinksInCell).Select(id => labels[id]),
                more = Math.Max(targets.Count - MaxLinksInCell, 0),
            }
            : new { text = Labels.Short(reader.CellOf(record, member, Printer).Text) };
    }

    private List<ObjId> IdsOf(GenericReader reader, Query query, GridRequest key) =>
        (_kept is { } kept && kept.Item1 == key ? kept
            : _kept = Tuple.Create(key, reader.Read(query).Select(record => record.Id).ToList())).Item2;
}
