using System.Text;
using Glo.Model;

namespace Glo.Cli;

/// <summary>A schema as a Mermaid class diagram. A filled diamond marks an owner, and a dotted arrow a lazy reference.</summary>
internal static class MermaidDiagram
{
    public static string Of(DatabaseSchema schema)
    {
        var diagram = new StringBuilder("classDiagram\n");
        foreach (var type in schema.Types.Values.OrderBy(type => type.Name, StringComparer.Ordinal))
        {
            List<MemberSchema> own = [.. type.Members.Where(member => member.DeclaringType == type)];
            string[] lines =
            [
                $"class {Word(type.Name)} {{",
                .. type is ClassSchema { IsAbstract: false }
                    ? []
                    : (string[])[type is ClassSchema ? "  <<abstract>>" : "  <<embedded>>"],
                .. own.Select(member => $"  {Word(member.Name)}: {TypeOf(member.Type)}"),
                "}",
                .. type.Base is null ? [] : (string[])[$"{Word(type.Base.Name)} <|-- {Word(type.Name)}"],
                .. own.SelectMany(member => member.References.Select(reference => Arrow(member, reference))).Distinct(),
            ];
            Array.ForEach(lines, line => diagram.Append("  ").Append(line).Append('\n'));
        }

        return diagram.ToString();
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
