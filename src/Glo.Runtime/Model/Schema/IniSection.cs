using System.Globalization;

namespace Glo.Model;

/// <summary>A section of a schema file. Its name holds C# names, so letter case matters there, but not in keys.</summary>
internal sealed class IniSection(string name, string[] path, int line)
{
    private readonly Dictionary<string, (string? Text, int Line)> _values = new(StringComparer.OrdinalIgnoreCase);

    public string Name => name;

    /// <summary>The name, split at its dots.</summary>
    public string[] Path => path;

    /// <summary>Counts from 1.</summary>
    public int Line => line;

    public string? this[string key]
    {
        get => _values.GetValueOrDefault(key).Text;
        set => _values[key] = (value, line);
    }

    public int LineOf(string key) => _values[key].Line;

    public void Add(string key, string? value, int keyLine)
    {
        if (!_values.TryAdd(key, (value, keyLine)))
        {
            throw SchemaErrors.RepeatedKey(this, key, keyLine);
        }
    }

    public string Text(string key) => this[key] ?? throw SchemaErrors.MissingKey(this, key);

    public int Number(string key) =>
        int.TryParse(Text(key), NumberStyles.None, null, out int number) ? number : throw SchemaErrors.NotANumber(this, key);

    public bool Flag(string key) =>
        bool.TryParse(this[key] ?? "false", out bool flag) ? flag : throw SchemaErrors.NotAFlag(this, key);

    public string[] List(string key) =>
        this[key] is { } list ? [.. list.Split(',').Select(item => item.Trim()).Where(item => item != "")] : [];
}
