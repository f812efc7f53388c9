using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using Glo.Model;

namespace Glo.Api;

/// <summary>The one text for each value that holds no others. It gives back every bit of the value.</summary>
internal static class ScalarText
{
    private const string Time = "HH:mm:ss.FFFFFFF", Date = "yyyy-MM-dd", DateAndTime = $"{Date}'T'{Time}";
    private const string OtherNaN = "NaN:";
    private const int KindShift = 62;

    /// <summary>
    /// By the top two bits of a DateTime. The last is the first of the two local times when the clocks go back.
    /// </summary>
    private static readonly string[] KindSuffixes = ["", "Z", " local", " local-dst"];

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    /// <summary>Reads a value that is not null.</summary>
    public static string Read(ref ByteReader value, StoredType type) => type.Kind switch
    {
        TypeKind.Bool => value.ReadFlag() ? "true" : "false",
        TypeKind.Char => ((char)value.ReadUnsigned()).ToString(),
        _ when type.IsInteger => NameOf(Numbers.ReadInteger(ref value, type.Kind), type),
        TypeKind.Half => Format(value.ReadFixed16(), BitConverter.UInt16BitsToHalf, BitConverter.HalfToUInt16Bits),
        TypeKind.Float => Format(value.ReadFixed32(), BitConverter.UInt32BitsToSingle, BitConverter.SingleToUInt32Bits),
        TypeKind.Double => Format(value.ReadFixed64(), BitConverter.UInt64BitsToDouble, BitConverter.DoubleToUInt64Bits),
        TypeKind.Decimal when value.ReadDecimal() is var number =>
            (decimal.IsNegative(number) ? "-" : "") + Math.Abs(number).ToString(Invariant),
        TypeKind.String => value.ReadText()!,
        TypeKind.Guid => value.ReadGuid().ToString(),
        TypeKind.DateTime => Format(value.ReadDateTime()),
        TypeKind.DateTimeOffset => value.ReadDateTimeOffset().ToString($"{DateAndTime}zzz", Invariant),
        TypeKind.DateOnly => value.ReadDateOnly().ToString(Date, Invariant),
        TypeKind.TimeOnly => value.ReadTimeOnly().ToString(Time, Invariant),
        TypeKind.TimeSpan => new TimeSpan(value.ReadSigned()).ToString("c", Invariant),
        TypeKind.Bytes => Convert.ToBase64String(value.ReadRaw(value.ReadUnsigned() - 1)),
        TypeKind.ObjId => value.ReadObjId().ToString(),
        _ => value.ReadReference().ToString(),
    };

    public static string Format(DateTime time) =>
        time.ToString(DateAndTime, Invariant) + KindSuffixes[Unsafe.BitCast<DateTime, ulong>(time) >> KindShift];

    public static DateTime ParseDateTime(string text)
    {
        int kind = Array.FindLastIndex(KindSuffixes, suffix => text.EndsWith(suffix, StringComparison.Ordinal));
        var time = DateTime.ParseExact(text.AsSpan(..^KindSuffixes[kind].Length), [DateAndTime, Date], Invariant);
        return Unsafe.BitCast<ulong, DateTime>((ulong)time.Ticks | ((ulong)kind << KindShift));
    }

    /// <summary>Writes a value that is neither a reference nor a blob.</summary>
    /// <exception cref="ValueException">The text is no value of the type.</exception>
    public static void Write(ByteWriter writer, StoredType type, string text)
    {
        try
        {
            WriteOrThrow(writer, type, text);
        }
        catch (Exception exception) when (exception is FormatException or OverflowException or ArgumentException)
        {
            throw ValueException.Unfit(
                text, type, exception is OverflowException ? "It is out of range, or has too many digits." : HintFor(type));
        }
    }

    private static void WriteOrThrow(ByteWriter writer, StoredType type, string text)
    {
        switch (type.Kind)
        {
            case TypeKind.Bool:
                writer.WriteByte(bool.Parse(text) ? (byte)1 : (byte)0);
                break;
            case TypeKind.Char:
                writer.WriteUnsigned(char.Parse(text));
                break;
            case var _ when type.IsInteger:
                var integer = type.EnumValues?.TryGetValue(text, out var named) == true ? named : ParseInteger(text);
                Numbers.WriteInteger(writer, type.Kind, integer);
                break;
            case TypeKind.Half:
                writer.WriteFixed16(Parse<Half, ushort>(text, BitConverter.HalfToUInt16Bits));
                break;
            case TypeKind.Float:
                writer.WriteFixed32(Parse<float, uint>(text, BitConverter.SingleToUInt32Bits));
                break;
            case TypeKind.Double:
                writer.WriteFixed64(Parse<double, ulong>(text, BitConverter.DoubleToUInt64Bits));
                break;
            case TypeKind.Decimal:
                writer.WriteDecimal(ParseDecimal(text));
                break;
            case TypeKind.String:
                writer.WriteText(text);
                break;
            case TypeKind.Guid:
                writer.WriteGuid(Guid.Parse(text));
                break;
            case TypeKind.Bytes:
                byte[] bytes = Convert.FromBase64String(text);
                writer.WriteUnsigned((ulong)bytes.Length + 1);
                writer.WriteRaw(bytes);
                break;
            case TypeKind.ObjId:
                writer.WriteObjId(ObjId.Parse(text));
                break;
            default:
                WriteTime(writer, type.Kind, text);
                break;
        }
    }

