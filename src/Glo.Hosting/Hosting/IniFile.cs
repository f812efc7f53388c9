using System.Text.RegularExpressions;
using Glo.Model;

namespace Glo.Hosting;

/// <summary>An .ini file that people edit. Unlike Microsoft's reader, it keeps the line of each value for its messages.</summary>
internal sealed partial class IniFile
{
    public const string DefaultName = "DB.ini";

    private const int MaxBytes = 1024 * 1024;

    private readonly List<Settings> _sections = [];

    private IniFile(string path) => Path = path;

    public string Path { get; }

    public IReadOnlyList<Settings> Sections => _sections;

    public Settings? this[string name] =>
        _sections.Find(section => section.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Reads DB.ini: the one given, else that of the current folder, else the one beside the program.</summary>
    public static IniFile ReadDatabaseFile(string? path)
    {
        var file = Read(path ?? FindDefault() ?? DefaultName);
        return file._sections.Find(section => !KnownSection().IsMatch(section.Name)) is { } unknown
            ? throw unknown.Invalid("is no section that Glo knows. It has [Database], [Server], [Token.Name] and [Base.Name].")
            : file;
    }

    public static string? FindDefault() => new[] { Environment.CurrentDirectory, AppContext.BaseDirectory }
        .SelectMany(folder =>
            Directory.EnumerateFiles(folder, DefaultName, new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive }))
        .FirstOrDefault();

    public static IniFile Read(string path, int maxBytes = MaxBytes)
    {
        var file = new IniFile(System.IO.Path.GetFullPath(path));
        int number = 0;
        foreach (var line in TextFile.Read(path, maxBytes).AsSpan().EnumerateLines())
        {
            number++;
            file.ReadLine(line, $"{path}, line {number}");
        }

        return file;
    }

    /// <summary>A comment may follow a value after a space. A value in quotes keeps all that is within them.</summary>
    private static string ValueOf(string text, string key, string where)
    {
        if (text is ['#' or ';', not (' ' or '\t'), ..])
        {
            throw new GloException(
                $"{where}: {key} starts with {text[0]}. Put a value like that in quotes, or a space after it for a comment.");
        }

        if (text is not ['"' or '\'' or '\u201C' or '\u201E' or '\u2018', ..])
        {
            return Comment().Replace(text, "").TrimEnd();
        }

        return Quoted().Match(text) is { Success: true } quoted
            ? quoted.Groups["value"].Value
            : throw new GloException($"{where}: {key} starts with a quote, and does not end with it. Close the quote.");
    }

    [GeneratedRegex(@"^(Database|Server|(Token|Base)\..+)$", RegexOptions.IgnoreCase)]
    private static partial Regex KnownSection();

    [GeneratedRegex(@"(^|\s)[;#].*")]
    private static partial Regex Comment();

    [GeneratedRegex("""^("(?<value>.*?)"|'(?<value>.*?)'|[\u201C\u201E\u2018](?<value>.*?)[\u201C\u201D\u2019])(?>\s*)([;#].*)?$""")]
    private static partial Regex Quoted();

    private void ReadLine(ReadOnlySpan<char> text, string where)
    {
        var line = IniLine.Parse(text);
        if (line.Kind != IniLineKind.Blank && IniLine.Trim(text).ContainsAnyInRange('\0', '\b'))
        {
            throw new GloException($"{where} has a control character, so this is no text file. Save it as plain text.");
        }

        string name = line.Name.ToString();
        switch (line.Kind)
        {
            case IniLineKind.Section when this[name] is not null:
                throw new GloException($"{where}: [{name}] comes twice. Join the two.");
            case IniLineKind.Section:
                _sections.Add(new Settings(name, where, System.IO.Path.GetDirectoryName(Path)!));
                break;
            case IniLineKind.Key when _sections.Count == 0:
                throw new GloException($"{where}: {name} comes before any section. Put it under one, such as [Database].");
            case IniLineKind.Key:
                _sections[^1].Add(new Setting(name, ValueOf(line.Value.ToString(), name, where), where));
                break;
            case IniLineKind.Invalid:
                // The message does not quote the line, which may hold a secret.
                throw new GloException($"{where} is no [Section], Key=Value or ; comment.");
        }
    }
}
