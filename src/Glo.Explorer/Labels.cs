using Glo.Api;
using Glo.Model;

namespace Glo.Explorer;

/// <summary>A link to an object.</summary>
internal sealed record Label(string Id, string Type, string? Text);

/// <summary>Names objects for people: by their first indexed text, or else their first text.</summary>
internal static class Labels
{
    private const int MaxLength = 120;

    public static string? Short(string? text) => text?.Length > MaxLength ? $"{text[..MaxLength]}…" : text;

    public static Label Of(GenericReader reader, StoredRecord record)
    {
        var type = reader.Schema.ClassOf(record.Id);
        var name = type.Indexes.Select(index => index.Parts[0].Path[0]).Concat(type.Members)
            .FirstOrDefault(member => member.Type.NonNullable.Kind == TypeKind.String);
        return new Label(
            $"{record.Id}", type.Name, name is null ? null : Short(reader.CellOf(record, name, ObjectEditor.Printer).Text));
    }

    /// <summary>Objects of a class that was added since the schema was read have only their ids.</summary>
    public static Dictionary<ObjId, Label> Of(GenericReader reader, IEnumerable<ObjId> ids)
    {
        List<ObjId> distinct = [.. ids.Distinct()];
        return distinct.Zip(reader.Load(distinct)).ToDictionary(
            each => each.First, each => each.Second.Exists ? Of(reader, each.Second) : new Label($"{each.First}", "", null));
    }

    /// <summary>The objects that a member refers to, in their order, without those of a lazy collection.</summary>
    public static List<ObjId> TargetsIn(StoredRecord record, MemberSchema member)
    {
        List<FoundReference> found = [];
        StoredReferences.Collect(record.Members.Span, member, found);
        return found.ConvertAll(reference => reference.Target);
    }
}
