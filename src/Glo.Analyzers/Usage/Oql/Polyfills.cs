using System.Text;

namespace Glo.Model;

/// <summary>What the source linked from the runtime uses, and .NET Standard 2.0 lacks.</summary>
internal static class Polyfills
{
    extension(char)
    {
        public static bool IsAsciiDigit(char character) => character is >= '0' and <= '9';
    }

    public static ReadOnlySpan<char> AsSpan(this string text, Range range) => text.AsSpan()[range];

    public static StringBuilder Append(this StringBuilder builder, ReadOnlySpan<char> text) => builder.Append(text.ToString());

    public static string? MinBy(this IEnumerable<string> names, Func<string, int> key) => names.OrderBy(key).FirstOrDefault();
}