    private static void WriteTime(ByteWriter writer, TypeKind kind, string text)
    {
        switch (kind)
        {
            case TypeKind.DateTime:
                writer.WriteDateTime(ParseDateTime(text));
                break;
            case TypeKind.DateTimeOffset:
                writer.WriteDateTimeOffset(DateTimeOffset.ParseExact(text, $"{DateAndTime}zzz", Invariant));
                break;
            case TypeKind.DateOnly:
                writer.WriteUnsigned((ulong)DateOnly.ParseExact(text, Date, Invariant).DayNumber);
                break;
            case TypeKind.TimeOnly:
                writer.WriteUnsigned((ulong)TimeOnly.ParseExact(text, [Time, "HH:mm"], Invariant).Ticks);
                break;
            case TypeKind.TimeSpan when text.Count(':') == 2:
                writer.WriteSigned(TimeSpan.ParseExact(text, "c", Invariant).Ticks);
                break;
            default:
                // TimeSpan would take a bare number for days.
                throw new FormatException();
        }
    }

    private static string HintFor(StoredType type) => type.Kind switch
    {
        _ when type.EnumValues is { } names => $"Write one of {string.Join(", ", names.Keys.Take(20))}, or a number.",
        TypeKind.Bool => "Write true or false.",
        TypeKind.Char => "Write one character.",
        _ when type.IsInteger => "Write a whole number.",
        _ when type.IsNumber => "Write a number such as 1234.5.",
        TypeKind.DateTime => "Write it as 2025-03-04T15:30:00, with Z after it for UTC.",
        TypeKind.DateTimeOffset => "Write it as 2025-03-04T15:30:00+01:00.",
        TypeKind.DateOnly => "Write it as 2025-03-04.",
        TypeKind.TimeOnly => "Write it as 15:30:00.",
        TypeKind.TimeSpan => "Write it as 15:30:00, or with days as 2.15:30:00.",
        TypeKind.Bytes => "Write the bytes in Base64.",
        TypeKind.ObjId => "Write it as 3.17.",
        _ => "Write 32 hexadecimal digits.",
    };

    private static string NameOf(BigInteger number, StoredType type) =>
        type.EnumValues?.FirstOrDefault(name => name.Value == number).Key ?? number.ToString(Invariant);

    private static BigInteger ParseInteger(string text) => BigInteger.Parse(text, NumberStyles.AllowLeadingSign, Invariant);

    /// <summary>.NET would round what has too many digits.</summary>
    private static decimal ParseDecimal(string text)
    {
        decimal number = decimal.Parse(text, NumberStyles.Float, Invariant);
        return Digits(number.ToString(Invariant)) == Digits(text.Split('e', 'E')[0])
            ? decimal.CopySign(number, text.TrimStart().StartsWith('-') ? -1 : 1)
            : throw new OverflowException();

        static string Digits(string number) => string.Concat(number.Where(char.IsAsciiDigit)).Trim('0');
    }

    private static string Format<T, TBits>(TBits bits, Func<TBits, T> fromBits, Func<T, TBits> toBits)
        where T : IFloatingPointIeee754<T>
        where TBits : IBinaryInteger<TBits> =>
        T.IsNaN(fromBits(bits)) && bits != toBits(T.NaN)
            ? OtherNaN + bits.ToString("X", Invariant)
            : fromBits(bits).ToString(null, Invariant);

    private static TBits Parse<T, TBits>(string text, Func<T, TBits> toBits)
        where T : IFloatingPointIeee754<T>
        where TBits : IBinaryInteger<TBits>
    {
        if (text.StartsWith(OtherNaN, StringComparison.Ordinal))
        {
            return TBits.Parse(text[OtherNaN.Length..], NumberStyles.AllowHexSpecifier, Invariant);
        }

        var number = T.Parse(text, NumberStyles.Float, Invariant);
        return T.IsInfinity(number) && text.Any(char.IsAsciiDigit) ? throw new OverflowException() : toBits(number);
    }
}
