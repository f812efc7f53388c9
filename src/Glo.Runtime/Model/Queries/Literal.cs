using System.Globalization;
using System.Numerics;

namespace Glo.Model;

/// <summary>A constant, written as a member of its type would be.</summary>
internal sealed record Literal(StoredType Type, byte[] Bytes) : Operand(Type)
{
    public static Literal Null { get; } = new(new StoredType(TypeKind.Nullable) { Element = new StoredType(TypeKind.Bool) }, [0]);

    public static Literal True { get; } = Of(true)!;

    public bool IsNull => Values.IsNull(Bytes, Type);

    public static Literal NullOf(StoredType type) => new(type.OrNull(), [0]);

    public static Literal From(Column column, int row)
    {
        if (column.IsNull(row))
        {
            return NullOf(column.Type);
        }

        var writer = new ByteWriter(24);
        column.Write(row, writer);
        return new Literal(column.Type, writer.Written.ToArray());
    }

    public static Literal ReferenceTo(ObjId id) => Write(TypeKind.Ref, writer => writer.WriteReference(id));

    /// <summary>The literal for a scalar, or null if the value is none.</summary>
    public static Literal? Of(object? value) => value switch
    {
        null => Null,
        bool flag => Write(TypeKind.Bool, writer => writer.WriteUnsigned(flag ? 1u : 0u)),
        string text => Write(TypeKind.String, writer => writer.WriteText(text)),
        Half or float or double =>
            Write(TypeKind.Double, writer => writer.WriteFixed64(BitConverter.DoubleToUInt64Bits(AsDouble(value)))),
        decimal number => Write(TypeKind.Decimal, writer => writer.WriteDecimal(number)),
        Guid guid => Write(TypeKind.Guid, writer => writer.WriteGuid(guid)),
        DateTime time => Write(TypeKind.DateTime, writer => writer.WriteDateTime(time)),
        DateTimeOffset instant => Write(TypeKind.DateTimeOffset, writer => writer.WriteDateTimeOffset(instant)),
        DateOnly date => Write(TypeKind.DateOnly, writer => writer.WriteUnsigned((ulong)date.DayNumber)),
        TimeOnly time => Write(TypeKind.TimeOnly, writer => writer.WriteUnsigned((ulong)time.Ticks)),
        TimeSpan span => Write(TypeKind.TimeSpan, writer => writer.WriteSigned(span.Ticks)),
        ObjId id => Write(TypeKind.ObjId, writer => writer.WriteObjId(id)),
        _ => AsInteger(value) is { } integer ? Write(TypeKind.BigInt, writer => writer.WriteBigInteger(integer)) : null,
    };

    /// <summary>The value of any integer, character or enum.</summary>
    public static BigInteger? AsInteger(object? value) => value switch
    {
        BigInteger integer => integer,
        Int128 integer => integer,
        UInt128 integer => integer,
        nint integer => integer,
        nuint integer => integer,
        IConvertible integer when integer.GetTypeCode() == TypeCode.UInt64 => integer.ToUInt64(null),
        IConvertible integer when integer.GetTypeCode() is >= TypeCode.Char and <= TypeCode.Int64 => integer.ToInt64(null),
        _ => null,
    };

    /// <summary>The same value as another kind of its family, or null if that has no equal one.</summary>
    public Literal? As(TypeKind kind)
    {
        var (from, to) = (Type.NonNullable, StoredType.Of(kind));
        if (IsNull || from.Kind == kind || from.KeyKind != to.KeyKind || to.IsReference)
        {
            return IsNull ? NullOf(to) : from.KeyKind == to.KeyKind ? this : null;
        }

        var writer = new ByteWriter(24);
        switch (ToObject())
        {
            case BigInteger integer when Numbers.Fits(integer, kind):
                Numbers.WriteInteger(writer, kind, integer);
                break;
            case double number when Numbers.Nearest(number, kind).Equals(number):
                Numbers.WriteFloatingPoint(writer, kind, number);
                break;
            default:
                return null;
        }

        return new Literal(to, writer.Written.ToArray());
    }

    public Column ToColumn()
    {
        var column = Column.For(Type);
        column.Reset(1);
        column.Decode(0, new Encoded(Bytes), Type);
        return column;
    }

    public byte[] ToKey(bool ignoreCase)
    {
        var value = new ByteReader(Bytes);
        var key = new ByteWriter(Bytes.Length + 16);
        ValueKeys.Write(ref value, Type, ignoreCase, key);
        return key.Written.ToArray();
    }

    /// <summary>The value, with integers as <see cref="BigInteger"/>, floats as doubles and references as ids.</summary>
    public object? ToObject()
    {
        var value = new ByteReader(Bytes);
        return Read(ref value, Type);
    }

    public override string ToString() => !IsNull && !Type.NonNullable.IsOrdered ? $"a {Type}" : ToObject() switch
    {
        null => "null",
        string text => $"'{text.Replace("'", "''", StringComparison.Ordinal)}'",
        bool flag => flag ? "true" : "false",
        var value => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    private static object? Read(ref ByteReader value, StoredType type) => type.Kind switch
    {
        TypeKind.Nullable => value.ReadFlag() ? Read(ref value, type.Element!) : null,
        _ when type.IsInteger => Numbers.ReadInteger(ref value, type.Kind),
        _ when type.IsFloatingPoint => Numbers.ReadFloatingPoint(ref value, type.Kind),
        TypeKind.Bool => value.ReadFlag(),
        TypeKind.String => value.ReadText(),
        TypeKind.Decimal => value.ReadDecimal(),
        TypeKind.Guid => value.ReadGuid(),
        TypeKind.DateTime => value.ReadDateTime(),
        TypeKind.DateTimeOffset => value.ReadDateTimeOffset(),
        TypeKind.DateOnly => value.ReadDateOnly(),
        TypeKind.TimeOnly => value.ReadTimeOnly(),
        TypeKind.TimeSpan => new TimeSpan(value.ReadSigned()),
        TypeKind.ObjId => value.ReadObjId(),
        _ => value.ReadReference(),
    };

    private static double AsDouble(object value) => value is Half half ? (double)half : Convert.ToDouble(value, null);

    private static Literal Write(TypeKind kind, Action<ByteWriter> write)
    {
        var writer = new ByteWriter(24);
        write(writer);
        return new Literal(StoredType.Of(kind), writer.Written.ToArray());
    }
}
