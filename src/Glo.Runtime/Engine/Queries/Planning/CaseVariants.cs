using Glo.Model;

namespace Glo.Engine;

/// <summary>Finds in an index the texts that become a given one when their case is changed.</summary>
internal sealed class CaseVariants(Func<char, char> change)
{
    private const int MaxRanges = 24;

    private readonly ILookup<char, char> _sources = Enumerable.Range(0, char.MaxValue + 1).Select(letter => (char)letter)
        .Where(letter => change(letter) != letter).ToLookup(change);

    public static CaseVariants Lower => field ??= new(char.ToLowerInvariant);

    public static CaseVariants Upper => field ??= new(char.ToUpperInvariant);

    private static CaseVariants Folded => field ??= new(letter => (char)CaseFolding.Fold(letter));

    /// <summary>The keys, in an index that tells case apart, of the texts that equal one when case is ignored.</summary>
    public static KeyRange[] RangesIgnoringCase(string text) =>
        Folded.RangesOf(string.Concat(text.Select(letter => (char)CaseFolding.Fold(letter))), isFolded: false, isPrefix: false);

    /// <summary>
    /// Ranges for the text itself and, for each of its letters, for the text's prefix followed by another letter that becomes it.
    /// They are ascending and disjoint. A folded index needs them too: the Kelvin sign becomes a k, and is folded apart from it.
    /// </summary>
    public KeyRange[] RangesOf(string text, bool isFolded, bool isPrefix)
    {
        List<KeyRange> ranges = [];
        int length = 0;
        while (length < text.Length && ranges.Count < MaxRanges && !char.IsSurrogate(text[length]))
        {
            foreach (char letter in _sources[text[length]])
            {
                if (!isFolded || CaseFolding.Fold(letter) != CaseFolding.Fold(text[length]))
                {
                    ranges.Add(IndexRanges.StartingWith(text[..length] + letter, isFolded, out _));
                }
            }

            length++;
        }

        ranges.Add(length < text.Length || isPrefix
            ? IndexRanges.StartingWith(text[..length], isFolded, out _)
            : KeyRange.StartingWith(Literal.Of(text)!.ToKey(isFolded)));
        return KeyRanges.Union(ranges);
    }
}
