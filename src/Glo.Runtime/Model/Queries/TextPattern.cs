using System.Text;

namespace Glo.Model;

/// <summary>
/// Text with wildcards: <c>*</c> for any run of characters, <c>?</c> for one (a surrogate pair is one), and a backslash
/// before a character that is meant literally.
/// </summary>
internal sealed class TextPattern
{
    /// <summary>What lies between the stars: literal runs, and null for each <c>?</c>.</summary>
    private readonly List<List<string?>> _segments = [[]];

    public TextPattern(string pattern, bool ignoreCase)
    {
        Text = pattern;
        IgnoresCase = ignoreCase;
        var literal = new StringBuilder();
        string text = ignoreCase ? Fold(pattern) : pattern;
        for (int i = 0; i < text.Length; i++)
        {
            switch (text[i])
            {
                case '\\' when i == text.Length - 1:
                    throw new QueryException($"The pattern \"{pattern}\" ends in a backslash. Write two for a literal one.");
                case '*':
                    EndLiteral(literal);
                    _segments.Add([]);
                    break;
                case '?':
                    EndLiteral(literal);
                    _segments[^1].Add(null);
                    break;
                default:
                    literal.Append(text[i] == '\\' ? text[++i] : text[i]);
                    break;
            }
        }

        EndLiteral(literal);
    }

    public string Text { get; }

    public bool IgnoresCase { get; }

    /// <summary>What every match starts with.</summary>
    public string Prefix => _segments[0].FirstOrDefault() ?? "";

    /// <summary>Whether every text that starts with <see cref="Prefix"/> matches.</summary>
    public bool IsPrefixOnly => _segments is [[] or [not null], _, ..] && _segments.Skip(1).All(segment => segment.Count == 0);

    /// <summary>The bytes that a text in UTF-8 has to contain, if that is all that it takes to match.</summary>
    public byte[]? Substring => !IgnoresCase && Utf8Segments is [[], var part, []] ? part : null;

    /// <summary>None if the pattern cannot be matched in UTF-8.</summary>
    private byte[][] Utf8Segments =>
        field ??= _segments.Select(Utf8Of).OfType<byte[]>().ToArray() is var all && all.Length == _segments.Count ? all : [];

    public static string Escape(string literal) => literal
        .Replace("\\", "\\\\", StringComparison.Ordinal)
        .Replace("*", "\\*", StringComparison.Ordinal)
        .Replace("?", "\\?", StringComparison.Ordinal);

    /// <summary>The first and last segments are anchored. The others take their first match, so nothing backtracks.</summary>
    public bool IsMatch(string? value)
    {
        var text = (IgnoresCase && value is not null ? Fold(value) : value).AsSpan();
        int start = value is null ? -1 : EndOfMatchAt(_segments[0], text, 0);
        if (start < 0 || _segments.Count == 1)
        {
            return start == text.Length;
        }

        int end = StartOfMatchAtEnd(_segments[^1], text);
        for (int i = 1; i < _segments.Count - 1 && start >= 0 && start <= end; i++)
        {
            start = EndOfFirstMatch(_segments[i], text, start);
        }

        return start >= 0 && start <= end;
    }

    /// <summary>Searches the stored bytes where it can, and decodes them only where it must.</summary>
    public bool IsMatch(StoredText value)
    {
        const int MaxOnStack = 256;
        var segments = Utf8Segments;
        if (segments.Length == 0 || value.IsUtf16 || (IgnoresCase && (value.Bytes.Length > MaxOnStack || !value.IsAscii)))
        {
            return IsMatch(value.Decode());
        }

        return IgnoresCase ? IsMatchInUpperCase(segments, value.Bytes) : IsMatch(segments, value.Bytes);

        static bool IsMatchInUpperCase(byte[][] segments, ReadOnlySpan<byte> ascii)
        {
            Span<byte> upper = stackalloc byte[MaxOnStack];
            Ascii.ToUpper(ascii, upper, out int length);
            return IsMatch(segments, upper[..length]);
        }
    }

    private static bool IsMatch(byte[][] segments, ReadOnlySpan<byte> text)
    {
        byte[] first = segments[0], last = segments[^1];
        if (segments.Length == 1)
        {
            return text.SequenceEqual(first);
        }

        if (text.Length < first.Length + last.Length
            || (first.Length > 0 && !text.StartsWith(first)) || (last.Length > 0 && !text.EndsWith(last)))
        {
            return false;
        }

        text = text[first.Length..^last.Length];
        for (int i = 1; i < segments.Length - 1; i++)
        {
            int at = text.IndexOf(segments[i]);
            if (at < 0)
            {
                return false;
            }

            text = text[(at + segments[i].Length)..];
        }

        return true;
    }

    /// <summary>Null if it has a <c>?</c>, or a lone surrogate, which can match half of a character.</summary>
    private static byte[]? Utf8Of(List<string?> segment) => segment switch
    {
        [] => [],
        [{ } text] when Encoding.UTF8.GetBytes(text) is var bytes && Encoding.UTF8.GetString(bytes) == text => bytes,
        _ => null,
    };

    private static bool IsPairAt(ReadOnlySpan<char> text, int at) =>
        at >= 0 && at + 1 < text.Length && char.IsSurrogatePair(text[at], text[at + 1]);

    private static int EndOfMatchAt(List<string?> segment, ReadOnlySpan<char> text, int at)
    {
        foreach (string? literal in segment)
        {
            if (literal is null ? at == text.Length || IsPairAt(text, at - 1) : !text[at..].StartsWith(literal))
            {
                return -1;
            }

            at += literal?.Length ?? (IsPairAt(text, at) ? 2 : 1);
        }

        return at;
    }

    private static int StartOfMatchAtEnd(List<string?> segment, ReadOnlySpan<char> text)
    {
        int start = text.Length;
        for (int i = segment.Count - 1; i >= 0 && start >= 0; i--)
        {
            start -= segment[i]?.Length ?? (IsPairAt(text, start - 2) ? 2 : 1);
        }

        return start >= 0 && EndOfMatchAt(segment, text, start) == text.Length ? start : -1;
    }

    private static int EndOfFirstMatch(List<string?> segment, ReadOnlySpan<char> text, int from)
    {
        string? first = segment.Count > 0 ? segment[0] : null;
        for (int at = from; at <= text.Length; at++)
        {
            int distance = text[at..].IndexOf(first);
            if (distance < 0)
            {
                break;
            }

            at += distance;
            int end = EndOfMatchAt(segment, text, at);
            if (end >= 0)
            {
                return end;
            }
        }

        return -1;
    }

    private static string Fold(string text)
    {
        var folded = new StringBuilder(text.Length);
        var rest = text.AsSpan();
        while (!rest.IsEmpty)
        {
            folded.AppendCodePoint(CaseFolding.Fold(CaseFolding.TakeCodePoint(ref rest)));
        }

        return folded.ToString();
    }

    private void EndLiteral(StringBuilder literal)
    {
        if (literal.Length > 0)
        {
            _segments[^1].Add(literal.ToString());
            literal.Clear();
        }
    }
}
