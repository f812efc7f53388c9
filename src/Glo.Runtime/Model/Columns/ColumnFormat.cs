using System.Numerics;
using System.Runtime.CompilerServices;

namespace Glo.Model;

/// <summary>Converts between the values of a column and their stored forms. The compiler keeps one case for each type.</summary>
internal static class ColumnFormat
{
    /// <summary>Reads a short text without a call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ReadQuickly<T>(Encoded value, TypeKind kind)
    {
        if (typeof(T) == typeof(Encoded) && kind == TypeKind.String && value.Array[value.Start] is < 0x80 and > 0 and var header
            && (header + 1) >> 1 <= value.Length)
        {
            return (T)(object)new Encoded(value.Array, value.Start, (header + 1) >> 1);
        }

        return Read<T>(value, kind);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static T Read<T>(Encoded value, TypeKind kind)
    {
        var bytes = value.Reader;
        return typeof(T) == typeof(int)
                ? (T)(object)(kind is >= TypeKind.Int8 and <= TypeKind.Int32
                    ? (int)bytes.ReadSigned()
                    : (int)bytes.ReadUnsigned())
            : typeof(T) == typeof(long) ? (T)(object)bytes.ReadSigned()
            : typeof(T) == typeof(Encoded) ? (T)(object)(kind == TypeKind.String ? TextAt(value) : value)
            : typeof(T) == typeof(ObjId) ? (T)(object)(kind == TypeKind.ObjId ? bytes.ReadObjId() : bytes.ReadReference())
            : typeof(T) == typeof(decimal) ? (T)(object)bytes.ReadDecimal()
            : typeof(T) == typeof(double) ? (T)(object)BitConverter.UInt64BitsToDouble(bytes.ReadFixed64())
            : typeof(T) == typeof(DateTime) ? (T)(object)bytes.ReadDateTime()
            : typeof(T) == typeof(bool) ? (T)(object)bytes.ReadFlag()
            : typeof(T) == typeof(uint) ? (T)(object)(uint)bytes.ReadUnsigned()
            : typeof(T) == typeof(ulong) ? (T)(object)bytes.ReadUnsigned()
            : typeof(T) == typeof(float) ? (T)(object)(float)Numbers.ReadFloatingPoint(ref bytes, kind)
            : typeof(T) == typeof(BigInteger) ? (T)(object)Numbers.ReadInteger(ref bytes, kind)
            : typeof(T) == typeof(Guid) ? (T)(object)bytes.ReadGuid()
            : typeof(T) == typeof(DateTimeOffset) ? (T)(object)bytes.ReadDateTimeOffset()
            : typeof(T) == typeof(DateOnly) ? (T)(object)bytes.ReadDateOnly()
            : typeof(T) == typeof(TimeOnly) ? (T)(object)bytes.ReadTimeOnly()
            : (T)(object)new TimeSpan(bytes.ReadSigned());
    }

    public static void Write<T>(T value, StoredType type, ByteWriter writer)
    {
        switch (value)
        {
            case Encoded bytes:
                writer.WriteRaw(bytes.Exactly(type).Span);
                break;
            case ObjId id when type.IsReference:
                writer.WriteReference(id);
                break;
            case ObjId id:
                writer.WriteObjId(id);
                break;
            case int or long or TimeSpan when type.Kind is (>= TypeKind.Int8 and <= TypeKind.Int64) or TypeKind.TimeSpan:
                writer.WriteSigned(WholeOf(value));
                break;
            case BigInteger integer:
                Numbers.WriteInteger(writer, type.Kind, integer);
                break;
            case float number:
                Numbers.WriteFloatingPoint(writer, type.Kind, number);
                break;
            case double number:
                Numbers.WriteFloatingPoint(writer, type.Kind, number);
                break;
            case decimal number:
                writer.WriteDecimal(number);
                break;
            case Guid guid:
                writer.WriteGuid(guid);
                break;
            case DateTime time:
                writer.WriteDateTime(time);
                break;
            case DateTimeOffset instant:
                writer.WriteDateTimeOffset(instant);
                break;
            default:
                writer.WriteUnsigned((ulong)WholeOf(value));
                break;
        }
    }

    /// <summary>Gives the same bytes as <see cref="ValueKeys"/>.</summary>
    public static void WriteKey<T>(T value, StoredType type, bool ignoreCase, ByteWriter key)
    {
        switch (value)
        {
            case Encoded bytes:
                key.WriteTextKey(bytes.Text, ignoreCase);
                break;
            case ObjId id when type.IsReference:
                key.WriteIdKey(id);
                break;
            case ObjId id:
                ValueKeys.WriteObjId(id, key);
                break;
            case ulong integer:
                key.WriteIntegerKey(integer);
                break;
            case BigInteger integer:
                key.WriteIntegerKey(integer);
                break;
            case float number:
                key.WriteFloatingKey(number);
                break;
            case double number:
                key.WriteFloatingKey(number);
                break;
            case decimal number:
                key.WriteDecimalKey(number);
                break;
            case Guid guid:
                key.WriteByte(ValueKeys.Present);
                key.WriteGuid(guid);
                break;
            default:
                key.WriteIntegerKey(WholeOf(value));
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Encoded TextAt(Encoded value)
    {
        var reader = value.Reader;
        reader.SkipText();
        return new Encoded(value.Array, value.Start, reader.Position);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long WholeOf<T>(T value) => value switch
    {
        int number => number,
        long number => number,
        uint number => number,
        ulong number => (long)number,
        bool flag => flag ? 1 : 0,
        DateTime time => time.Ticks,
        DateTimeOffset instant => instant.UtcTicks,
        DateOnly date => date.DayNumber,
        TimeOnly time => time.Ticks,
        _ => ((TimeSpan)(object)value!).Ticks,
    };
}
