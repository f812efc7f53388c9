using System.Text;
using static Glo.Generators.Models.GeneratedNames;

namespace Glo.Generators.Emitting;

/// <summary>Pieces of C# that several files have.</summary>
internal static class Snippets
{
    public const string CompilerServices = "global::System.Runtime.CompilerServices";
    public const string Hidden =
        "[global::System.ComponentModel.EditorBrowsable(global::System.ComponentModel.EditorBrowsableState.Never)]";
    public const string Writer = Infrastructure + ".RecordWriter writer";
    public const string Reader = "ref " + Infrastructure + ".RecordReader reader";

    public static string Literal(string text) => new StringBuilder(text.Length + 2).AppendLiteral(text).ToString();

    public static string Throw(string problem) => $"throw {Infrastructure}.ModelGuard.Invalid({Literal(problem)});";

    public static string Partial(Declaration type) => $"partial {type.Keyword} {type.Identifier}";

    public static string Uninitialized(TypeModel type) =>
        $"{CompilerServices}.RuntimeHelpers.GetUninitializedObject(typeof({type.Name.Qualified}))";

    /// <summary>An instance as a parameter. A struct goes by reference, so that its fields can be assigned.</summary>
    public static string Parameter(TypeModel type, string name) =>
        $"{(type.IsValueType ? "ref " : "")}{type.Name.Qualified} {name}";

    public static string Argument(TypeModel type, string name) => type.IsValueType ? $"ref {name}" : name;

    public static string[] Accessor(TypeModel type, FieldModel field, string modifiers, string name) =>
    [
        $"[{CompilerServices}.UnsafeAccessor({CompilerServices}.UnsafeAccessorKind.Field, Name = {Literal(field.Name)})]",
        $"{modifiers} extern ref {field.Type} {name}({Parameter(type, "owner")});",
    ];
}
