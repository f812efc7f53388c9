using System.Numerics;
using System.Runtime.Intrinsics;

namespace Glo.Model;

/// <summary>Searches a short text with a few vector instructions, where the framework's search is slow to start.</summary>
internal static class ShortSearch
{
    private const int MaxLength = 64;

    /// <summary>Tests the part's first and last byte at 16 positions at once. It may read the array beyond the text.</summary>
    public static bool Contains(byte[] array, int start, int length, ReadOnlySpan<byte> part)
    {
        int width = Vector128<byte>.Count;
        if (!Vector128.IsHardwareAccelerated || length > MaxLength || part.IsEmpty
            || start + MaxLength + part.Length > array.Length)
        {
            return array.AsSpan(start, length).IndexOf(part) >= 0;
        }

        var bytes = array.AsSpan(start, MaxLength + part.Length);
        var (first, last) = (Vector128.Create(part[0]), Vector128.Create(part[^1]));
        ulong candidates = 0;
        for (int at = 0; at < MaxLength; at += width)
        {
            var fits = Vector128.Equals(Vector128.Create(bytes.Slice(at, width)), first)
                & Vector128.Equals(Vector128.Create(bytes.Slice(at + part.Length - 1, width)), last);
            candidates |= (ulong)fits.ExtractMostSignificantBits() << at;
        }

        while (BitOperations.TrailingZeroCount(candidates) is var position && position <= length - part.Length)
        {
            if (bytes[position..].StartsWith(part))
            {
                return true;
            }

            candidates &= candidates - 1;
        }

        return false;
    }
}
