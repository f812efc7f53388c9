using Glo.Api;
using Glo.Model;

namespace Glo.Explorer;

/// <summary>The classes with their counts, and the locks.</summary>
internal static class Overview
{
    public static object Of(GenericReader reader) => new
    {
        name = reader.Schema.Name,
        version = reader.Schema.Version,
        classes = reader.Schema.Classes.OrderBy(type => type.Name, StringComparer.OrdinalIgnoreCase).Select(type => new
        {
            name = type.Name,
            id = type.Id,
            @base = type.Base?.Name,
            isAbstract = type.IsAbstract,
            count = reader.Count(new Query(type)),
            indexes = type.Indexes.Count(index => index.Class == type),
            members = type.Members.Select(member => Of(member, type)).ToList(),
        }).ToList(),
    };

    public static object Of(IEnumerable<LockInfo> locks, DatabaseSchema schema) => locks.Take(1000).Select(held => new
    {
        id = $"{held.ObjId}",
        type = schema.FindClass(held.ObjId.ClassId)?.Name,
        mode = $"{held.Mode}",
        session = held.Session,
        isExplicit = held.IsExplicit,
    }).ToList();

    private static object Of(MemberSchema member, ClassSchema owner) => new
    {
        name = member.Name,
        type = $"{member.Type}",
        kind = KindOf(member.Type.NonNullable),
        isOwn = member.DeclaringType == owner,
        admitsNull = ObjectEditor.AdmitsNull(member),
        index = Array.Find(owner.Indexes, index => index.Parts is [{ Path: [var only] }] && only == member) is { } index
            ? (index.IsUnique ? "unique" : "index")
            : null,
        choices = member.Type.NonNullable.Kind == TypeKind.Bool ? ["true", "false"] : member.Type.NonNullable.EnumValues?.Keys,
        targets = member.References.Select(
            reference => new { name = reference.Target.Name, reference.IsLazy, reference.IsDependent }).Distinct(),
        initial = InitialOf(member),
    };

    /// <summary>Decides how the page shows and edits a member.</summary>
    public static string KindOf(StoredType type) => type switch
    {
        { IsReference: true } => "reference",
        { Kind: TypeKind.Blob } => "blob",
        { IsLazyCollection: true } or { Kind: >= TypeKind.List and <= TypeKind.Embedded } => "json",
        { Kind: TypeKind.String } => "text",
        { IsNumber: true, EnumValues: null, Kind: not TypeKind.Char } => "number",
        _ => "value",
    };

    private static string? InitialOf(MemberSchema member)
    {
        var bytes = new ByteWriter();
        DefaultValues.Write(bytes, member);
        var value = new ByteReader(bytes.Written);
        return member.Type.IsLazyCollection ? "[]" : ObjectEditor.Printer.ToCell(ref value, member.Type).Text;
    }
}
