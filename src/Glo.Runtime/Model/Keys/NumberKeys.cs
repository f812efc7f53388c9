using System.Numerics;

namespace Glo.Model;

/// <summary>
/// Numbers as keys. All integers share one form and all floating-point types another, so that keys of different widths
/// compare, and equal numbers give equal keys.
/// </summary>
internal static class NumberKeys
{
    private const int NonNegative = 0x80;
    private const int MaxTaggedLength = 0x70;
    private const byte FloatingTag = 2;
    private const int DecimalScale = 28;

    private static readonly UInt128[] PowersOfTen =
        [.. Enumerable.Range(0, DecimalScale + 1).Select(n => (UInt128)BigInteger.Pow(10, n))];

    /// <summary>The key of NaN, which comes before every number.</summary>
    public static ReadOnlySpan<byte> NaN => [1];

    public static void WriteIntegerKey(this ByteWriter writer, long value) => WriteInteger(writer, (ulong)value, value < 0);

    public static void WriteIntegerKey(this ByteWriter writer, ulong value) => WriteInteger(writer, value, isNegative: false);

    public static void WriteIntegerKey(this ByteWriter writer, BigInteger value)
    {
        bool isNegative = value.Sign < 0;
        var magnitude = isNegative ? ~value : value;
        int length = magnitude.IsZero ? 0 : magnitude.GetByteCount(isUnsigned: true);
        int start = writer.Length;
        writer.WriteByte((byte)(NonNegative + Math.Min(length, MaxTaggedLength)));
        if (length >= MaxTaggedLength)
        {
            writer.WriteCounterKey(length);
        }

        magnitude.TryWriteBytes(writer.Append(length), out _, isUnsigned: true, isBigEndian: true);
        if (isNegative)
        {
            Invert(writer.Written[start..]);
        }
    }

    public static void WriteFloatingKey(this ByteWriter writer, double value)
    {
        if (double.IsNaN(value))
        {
            writer.WriteRaw(NaN);
            return;
        }

        long bits = value == 0 ? 0 : BitConverter.DoubleToInt64Bits(value);
        writer.WriteByte(FloatingTag);
        System.Buffers.Binary.BinaryPrimitives.WriteInt64BigEndian(writer.Append(8), bits < 0 ? ~bits : bits ^ long.MinValue);
    }

    /// <summary>Writes the floor, then the 28 decimal places of the rest, two to a byte, without trailing zeros.</summary>
    public static void WriteDecimalKey(this ByteWriter writer, decimal value)
    {
        decimal whole = decimal.Floor(value);
        if (whole is >= long.MinValue and <= long.MaxValue)
        {
            writer.WriteIntegerKey((long)whole);
        }
        else
        {
            writer.WriteIntegerKey(new BigInteger(whole));
        }

        Span<int> bits = stackalloc int[4];
        decimal.GetBits(value, bits);
        int places = value.Scale + (value.Scale & 1);
        var fraction = new UInt128((uint)bits[2], ((ulong)(uint)bits[1] << 32) | (uint)bits[0]) % PowersOfTen[value.Scale];
        fraction = value < 0 && fraction != 0 ? PowersOfTen[value.Scale] - fraction : fraction;
        fraction *= PowersOfTen[places - value.Scale];
        while (fraction != 0)
        {
            places -= 2;
            (var pair, fraction) = UInt128.DivRem(fraction, PowersOfTen[places]);
            writer.WriteByte((byte)(pair + 1));
        }

        writer.WriteByte(0);
    }

    /// <summary>Reverses the order of keys of which none is a prefix of another.</summary>
    public static void Invert(Span<byte> key)
    {
        foreach (ref byte part in key)
        {
            part = (byte)~part;
        }
    }

    /// <summary>0x80 plus the length, then the bytes that are not zero. A negative n is the inverse of the key of ~n.</summary>
    private static void WriteInteger(ByteWriter writer, ulong bits, bool isNegative)
    {
        int length = (71 - BitOperations.LeadingZeroCount(isNegative ? ~bits : bits)) / 8;
        var bytes = writer.Append(length + 1);
        bytes[0] = (byte)(isNegative ? ~(NonNegative + length) : NonNegative + length);
        for (int i = length; i > 0; i--, bits >>= 8)
        {
            bytes[i] = (byte)bits;
        }
    }
}
