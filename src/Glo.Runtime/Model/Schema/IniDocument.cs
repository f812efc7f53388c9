namespace Glo.Model;

/// <summary>
/// The sections of a schema file. Section names hold C# names, so their letter case matters; that of keys does not.
/// </summary>
internal sealed class IniDocument
{
    private readonly List<IniSection> _sections = [];

    public IReadOnlyList<IniSection> Sections => _sections;

    public static IniDocument Parse(string text)
    {
        var document = new IniDocument();
        int number = 0;
        foreach (var rawLine in text.AsSpan().TrimStart('\uFEFF').EnumerateLines())
        {
            number++;
            var line = rawLine.Trim();
            if (line is ['[', .. var name, ']'])
            {
                document._sections.Add(new IniSection(name.Trim().ToString(), number));
            }
            else if (line.IndexOf('=') is > 0 and var equals && line[0] is not (';' or '#')
                && document._sections is [.., var section])
            {
                section.Add(line[..equals].Trim().ToString(), line[(equals + 1)..].Trim().ToString());
            }
            else if (line is not ([] or [';' or '#', ..]))
            {
                throw new GloException(
                    $"Line {number} of the schema is no [Section], Key=Value or comment. Build the project again.");
            }
        }

        return document;
    }
}

internal sealed class IniSection(string name, int line)
{
    private readonly Dictionary<string, string> _values = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The name, split at its dots.</summary>
    public string[] Path { get; } = name.Split('.');

    public string? this[string key] => _values.GetValueOrDefault(key);

    public void Add(string key, string value)
    {
        if (!_values.TryAdd(key, value))
        {
            throw Invalid($"has {key} twice");
        }
    }

    public string Text(string key) => this[key] ?? throw Invalid($"has no {key}");

    public int Number(string key) => int.TryParse(Text(key), System.Globalization.NumberStyles.None, null, out int number)
        ? number
        : throw Invalid($"has a {key} that is no whole number");

    public bool Flag(string key) => bool.TryParse(this[key] ?? "false", out bool flag)
        ? flag
        : throw Invalid($"has a {key} that is neither true nor false");

    public string[] List(string key) =>
        (this[key] ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public GloException Invalid(string problem) =>
        new($"[{name}] in line {line} of the schema {problem}. Build the project again.");
}
