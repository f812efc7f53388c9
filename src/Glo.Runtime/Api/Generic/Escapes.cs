using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Glo.Api;

/// <summary>
/// Backslash escapes. Unlike those of System.Text.Json, they carry half a surrogate pair, as a stored string can.
/// </summary>
internal static class Escapes
{
    /// <summary>Whether a character could steer a terminal, reorder or hide the text around it, or be lost as UTF-8.</summary>
    public static bool IsUnsafe(ReadOnlySpan<char> text, int at) => text[at] switch
    {
        >= ' ' and <= '~' => false,
        < '\u00A0' or (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069') or '\uFEFF' => true,
        >= '\uD800' and <= '\uDBFF' => at + 1 == text.Length || !char.IsLowSurrogate(text[at + 1]),
        >= '\uDC00' and <= '\uDFFF' => at == 0 || !char.IsHighSurrogate(text[at - 1]),
        _ => false,
    };

    /// <summary>Appends text with its unsafe characters escaped, and a backslash before some more.</summary>
    public static StringBuilder AppendEscaped(this StringBuilder into, ReadOnlySpan<char> text, ReadOnlySpan<char> alsoEscaped)
    {
        for (int i = 0; i < text.Length; i++)
        {
            AppendEscaped(into, text[i], IsUnsafe(text, i), alsoEscaped);
        }

        return into;
    }

    public static StringBuilder AppendJson(this StringBuilder into, string text) =>
        into.Append('"').AppendEscaped(text, "\"\\").Append('"');

    /// <summary>Text that is safe to show on one line of a terminal.</summary>
    public static string Visible(string text) => new StringBuilder().AppendEscaped(text, "").ToString();

    /// <exception cref="ValueException">It has a backslash that starts no escape.</exception>
    public static string Unescape(ReadOnlySpan<char> text)
    {
        if (!text.Contains('\\'))
        {
            return text.ToString();
        }

        var plain = new StringBuilder(text.Length);
        for (int at = text.IndexOf('\\'); at >= 0; at = text.IndexOf('\\'))
        {
            plain.Append(text[..at]).Append(text[(at + 1)..] switch
            {
                ['n', ..] => '\n',
                ['r', ..] => '\r',
                ['t', ..] => '\t',
                ['b', ..] => '\b',
                ['f', ..] => '\f',
                ['u', _, _, _, _, ..] rest
                    when ushort.TryParse(rest[1..5], NumberStyles.AllowHexSpecifier, null, out ushort unit) => (char)unit,
                [('\\' or '"' or '/' or '=' or '+' or '-' or '@' or ' ') and var same, ..] => same,
                _ => throw new ValueException("It has a backslash that starts no escape. Write two for a literal one."),
            });
            text = text[(at + (text[at + 1] == 'u' ? 6 : 2))..];
        }

        return plain.Append(text).ToString();
    }

    /// <summary>A JSON string's value, or a number or truth value as it was written.</summary>
    public static string TextOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? Unescape(value.GetRawText().AsSpan()[1..^1]) : value.GetRawText();

    public static string NameOf(JsonProperty property) =>
        Unescape(Encoding.UTF8.GetString(System.Runtime.InteropServices.JsonMarshal.GetRawUtf8PropertyName(property)));

    private static StringBuilder AppendEscaped(StringBuilder into, char unit, bool isUnsafe, ReadOnlySpan<char> alsoEscaped) =>
        unit switch
        {
            '\n' => into.Append("\\n"),
            '\r' => into.Append("\\r"),
            '\t' => into.Append("\\t"),
            _ when isUnsafe => into.Append(CultureInfo.InvariantCulture, $"\\u{(int)unit:X4}"),
            _ when alsoEscaped.Contains(unit) => into.Append('\\').Append(unit),
            _ => into.Append(unit),
        };
}
