using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Glo.Model;

/// <summary>
/// Bytes that start with a stored value. Those of a text also end with it, and are equal and ordered as the text is, ordinally.
/// </summary>
internal readonly struct Encoded(byte[] array, int start, int length) : IEquatable<Encoded>, IComparable<Encoded>
{
    /// <summary>From this lead byte on, UTF-8 and UTF-16 order characters differently.</summary>
    private const byte AfterSurrogates = 0xEE;

    private static readonly long Seed = Random.Shared.NextInt64();

    public Encoded(ArraySegment<byte> bytes)
        : this(bytes.Array!, bytes.Offset, bytes.Count)
    {
    }

    public byte[] Array { get; } = array;

    public int Start { get; } = start;

    public int Length { get; } = length;

    public ReadOnlySpan<byte> Span => new(Array, Start, Length);

    public ByteReader Reader => new(Span);

    public StoredText Text
    {
        get
        {
            var reader = Reader;
            return reader.ReadStoredText();
        }
    }

    public static Encoded Of(ReadOnlyMemory<byte> bytes) =>
        new(MemoryMarshal.TryGetArray(bytes, out var segment) ? segment : bytes.ToArray());

    public Encoded From(int offset) => new(Array, Start + offset, Length - offset);

    /// <summary>The value alone, without what follows it.</summary>
    public Encoded Exactly(StoredType type)
    {
        var reader = Reader;
        Values.Skip(ref reader, type, depth: 0);
        return new Encoded(Array, Start, reader.Position);
    }

    public bool Equals(Encoded other) => Span.SequenceEqual(other.Span);

    public override bool Equals(object? obj) => obj is Encoded other && Equals(other);

    public override int GetHashCode() => (int)XxHash3.HashToUInt64(Span, Seed);

    public int CompareTo(Encoded other)
    {
        StoredText left = Text, right = other.Text;
        int same = left.Bytes.CommonPrefixLength(right.Bytes);
        int first = same < left.Bytes.Length ? left.Bytes[same] : -1;
        int second = same < right.Bytes.Length ? right.Bytes[same] : -1;
        return left.IsUtf16 || right.IsUtf16 || Math.Min(first, second) >= AfterSurrogates
            ? string.CompareOrdinal(left.Decode(), right.Decode())
            : first - second;
    }
}
