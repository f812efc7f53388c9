namespace Glo.Common;

/// <summary>The keys from one, included, to another, excluded, in the order of their bytes. An empty end is open.</summary>
internal readonly record struct KeyRange(ReadOnlyMemory<byte> From, ReadOnlyMemory<byte> To)
{
    public static KeyRange All => default;

    public static KeyRange None { get; } = new(new byte[] { 1 }, new byte[] { 1 });

    public bool IsEmpty => !To.IsEmpty && From.Span.SequenceCompareTo(To.Span) >= 0;

    public static KeyRange StartingWith(ReadOnlySpan<byte> prefix) => new(prefix.ToArray(), AfterPrefix(prefix));

    /// <summary>The smallest key above all that start with the prefix, or an empty one if there is none.</summary>
    public static byte[] AfterPrefix(ReadOnlySpan<byte> prefix)
    {
        byte[] next = prefix.TrimEnd(byte.MaxValue).ToArray();
        if (next.Length > 0)
        {
            next[^1]++;
        }

        return next;
    }

    public bool Contains(ReadOnlySpan<byte> key) =>
        key.SequenceCompareTo(From.Span) >= 0 && (To.IsEmpty || key.SequenceCompareTo(To.Span) < 0);

    public KeyRange Intersect(KeyRange other) => new(
        From.Span.SequenceCompareTo(other.From.Span) >= 0 ? From : other.From,
        other.To.IsEmpty || (!To.IsEmpty && To.Span.SequenceCompareTo(other.To.Span) <= 0) ? To : other.To);

    /// <summary>The keys that are a prefix followed by one of these.</summary>
    public KeyRange Prefixed(ReadOnlySpan<byte> prefix) =>
        new((byte[])[.. prefix, .. From.Span], To.IsEmpty ? AfterPrefix(prefix) : [.. prefix, .. To.Span]);

    /// <summary>The inverse of <see cref="Prefixed"/>: the suffixes of the keys in this range that start with a prefix.</summary>
    public KeyRange Behind(ReadOnlySpan<byte> prefix)
    {
        var within = Intersect(StartingWith(prefix));
        return within.IsEmpty
            ? None
            : new(within.From[prefix.Length..], within.To.Span.StartsWith(prefix) ? within.To[prefix.Length..] : default);
    }

    /// <summary>What a scan in the given direction has still to visit after a key.</summary>
    public KeyRange After(ReadOnlySpan<byte> key, bool descending) =>
        descending ? this with { To = key.ToArray() } : this with { From = Successor(key) };

    /// <summary>What a scan in the given direction has visited when it has delivered a key.</summary>
    public KeyRange Through(ReadOnlySpan<byte> key, bool descending) =>
        descending ? this with { From = key.ToArray() } : this with { To = Successor(key) };

    private static byte[] Successor(ReadOnlySpan<byte> key) => [.. key, 0];
}
