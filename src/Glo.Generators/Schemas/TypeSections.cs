namespace Glo.Generators.Schemas;

/// <summary>Writes what is the same for a type in every schema: its former names, and its members and indexes.</summary>
internal static class TypeSections
{
    public const string FormerNamesKey = "FormerNames";

    public static string Write(
        string type, IEnumerable<string> formerNames, IEnumerable<MemberSection> members, IEnumerable<IndexModel> indexes)
    {
        var ini = new IniWriter().Key(FormerNamesKey, string.Join(",", formerNames));
        var position = 0;
        foreach (var member in members)
        {
            ini.Section($"{type}.Attribute.{member.Name}")
                .Key(FormerNamesKey, string.Join(",", member.FormerNames))
                .Key("Table", type)
                .Key("Field", member.Name)
                .Key("FieldPos", position++)
                .Key("Type", member.Type)
                .Key("TypeInfo", string.Join(",", member.TypeInfo))
                .Key("Default", member.Default)
                .Key(IniWriter.DescriptionKey, member.Description);
        }

        foreach (var index in indexes.Where(index => !index.IsImplied))
        {
            ini.Section($"{type}.Index.IDX_{index.Name}")
                .Key("Members", string.Join(",", index.Parts.Select(part => part.Path)))
                .Key("Unique", index.IsUnique)
                .Key("IgnoreCase", index.IgnoreCase);
        }

        return ini.ToString();
    }

    public static string[] FormerNamesOfType(string sections) => FormerNamesAt(sections, 0);

    public static string[] FormerNamesOfMember(string sections, string member)
    {
        var header = $".Attribute.{member}]\n{FormerNamesKey}=";
        var start = sections.IndexOf(header, StringComparison.Ordinal);
        return start < 0 ? [] : FormerNamesAt(sections, sections.IndexOf('\n', start) + 1);
    }

    private static string[] FormerNamesAt(string sections, int line) =>
        sections.AsSpan(line).StartsWith($"{FormerNamesKey}=".AsSpan())
            ? sections[(line + FormerNamesKey.Length + 1)..sections.IndexOf('\n', line)].Split(',')
            : [];
}
