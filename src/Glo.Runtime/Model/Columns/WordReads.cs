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

    /// <summary>
    /// Reads signed integers or positive decimals from a row on, up to the first that is long or malformed, and returns where it
    /// has stopped.
    /// </summary>
    [MethodImpl(HotLoop.Options)]
    public static int ReadRun<T>(
        ReadOnlySpan<Encoded> holders, ReadOnlySpan<int> rows, ReadOnlySpan<int> at, Span<T> into, int row)
    {
        const int MaxScale = 28;
        for (; row < into.Length; row++)
        {
            ref readonly var holder = ref holders[rows[row]];
            byte[] bytes = holder.Array;
            int start = at[row], room = holder.Start + holder.Length - start;
            if (typeof(T) == typeof(decimal))
            {
                int length = TryRead(bytes, start + 1, out uint digits);
                if (length == 0 || length + 2 > room || bytes[start + 1 + length] != 0 || bytes[start] > MaxScale)
                {
                    break;
                }

                Unsafe.As<T, DecimalBits>(ref into[row]) = DecimalBits.Positive(digits, bytes[start]);
            }
            else
            {
                int length = TryRead(bytes, start, out uint zigzag);
                if (length == 0 || length > room)
                {
                    break;
                }

                long number = Varint.Unzigzag(zigzag);
                into[row] = typeof(T) == typeof(int) ? (T)(object)(int)number : (T)(object)number;
            }
        }

        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong WordAt(byte[] bytes, int at)
    {
        ulong word = Unsafe.ReadUnaligned<ulong>(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(bytes), (uint)at));
        return BitConverter.IsLittleEndian ? word : BinaryPrimitives.ReverseEndianness(word);
    }
}
