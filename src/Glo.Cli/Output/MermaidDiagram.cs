using Glo.Model;

namespace Glo.Cli;

/// <summary>A schema as a Mermaid class diagram. A filled diamond marks an owner, and a dotted arrow a lazy reference.</summary>
internal static class MermaidDiagram
{
    public static string Of(DatabaseSchema schema)
    {
        var lines = schema.Types.Values.OrderBy(type => type.Name, StringComparer.Ordinal).SelectMany(LinesOf).OfType<string>();
        return $"classDiagram\n{string.Concat(lines.Select(line => $"  {line}\n"))}";
    }

    /// <summary>A line that the type does not need is null.</summary>
    private static string?[] LinesOf(TypeSchema type)
    {
        return
        [
            $"class {Word(type.Name)} {{",
            type is not ClassSchema stored ? "  <<embedded>>" : stored.IsAbstract ? "  <<abstract>>" : null,
            .. type.OwnMembers.Select(member => $"  {Word(member.Name)}: {TypeOf(member.Type)}"),
            "}",
            type.Base is null ? null : $"{Word(type.Base.Name)} <|-- {Word(type.Name)}",
            .. type.OwnMembers.SelectMany(member => member.References.Select(reference => Arrow(member, reference))).Distinct(),
        ];
    }

    private static string Arrow(MemberSchema member, ReferenceKind reference) =>
        $"{Word(member.DeclaringType.Name)} {(reference.IsDependent ? "*--" : reference.IsLazy ? "..>" : "-->")} "
        + $"{(member.Type.NonNullable.IsReference ? "" : "\"*\" ")}{Word(reference.Target.Name)} : {Word(member.Name)}";

    /// <summary>Mermaid's own brackets for type arguments cannot nest with commas.</summary>
    private static string TypeOf(StoredType type) =>
        string.Concat($"{type}".Select(each => each switch { '<' => '[', '>' => ']', ',' or '?' => each, _ => Letter(each) }));

    private static string Word(string name) => string.Concat(name.Select(Letter));

    private static char Letter(char each) => char.IsLetterOrDigit(each) ? each : '_';
}
