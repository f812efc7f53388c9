using static Glo.Generators.Emitting.Snippets;
using static Glo.Generators.Models.GeneratedNames;

namespace Glo.Generators.Emitting;

/// <summary>
/// Writes the codec that is nested in an embedded type. Its static methods also serve the codecs of derived types.
/// </summary>
internal static class EmbeddedCodecClass
{
    public static void Write(SourceWriter source, TypeModel type)
    {
        var header = type.IsAbstract
            ? $"public static class {Codec}"
            : $"public sealed class {Codec} : {Infrastructure}.EmbeddedCodec<{type.Name.Qualified}>";
        using (source.Line(Hidden).Lines(MemberCode.Attributes(type)).Block(header))
        {
            if (!type.IsAbstract)
            {
                WriteOverrides(source, type);
            }

            var owner = Parameter(type, "owner");
            source.Method(
                $"public static void Initialize({owner})", Body(type, "Initialize(owner)", MemberCode.Initializations(type)));
            source.Method(
                $"public static void WriteFields({owner}, {Writer})",
                Body(type, "WriteFields(owner, writer)", MemberCode.Writes(type)));
            source.Method(
                $"public static void ReadFields({owner}, {Reader})",
                Body(type, "ReadFields(owner, ref reader)", MemberCode.Reads(type)));
            source.Method(
                $"public static {Infrastructure}.MemberHandle[] ListFields()",
                type.Problem is { } problem
                    ? [Throw(problem)]
                    : MemberCode.Handles(type, type.BaseType is null ? [] : [$"{type.BaseType}.{Codec}.ListFields()"]));
            MemberCode.WriteSupport(source, type);
        }
    }

    private static void WriteOverrides(SourceWriter source, TypeModel type)
    {
        var name = type.Name.Qualified;
        var value = Argument(type, "value");
        source.Line($"public static readonly {Codec} Instance = new();");
        if (type is { IsValueType: false, BaseType: null } && type.Members.All(member => member.Field.IsReadOnly))
        {
            source.Gap().Line("protected override bool IsImmutable => true;");
        }

        source.Method($"protected override void WriteMembers({Writer}, {name} value)", [$"WriteFields({value}, writer);"]);
        source.Method(
            $"protected override {name} ReadMembers({Reader})",
            [
                type.IsValueType ? $"var value = default({name});" : $"var value = ({name}){Uninitialized(type)};",
                $"Initialize({value});",
                $"ReadFields({value}, ref reader);",
                "return value;",
            ]);
        source.Method($"protected override {Infrastructure}.MemberHandle[] ListMembers()", ["return ListFields();"]);
    }

    private static IEnumerable<string> Body(TypeModel type, string baseCall, IEnumerable<string> own) =>
        type.Problem is { } problem ? [Throw(problem)]
        : type.BaseType is null ? own
        : own.Prepend($"{type.BaseType}.{Codec}.{baseCall};");
}
