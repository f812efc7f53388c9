namespace Glo.Model;

internal enum IniLineKind
{
    /// <summary>An empty line or a comment.</summary>
    Blank,
    Section,
    Key,
    Invalid,
}

/// <summary>A line of any .ini file: a schema, a baseline or DB.ini. Each has its own rules for what a value means.</summary>
internal readonly ref struct IniLine(IniLineKind kind, ReadOnlySpan<char> name = default, ReadOnlySpan<char> value = default)
{
    // Joining files leaves a byte-order mark inside the text, and some Windows tools end a file with Ctrl-Z.
    private const string Invisible = "\uFEFF\u200B\u001A";

    public IniLineKind Kind { get; } = kind;

    /// <summary>The name of the section or key.</summary>
    public ReadOnlySpan<char> Name { get; } = name;

    /// <summary>All that follows a key's equals sign, with any quotes and comment.</summary>
    public ReadOnlySpan<char> Value { get; } = value;

    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> line) => line.Trim().Trim(Invisible.AsSpan()).Trim();

    public static IniLine Parse(ReadOnlySpan<char> line)
    {
        line = Trim(line);
        if (line is [] or [';' or '#', ..] or ['/', '/', ..])
        {
            return new IniLine(IniLineKind.Blank);
        }

        if (line[0] == '[')
        {
            int end = line.IndexOf(']');
            bool hasComment = end > 0 && line[(end + 1)..].TrimStart() is [';' or '#', ..];
            if (hasComment || line[^1] == ']')
            {
                return new IniLine(IniLineKind.Section, line[1..(hasComment ? end : line.Length - 1)].Trim());
            }
        }

        int equals = line.IndexOf('=');
        return equals > 0
            ? new IniLine(IniLineKind.Key, line[..equals].Trim(), line[(equals + 1)..].Trim())
            : new IniLine(IniLineKind.Invalid);
    }
}
