using System.Text;

namespace Glo.Generators.Schemas;

/// <summary>Numbers the classes of a complete schema and writes its .ini text.</summary>
internal static class SchemaText
{
    /// <param name="name">The schema's name.</param>
    /// <param name="description">A line about it.</param>
    /// <param name="entries">Its types, with distinct stored names. Where two ask for one class id, the earlier gets it.</param>
    public static string Write(string name, string? description, List<SchemaEntry> entries)
    {
        var body = WriteTypes(entries);
        return new IniWriter().Section("BaseInfo")
            .Key("Name", name)
            .Key("Version", GeneratedNames.Hash(WithoutDescriptions(body), 8))
            .Key(IniWriter.DescriptionKey, IniWriter.OneLine(description))
            .Append(body)
            .ToString()
            .TrimStart('\n');
    }

    private static string WithoutDescriptions(string body)
    {
        const string Key = $"\n{IniWriter.DescriptionKey}=";
        var meaning = new StringBuilder(body.Length);
        var kept = 0;
        var start = body.IndexOf(Key, StringComparison.Ordinal);
        while (start >= 0)
        {
            meaning.Append(body, kept, start - kept);
            kept = body.IndexOf('\n', start + 1);
            start = body.IndexOf(Key, kept, StringComparison.Ordinal);
        }

        return meaning.Append(body, kept, body.Length - kept).ToString();
    }

    private static string WriteTypes(List<SchemaEntry> entries)
    {
        var ids = NumberClasses([.. entries.Where(entry => entry.IsClass)]);
        var ini = new IniWriter();
        foreach (var entry in entries.OrderBy(entry => !entry.IsClass).ThenBy(entry => entry.StoredName, StringComparer.Ordinal))
        {
            if (entry.IsClass)
            {
                ini.Section($"Class.{entry.StoredName}")
                    .Key("ClassID", ids[entry.StoredName])
                    .Key("SuperClassID", entry.BaseName is null ? 0 : ids[entry.BaseName])
                    .Key("Abstract", entry.IsAbstract ? "true" : null);
            }
            else
            {
                ini.Section($"Embedded.{entry.StoredName}").Key("Base", entry.BaseName);
            }

            ini.Key(IniWriter.DescriptionKey, entry.Description).Append(entry.Sections);
        }

        return ini.ToString();
    }

    private static Dictionary<string, int> NumberClasses(List<SchemaEntry> classes)
    {
        var taken = new HashSet<int>();
        var ids = classes.Where(entry => entry.ClassId > 0 && taken.Add(entry.ClassId))
            .ToDictionary(entry => entry.StoredName, entry => entry.ClassId);
        var next = 1;
        var unnumbered = classes.Select(entry => entry.StoredName).Except(ids.Keys);
        foreach (var name in unnumbered.OrderBy(name => name, StringComparer.Ordinal))
        {
            while (!taken.Add(next))
            {
                next++;
            }

            ids[name] = next;
        }

        return ids;
    }
}
