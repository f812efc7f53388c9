namespace Glo.Model;

/// <summary>Turns the text of a schema file into the schema of one database.</summary>
internal static class SchemaReader
{
    public static DatabaseSchema Read(string text, PermanentIds ids)
    {
        var sections = ReadSections(text);
        var info = InfoOf(sections);
        var reader = new TypeSectionReader(sections, ids);
        var schema = new DatabaseSchema(info.Text("Name"), info.Text("Version"), reader.Types)
        {
            Text = text,
            Migrations = [.. ids.Migrations],
        };
        ReferenceAnalysis.Run(schema);
        foreach (var type in reader.BasesFirst.OfType<ClassSchema>())
        {
            IndexReader.Read(type, reader.PartsOf(type, "Index"), ids);
        }

        return schema;
    }

    public static string VersionOf(string text) => InfoOf(ReadSections(text)).Text("Version");

    private static IniSection InfoOf(List<IniSection> sections) =>
        sections.Find(section => section.Path is ["BaseInfo"])
        ?? throw new GloException("The schema has no [BaseInfo] section. Build the project again.");

    private static List<IniSection> ReadSections(string text)
    {
        List<IniSection> sections = [];
        int number = 0;
        foreach (var written in text.AsSpan().EnumerateLines())
        {
            number++;
            var line = IniLine.Parse(written);
            if (line.Kind == IniLineKind.Section)
            {
                string name = line.Name.ToString();
                sections.Add(new IniSection(name, name.Split('.'), number));
            }
            else if (line.Kind == IniLineKind.Key && sections.Count > 0)
            {
                sections[^1].Add(line.Name.ToString(), line.Value.ToString(), number);
            }
            else if (line.Kind != IniLineKind.Blank)
            {
                throw new GloException(
                    $"Line {number} of the schema is no [Section], Key=Value or comment. Build the project again.");
            }
        }

        return sections;
    }
}
