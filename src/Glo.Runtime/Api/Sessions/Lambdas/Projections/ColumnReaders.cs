using System.Numerics;
using Glo.Infrastructure;
using Glo.Model;

namespace Glo.Api;

/// <summary>
/// Turns the values of some columns of a report into those of the program. Objects may be empty until the load ends.
/// </summary>
internal abstract class ColumnReader
{
    /// <summary>How many columns it reads.</summary>
    public virtual int Width => 1;

    /// <summary>Null if only the whole object can give the value, as for a blob or a lazy collection.</summary>
    public static ColumnReader? For(BoundValue value, Type type) => value switch
    {
        { HasConverter: false, Type.IsReference: true } when ClrTypes.Bare(type) == typeof(ObjId) => new ScalarReader(type),
        { Type.IsReference: true } when !type.IsLazyReference() => new ObjectReader(),
        _ when value.Value is Literal { IsNull: true } => new ScalarReader(type),
        { HasConverter: false, Type: { IsOrdered: true, IsReference: false } } when ClrTypes.KindOf(type) is not null =>
            new ScalarReader(type),
        _ when value.Type.Holds(part => part.IsLazyCollection || part.Kind == TypeKind.Blob) => null,
        { Codec: { } codec } when type.IsAssignableFrom(codec.ValueType) || Nullable.GetUnderlyingType(codec.ValueType) == type =>
            new CodecReader(codec, value.Declared),
        _ => null,
    };

    public abstract object? Read(ReadOnlySpan<Column> columns, int row, IReferenceSource references);
}

internal sealed class ScalarReader(Type target) : ColumnReader
{
    private readonly Type _type = Nullable.GetUnderlyingType(target) ?? target;

    public override object? Read(ReadOnlySpan<Column> columns, int row, IReferenceSource references) => columns[0] switch
    {
        var column when column.IsNull(row) => null,
        Column<Encoded> texts => texts[row].Text.Decode(),
        var column => column.Box(row) is var value && value.GetType() == _type ? value : Convert(value),
    };

    private object Convert(object value)
    {
        if (Literal.AsInteger(value) is not { } integer)
        {
            double number = System.Convert.ToDouble(value, null);
            return _type == typeof(float) ? (float)number : _type == typeof(Half) ? (Half)number : (object)number;
        }

        return _type.IsEnum ? Enum.ToObject(_type, long.CreateTruncating(integer))
            : _type == typeof(nint) ? (nint)integer
            : _type == typeof(nuint) ? (nuint)integer
            : Narrow(integer, ClrTypes.KindOf(_type)!.Value);
    }

    private object Narrow(BigInteger integer, TypeKind kind) => Numbers.Fits(integer, kind)
        ? Numbers.Box(integer, kind)
        : throw new OverflowException($"The result, {integer}, is too large for {_type.Name}. Cast the values to a wider type.");
}

internal sealed class ObjectReader : ColumnReader
{
    public override object? Read(ReadOnlySpan<Column> columns, int row, IReferenceSource references) =>
        columns[0].IsNull(row) ? null : references.Resolve(((Column<ObjId>)columns[0])[row]);
}

/// <summary>Reads a collection, an embedded value, a lazy reference or a converted value as its member would be read.</summary>
internal sealed class CodecReader(ValueCodec codec, StoredType declared) : ColumnReader
{
    public override object? Read(ReadOnlySpan<Column> columns, int row, IReferenceSource references)
    {
        bool isNull = columns[0].IsNull(row);
        if (isNull && declared.Kind != TypeKind.Lazy)
        {
            return null;
        }

        // A column has the value without the flags of the nullables around it.
        var bytes = new ByteWriter(32);
        for (var type = declared; type.Kind == TypeKind.Nullable; type = type.Element!)
        {
            bytes.WriteByte(1);
        }

        if (isNull)
        {
            bytes.WriteByte(0);
        }
        else
        {
            columns[0].Write(row, bytes);
        }

        var reader = new RecordReader(bytes.Written, default, references);
        return codec.ReadBoxed(ref reader);
    }
}

/// <summary>Reads the rows of a sequence within a row. Each of their columns comes as a list.</summary>
internal sealed class NestedReader(Projection rows) : ColumnReader
{
    public override int Width => rows.Columns.Count;

    public override object? Read(ReadOnlySpan<Column> columns, int row, IReferenceSource references)
    {
        var unpacked = new Column[Width];
        for (int i = 0; i < unpacked.Length; i++)
        {
            unpacked[i] = Column.For(columns[i].Type.Element!);
            if (!columns[i].IsNull(row))
            {
                Unpack(((Column<Encoded>)columns[i])[row], unpacked[i]);
            }
        }

        return rows.Read(unpacked, references);
    }

    private static void Unpack(Encoded list, Column into)
    {
        var reader = list.Reader;
        into.Reset(CollectionHeader.Read(ref reader).Count);
        list = list.From(reader.Position);
        for (int i = 0; i < into.Count; i++)
        {
            list = into.ReadNullable(i, list);
        }
    }
}
