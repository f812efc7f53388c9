using static Glo.Generators.Emitting.Snippets;
using static Glo.Generators.Models.GeneratedNames;

namespace Glo.Generators.Emitting;

/// <summary>The code for a type's own members, on a variable named <c>owner</c>. Mappings and embedded codecs share it.</summary>
internal static class MemberCode
{
    public static IEnumerable<string> Attributes(TypeModel type) => type.Members.Select(member =>
        $"[{Infrastructure}.StoredMember({Literal(member.Name)}, {Literal(member.StoredName)}, "
        + $"{(member.KeyType is null ? "null" : $"typeof({member.KeyType})")}, {Literal(member.Traits.ToString())})]");

    public static IEnumerable<string> Writes(TypeModel type)
    {
        var writes = type.Members.Select(member => WriteStatement(type, member));
        var refusal = $"    throw {Infrastructure}.ModelGuard.Invalid(Members.BaseProblem);";
        return type.OpaqueBases.Count == 0 ? writes : ["if (Members.BaseProblem is not null)", "{", refusal, "}", "", .. writes];
    }

    public static IEnumerable<string> Reads(TypeModel type) =>
        type.Members.Select(member => $"{Field(type, member, FieldAccess.ReadWrite)} = "
            + (member.IsScalar ? $"{member.Codec}.Read(ref reader);" : $"reader.Read({CodecOf(member)});"));

    /// <summary>The statement that lists the members for queries, after any inherited ones.</summary>
    public static IEnumerable<string> Handles(TypeModel type, params string[] inherited) =>
    [
        "return",
        "[",
        .. inherited.Select(list => $"    .. {list},"),
        .. type.Members.SelectMany(member => member.QueryNames.Select(
            name => $"    new({Literal(name)}, {Literal(member.StoredName)}, {CodecOf(member)}),")),
        .. type.Redeclarations.Select(member =>
            $"    {Infrastructure}.MemberHandle.{(member.IsOverride ? "Override" : "Shadow")}({Literal(member.Name)}),"),
        .. ComputedHandles(type),
        "];",
    ];

    public static IEnumerable<string> Initializations(TypeModel type) =>
        type.Initializers.Select((_, group) => $"{InitializerFile.MethodName(group)}({Argument(type, "owner")});");

    /// <summary>Writes the accessors and codecs that the statements, and the indexes of other types, use.</summary>
    public static void WriteSupport(SourceWriter source, TypeModel type)
    {
        foreach (var member in type.Members.Where(member => member.ConvertedKeyCodec is not null))
        {
            source.Gap().Line($"public static object {KeyCodec(member.StoredName)} => {member.ConvertedKeyCodec};");
        }

        if (type.Problem is not null)
        {
            return;
        }

        foreach (var member in type.Members.Where(member => member.Field.Access != FieldAccess.ReadWrite))
        {
            source.Gap().Lines(Accessor(type, member.Field, "private static", member.StoredName + "Field"));
        }

        WriteStatics(source, type);
    }

    // A getter has its warnings where the user wrote it, and may have suppressed them there. Restoring the warnings would also
    // restore those that the file's header disables.
    private static IEnumerable<string> ComputedHandles(TypeModel type) => type.Computed.Count == 0
        ? []
        : type.Computed
            .Select(property =>
                $"    {Infrastructure}.MemberHandle.Computed({Literal(property.Name)}, static () => {property.Lambda}),")
            .Prepend("    #pragma warning disable");

    // These have a class of their own, so that creating Instance needs no other type's: embedded types may be recursive.
    private static void WriteStatics(SourceWriter source, TypeModel type)
    {
        var fields = type.Members.Where(member => !member.IsScalar)
            .Select(member => $"public static readonly {Infrastructure}.ValueCodec<{member.Field.Type}> "
                + $"{member.StoredName}Codec =\n    {member.Codec};")
            .ToList();
        if (type.OpaqueBases.Count > 0)
        {
            var checks = type.OpaqueBases.Select(
                name => $"{Infrastructure}.ModelGuard.FindUnstoredState({Literal(type.StoredName)}, typeof({name}))");
            fields.Add($"public static readonly string BaseProblem =\n    {string.Join("\n    ?? ", checks)};");
        }

        if (fields.Count > 0)
        {
            using (source.Gap().Block("private static class Members"))
            {
                source.Lines(fields.SelectMany(field => field.Split('\n')));
            }
        }
    }

    private static string WriteStatement(TypeModel type, MemberModel member)
    {
        var value = Field(type, member, FieldAccess.Read);
        var method = member.IsDependent ? "WriteDependent" : "Write";
        return member.IsScalar
            ? $"{member.Codec}.Write(writer, {value});"
            : $"writer.{method}({CodecOf(member)}, {value}, {Literal($"{type.StoredName}.{member.StoredName}")});";
    }

    private static string CodecOf(MemberModel member) => member.IsScalar ? member.Codec : $"Members.{member.StoredName}Codec";

    private static string Field(TypeModel type, MemberModel member, FieldAccess needed) =>
        member.Field.Access >= needed
            ? $"owner.{Escape(member.Field.Name)}"
            : $"{member.StoredName}Field({Argument(type, "owner")})";
}
