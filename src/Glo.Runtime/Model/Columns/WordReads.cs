using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Glo.Model;

/// <summary>
/// Reads numbers of variable length eight bytes at a time, without a branch for each byte. It may look beyond a value, but never
/// beyond its array. Where it gives up, <see cref="ByteReader"/> has to do it.
/// </summary>
internal static class WordReads
{
    private const ulong MoreBits = 0x8080808080808080;

    /// <summary>A high bit for each of the next eight bytes that ends a number. None near the end of the array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong EndsAt(byte[] bytes, int at) =>
        (ulong)(uint)at + sizeof(ulong) <= (uint)bytes.Length ? ~WordAt(bytes, at) & MoreBits : 0;

    /// <summary>How many bytes lie up to the first of some ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int LengthTo(ulong ends) => (BitOperations.TrailingZeroCount(ends) >> 3) + 1;

    /// <summary>Reads a number of up to 28 bits, and returns its length or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int TryRead(byte[] bytes, int at, out uint value)
    {
        value = 0;
        if ((ulong)(uint)at + sizeof(ulong) > (uint)bytes.Length)
        {
            return 0;
        }

        uint word = (uint)WordAt(bytes, at), ends = ~word & unchecked((uint)MoreBits);
        word &= ends ^ (ends - 1);
        value = (word & 0x7F) | ((word >> 1) & 0x3F80) | ((word >> 2) & 0x1FC000) | ((word >> 3) & 0xFE00000);
        return ends == 0 ? 0 : LengthTo(ends);
    }

    /// <summary>Reads a decimal whose digits fit <see cref="TryRead"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryReadDecimal(Encoded stored, out decimal value)
    {
        const int MaxScale = 28;
        byte head = stored.Array[stored.Start];
        int length = TryRead(stored.Array, stored.Start + 1, out uint digits);
        bool isShort = length > 0 && length + 2 <= stored.Length && stored.Array[stored.Start + 1 + length] == 0
            && (head & 0x7F) <= MaxScale;
        value = isShort ? new decimal((int)digits, 0, 0, head >= 0x80, (byte)(head & 0x7F)) : 0m;
        return isShort;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong WordAt(byte[] bytes, int at)
    {
        ulong word = Unsafe.ReadUnaligned<ulong>(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(bytes), (uint)at));
        return BitConverter.IsLittleEndian ? word : BinaryPrimitives.ReverseEndianness(word);
    }
}
