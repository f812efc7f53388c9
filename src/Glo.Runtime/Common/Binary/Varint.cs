using System.Numerics;

namespace Glo.Common;

/// <summary>Unsigned LEB128: seven bits a byte, the lowest first. Signed values are zigzagged into it.</summary>
internal static class Varint
{
    public const int MaxLength = 10;

    public static int LengthOf(ulong value) => (BitOperations.Log2(value) / 7) + 1;

    public static int Write(Span<byte> destination, ulong value)
    {
        int length = 0;
        while (value >= 0x80)
        {
            destination[length++] = (byte)(value | 0x80);
            value >>= 7;
        }

        destination[length++] = (byte)value;
        return length;
    }

    public static ulong Zigzag(long value) => (ulong)((value << 1) ^ (value >> 63));

    public static long Unzigzag(ulong value) => (long)(value >> 1) ^ -(long)(value & 1);
}
