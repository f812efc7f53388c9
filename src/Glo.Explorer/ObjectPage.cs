using Glo.Api;
using Glo.Model;

namespace Glo.Explorer;

/// <summary>One object: its members, what they refer to, and what refers to it.</summary>
internal sealed class ObjectPage(GenericReader reader, ObjId id)
{
    private const int MaxLinks = 50, MaxReferrers = 12;

    /// <summary>A longer value is shown in part, and so cannot be edited.</summary>
    private const int MaxTextLength = 200_000, MaxEditedEntries = 5000;

    private readonly StoredRecord _record = ObjectEditor.Load(reader, id);

    private ClassSchema Type => reader.Schema.ClassOf(id);

    public object Describe() => new
    {
        label = Labels.Of(reader, _record),
        version = _record.Revision.Version,
        revision = ObjectEditor.TextOf(_record.Revision),
        created = new DateTime(_record.CreatedTicks, DateTimeKind.Utc),
        changed = new DateTime(_record.Revision.ChangedTicks, DateTimeKind.Utc),
        members = Array.ConvertAll(Type.Members, Describe),
        referrers = Type.Referrers.Select(ReferrersBy).OfType<object>().ToList(),
    };

    public BlobRef Blob(long blobId) =>
        StoredBlobs.In(_record, Type).FirstOrDefault(blob => blob.Id == blobId) is { Length: > 0 } blob
        ? blob
        : throw new ObjectDeletedException($"{reader.Schema.Describe(id)} no longer holds this blob. Reload the page.", id);

    private object Describe(MemberSchema member)
    {
        var collection = member.Type.IsLazyCollection ? reader.CollectionOf(_record, member) : null;
        var targets = collection is null ? Labels.TargetsIn(_record, member) : reader.EntriesOf(collection.Value);
        List<BlobRef> blobs = [];
        var printer = new ValuePrinter(blob =>
        {
            blobs.Add(blob);
            return ValuePrinter.NameOf(blob);
        }, isExact: true);
        string? text = collection is null
            ? reader.CellOf(_record, member, printer).Text
            : ValuePrinter.ToJson(targets.Take(MaxEditedEntries));
        var labels = Labels.Of(reader, targets.Take(MaxLinks));
        return new
        {
            name = member.Name,
            text = text?[..Math.Min(text.Length, MaxTextLength)],
            isCut = text?.Length > MaxTextLength || (collection is not null && targets.Count > MaxEditedEntries),
            links = targets.Take(MaxLinks).Select(target => labels[target]),
            more = Math.Max(targets.Count - MaxLinks, 0),
            blobs = blobs.Take(MaxLinks).Select(blob => new { id = blob.Id, length = blob.Length }),
        };
    }

    private object? ReferrersBy(MemberSchema member)
    {
        var key = new ByteWriter();
        key.WriteReference(id);
        var query = new Query((ClassSchema)member.DeclaringType)
        {
            Index = member.ReferenceIndex,
            Filter = new KeyFilter(KeyOperator.EqualTo, key.Written.ToArray()),
        };
        long count = reader.Count(query);
        bool isCollection = new MemberPath(member.Type, 0, []).ElementType?.NonNullable.IsReference == true;
        return count == 0 ? null : new
        {
            type = member.DeclaringType.Name,
            member = member.Name,
            count,
            links = reader.Read(query.Then(new TakeStep(MaxReferrers))).Select(record => Labels.Of(reader, record)).ToList(),
            filter = member.Type.NonNullable.IsReference ? $"@{member.Name} = '{id}'"
                : isCollection ? $"@{member.Name} contains '{id}'"
                : null,
        };
    }
}
