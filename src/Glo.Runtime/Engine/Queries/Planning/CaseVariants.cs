using Glo.Model;

namespace Glo.Engine;

/// <summary>Finds, in an index that tells case apart, the texts that equal one when case is ignored.</summary>
internal static class CaseVariants
{
    private const int MaxRanges = 24;

    private static readonly ILookup<int, char> LettersByFold = Enumerable.Range(0, char.MaxValue + 1)
        .Where(letter => CaseFolding.Fold(letter) != letter).ToLookup(CaseFolding.Fold, letter => (char)letter);

    /// <summary>
    /// Ranges for the text itself and, for each of its letters, for the text's prefix followed by that letter in another case.
    /// They are ascending and disjoint, and in most indexes all but one are empty.
    /// </summary>
    public static KeyRange[] RangesOf(string text)
    {
        List<KeyRange> ranges = [];
        int length = 0;
        while (length < text.Length && ranges.Count < MaxRanges && !char.IsSurrogate(text[length]))
        {
            string before = text[..length];
            ranges.AddRange(OtherCasesOf(text[length]).Select(letter => StartingWith(before + letter)));
            length++;
        }

        ranges.Add(length < text.Length ? StartingWith(text[..length]) : KeyRange.StartingWith(Literal.Of(text)!.ToKey(false)));
        ranges.Sort((left, right) => left.From.Span.SequenceCompareTo(right.From.Span));
        return [.. ranges];
    }

    private static KeyRange StartingWith(string prefix) => IndexRanges.StartingWith(prefix, ignoreCase: false, out _);

    private static IEnumerable<char> OtherCasesOf(char letter)
    {
        int folded = CaseFolding.Fold(letter);
        return LettersByFold[folded].Append((char)folded).Where(other => other != letter);
    }
}
