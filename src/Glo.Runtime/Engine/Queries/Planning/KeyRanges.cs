namespace Glo.Engine;

/// <summary>Sets of keys, as ranges that are ascending and disjoint.</summary>
internal static class KeyRanges
{
    public static KeyRange[] Union(IEnumerable<KeyRange> ranges)
    {
        List<KeyRange> sorted = [.. ranges.Where(range => !range.IsEmpty)], merged = [];
        sorted.Sort((left, right) => left.From.Span.SequenceCompareTo(right.From.Span));
        foreach (var range in sorted)
        {
            if (merged.Count == 0 || !merged[^1].Contains(range.From.Span))
            {
                merged.Add(range);
            }
            else if (EndsBefore(merged[^1], range))
            {
                merged[^1] = merged[^1] with { To = range.To };
            }
        }

        return [.. merged];
    }

    public static KeyRange[] Intersect(KeyRange[] left, KeyRange[] right)
    {
        List<KeyRange> common = [];
        int l = 0, r = 0;
        while (l < left.Length && r < right.Length)
        {
            if (left[l].Intersect(right[r]) is { IsEmpty: false } range)
            {
                common.Add(range);
            }

            (l, r) = EndsBefore(left[l], right[r]) ? (l + 1, r) : (l, r + 1);
        }

        return [.. common];
    }

    private static bool EndsBefore(KeyRange first, KeyRange second) =>
        !first.To.IsEmpty && (second.To.IsEmpty || first.To.Span.SequenceCompareTo(second.To.Span) < 0);
}
