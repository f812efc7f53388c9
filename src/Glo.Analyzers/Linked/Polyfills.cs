using System.Globalization;

namespace Glo.Model;

/// <summary>What the source linked from the runtime uses, and .NET Standard 2.0 lacks.</summary>
internal static class Polyfills
{
    extension(char)
    {
        public static bool IsAsciiDigit(char character) => character is >= '0' and <= '9';

        public static bool IsAsciiLetter(char character) => character is (>= 'a' and <= 'z') or (>= 'A' and <= 'Z');
    }

    extension(int)
    {
        public static bool TryParse(ReadOnlySpan<char> text, NumberStyles styles, IFormatProvider? provider, out int number) =>
            int.TryParse(text.ToString(), styles, provider, out number);
    }

    extension<TKey, TValue>(Dictionary<TKey, TValue> dictionary)
    {
        public TValue? GetValueOrDefault(TKey key) => dictionary.TryGetValue(key, out var value) ? value : default;

        public bool Remove(TKey key, out TValue value) => dictionary.TryGetValue(key, out value) && dictionary.Remove(key);

        public bool TryAdd(TKey key, TValue value)
        {
            if (dictionary.ContainsKey(key))
            {
                return false;
            }

            dictionary.Add(key, value);
            return true;
        }
    }

    public static string? MinBy(this IEnumerable<string> names, Func<string, int> key) => names.OrderBy(key).FirstOrDefault();
}
