using System.Text.RegularExpressions;
using Glo.Generators.Schemas;
using Glo.Model;
using Microsoft.CodeAnalysis.Text;

namespace Glo.Analyzers.Baseline;

/// <summary>
/// Prepares a schema file that people may have edited for the runtime's reader. Unlike the runtime, it allows comments, quotes
/// and any letter case, and refuses a section that it does not understand, since a skipped section would go unguarded.
/// </summary>
internal sealed class BaselineFile
{
    private static readonly string[] SectionKinds = ["BaseInfo", "Class", "Embedded", "Attribute", "Index"];

    private readonly List<IniSection> _sections = [];

    /// <exception cref="BaselineException">The text is no schema.</exception>
    public BaselineFile(SourceText text)
    {
        foreach (var line in text.Lines)
        {
            // A description or a default may hold these characters, but the comparison reads neither.
            var beforeComment = line.ToString().Split(';', '#')[0];
            ReadLine(IniLine.Trim(beforeComment.AsSpan()).ToString(), line.LineNumber + 1);
        }

        foreach (var section in _sections)
        {
            if (!IsKnown(section.Path))
            {
                throw new BaselineException(section.Line, $"[{section.Name}] is no section of a schema");
            }

            // The order of members plays no part in the comparison, so a baseline need not give it.
            section["FieldPos"] = "0";
        }

        var infos = _sections.FindAll(section => section.Path is ["BaseInfo"]);
        if (infos.Count != 1)
        {
            throw infos.Count == 0 ? new BaselineException(1, "the file has no [BaseInfo]") : SchemaErrors.RepeatedName(infos[1]);
        }

        Name = infos[0]["Name"];
        CheckClassIds();
    }

    public string? Name { get; }

    /// <exception cref="BaselineException">The text is no schema.</exception>
    public TypeSectionReader ReadTypes(PermanentIds ids)
    {
        var reader = new TypeSectionReader(_sections, ids);
        var orphan = _sections.Find(section => section.Path is [var owner, "Attribute", _] && !reader.Types.ContainsKey(owner));
        return orphan is null
            ? reader
            : throw new BaselineException(orphan.Line, $"'{orphan.Path[0]}' has no section of its own");
    }

    // The compiler replaces the letters of a legacy code page, which would turn a name into another.
    private static bool IsMisdecoded(string content) =>
        content.Contains('\0')
        || (content.Contains('\uFFFD') && !content.StartsWith(IniWriter.DescriptionKey, StringComparison.OrdinalIgnoreCase));

    /// <summary>Splits a section's name at its dots, and gives its kind the letter case that the generator writes.</summary>
    private static string[] PathOf(string name)
    {
        var path = Array.ConvertAll(name.Split('.'), part => part.Trim());
        var at = path.Length == 3 ? 1 : 0;
        path[at] = Array.Find(SectionKinds, kind => kind.Equals(path[at], StringComparison.OrdinalIgnoreCase)) ?? path[at];
        return path;
    }

    private static bool IsKnown(string[] path) =>
        path is ["BaseInfo"] or ["Class" or "Embedded", not ""] or [_, "Attribute", not ""] or [_, "Index", _];

    private void ReadLine(string content, int number)
    {
        if (IsMisdecoded(content))
        {
            throw new BaselineException(number, "it is neither UTF-8 nor UTF-16 with a byte-order mark");
        }

        var line = IniLine.Parse(content.AsSpan());
        var name = line.Name.ToString();
        switch (line.Kind)
        {
            case IniLineKind.Section:
                _sections.Add(new IniSection(name, PathOf(name), number));
                break;
            case IniLineKind.Key when _sections.Count > 0:
                _sections[^1].Add(name, ValueOf(name, line.Value.ToString()), number);
                break;
            case IniLineKind.Key:
                throw new BaselineException(number, $"'{content}' comes before the first section");
            case IniLineKind.Invalid:
                throw new BaselineException(number, $"'{content}' is neither a [section] nor a key=value");
        }
    }

    private static string? ValueOf(string key, string written)
    {
        var value = written.Trim('"', '\'');
        if (key.Equals("Type", StringComparison.OrdinalIgnoreCase))
        {
            // The runtime's parser takes every other word in any letter case.
            value = Regex.Replace(Regex.Replace(value, @"\s", ""), "(?i)enum<", "enum<");
        }

        return value == "" ? null : value;
    }

    private void CheckClassIds()
    {
        Dictionary<int, string> names = [];
        foreach (var section in _sections.Where(section => section.Path is ["Class", _]))
        {
            var id = section.Number("ClassID");
            if (!names.TryAdd(id, section.Path[1]) && names[id] != section.Path[1])
            {
                throw new BaselineException(section.LineOf("ClassID"), $"'{names[id]}' has ClassID {section["ClassID"]} too");
            }
        }

        if (names.Count == 0)
        {
            throw new BaselineException(1, "the file has no class");
        }
    }
}
