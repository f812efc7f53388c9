using System.Globalization;
using System.Numerics;

namespace Glo.Model;

/// <summary>Reads, writes and converts stored numbers of any kind.</summary>
internal static class Numbers
{
    public static double ReadFloatingPoint(ref ByteReader value, TypeKind kind) => kind switch
    {
        TypeKind.Half => (double)BitConverter.UInt16BitsToHalf(value.ReadFixed16()),
        TypeKind.Float => BitConverter.UInt32BitsToSingle(value.ReadFixed32()),
        _ => BitConverter.UInt64BitsToDouble(value.ReadFixed64()),
    };

    public static BigInteger ReadInteger(ref ByteReader value, TypeKind kind) => kind switch
    {
        >= TypeKind.Int8 and <= TypeKind.Int64 => value.ReadSigned(),
        TypeKind.Int128 => (Int128)value.ReadUInt128(),
        TypeKind.UInt128 => value.ReadUInt128(),
        TypeKind.BigInt => value.ReadBigInteger(),
        _ => value.ReadUnsigned(),
    };

    public static double Nearest(double number, TypeKind kind) =>
        kind == TypeKind.Half ? (double)(Half)number : kind == TypeKind.Float ? (float)number : number;

    /// <summary>How many bits an integer of a kind has besides its sign, and whether it has a sign.</summary>
    public static (int Bits, bool IsSigned) WidthOf(TypeKind kind) => kind switch
    {
        TypeKind.Int8 => (7, true),
        TypeKind.Int16 => (15, true),
        TypeKind.Int32 => (31, true),
        TypeKind.Int64 => (63, true),
        TypeKind.Int128 => (127, true),
        TypeKind.UInt8 => (8, false),
        TypeKind.UInt16 or TypeKind.Char => (16, false),
        TypeKind.UInt32 => (32, false),
        TypeKind.UInt64 => (64, false),
        TypeKind.UInt128 => (128, false),
        _ => (int.MaxValue, true),
    };

    public static bool Fits(BigInteger value, TypeKind kind) =>
        value.GetBitLength() <= WidthOf(kind).Bits && (value.Sign >= 0 || WidthOf(kind).IsSigned);

    /// <summary>Whether every value of one kind of number is also one of another in its family.</summary>
    public static bool Widens(StoredType from, StoredType to) => from.IsInteger && to.IsInteger
        ? WidthOf(from.Kind).Bits <= WidthOf(to.Kind).Bits && (WidthOf(to.Kind).IsSigned || !WidthOf(from.Kind).IsSigned)
        : from.IsFloatingPoint && to.IsFloatingPoint && from.Kind <= to.Kind;

    /// <summary>An integer as the type that a program has for the kind.</summary>
    /// <exception cref="OverflowException">It does not fit.</exception>
    public static object Box(BigInteger value, TypeKind kind) => kind switch
    {
        TypeKind.Char => (char)value,
        TypeKind.Int8 => (sbyte)value,
        TypeKind.Int16 => (short)value,
        TypeKind.Int32 => (int)value,
        TypeKind.Int64 => (long)value,
        TypeKind.UInt8 => (byte)value,
        TypeKind.UInt16 => (ushort)value,
        TypeKind.UInt32 => (uint)value,
        TypeKind.UInt64 => (ulong)value,
        TypeKind.Int128 => (Int128)value,
        TypeKind.UInt128 => (UInt128)value,
        _ => (object)value,
    };

    /// <exception cref="OverflowException">The other type has no equal value.</exception>
    public static void Convert(ref ByteReader value, StoredType from, StoredType to, ByteWriter writer)
    {
        if (from.IsFloatingPoint && to.IsFloatingPoint)
        {
            double number = ReadFloatingPoint(ref value, from.Kind);
            if (!Nearest(number, to.Kind).Equals(number))
            {
                throw new OverflowException();
            }

            WriteFloatingPoint(writer, to.Kind, number);
            return;
        }

        var whole = from.IsInteger ? ReadInteger(ref value, from.Kind)
            : from.IsFloatingPoint ? Whole(ReadFloatingPoint(ref value, from.Kind))
            : Whole(value.ReadDecimal());
        Write(writer, to, whole.ToString(CultureInfo.InvariantCulture));
    }

    /// <summary>Writes a number that is given as text in the invariant culture.</summary>
    public static void Write(ByteWriter writer, StoredType type, string number)
    {
        var invariant = CultureInfo.InvariantCulture;
        if (type.IsInteger)
        {
            WriteInteger(writer, type.Kind, BigInteger.Parse(number, invariant));
        }
        else if (type.IsFloatingPoint)
        {
            WriteFloatingPoint(writer, type.Kind,
                type.Kind == TypeKind.Float ? float.Parse(number, invariant) : double.Parse(number, invariant));
        }
        else
        {
            writer.WriteDecimal(decimal.Parse(number, invariant));
        }
    }

    private static BigInteger Whole<T>(T number)
        where T : INumber<T> => T.IsInteger(number) ? BigInteger.CreateChecked(number) : throw new OverflowException();

    /// <exception cref="OverflowException">It does not fit.</exception>
    public static void WriteInteger(ByteWriter writer, TypeKind kind, BigInteger value)
    {
        Box(value, kind); // Checks the range.
        switch (kind)
        {
            case >= TypeKind.Int8 and <= TypeKind.Int64:
                writer.WriteSigned((long)value);
                break;
            case TypeKind.Int128 or TypeKind.UInt128:
                writer.WriteUInt128(UInt128.CreateTruncating(value));
                break;
            case TypeKind.BigInt:
                writer.WriteBigInteger(value);
                break;
            default:
                writer.WriteUnsigned((ulong)value);
                break;
        }
    }

    public static void WriteFloatingPoint(ByteWriter writer, TypeKind kind, double value)
    {
        switch (kind)
        {
            case TypeKind.Half:
                writer.WriteFixed16(BitConverter.HalfToUInt16Bits((Half)value));
                break;
            case TypeKind.Float:
                writer.WriteFixed32(BitConverter.SingleToUInt32Bits((float)value));
                break;
            default:
                writer.WriteFixed64(BitConverter.DoubleToUInt64Bits(value));
                break;
        }
    }
}
