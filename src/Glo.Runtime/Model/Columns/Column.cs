using System.Numerics;

namespace Glo.Model;

/// <summary>Makes something that works on one type of <see cref="Column{T}"/>.</summary>
internal interface IColumnVisitor<out TResult>
{
    TResult Visit<T>();
}

/// <summary>The values of one operand for a batch of rows, in an array of their .NET type.</summary>
internal abstract class Column(StoredType type)
{
    private bool[] _nulls = [];

    public StoredType Type { get; } = type.NonNullable;

    public int Count { get; protected set; }

    /// <summary>Whether any value may be null. Loops have a faster path for when none is.</summary>
    public bool HasNulls { get; private set; }

    /// <summary>Where the column keeps the values that it has computed or copied.</summary>
    public Arena Arena => field ??= new Arena();

    /// <summary>The kind that stands for all whose columns have the same .NET type.</summary>
    public static TypeKind KindOf(StoredType type) => KindOf(type.NonNullable.Kind);

    public static TypeKind KindOf(TypeKind kind) => kind switch
    {
        TypeKind.Char or TypeKind.Int8 or TypeKind.Int16 or TypeKind.UInt8 or TypeKind.UInt16 => TypeKind.Int32,
        TypeKind.Int128 or TypeKind.UInt128 => TypeKind.BigInt,
        TypeKind.Half => TypeKind.Float,
        TypeKind.Lazy => TypeKind.Ref,
        _ => kind,
    };

    public static Column For(StoredType type) => KindOf(type) switch
    {
        TypeKind.Bool => new Column<bool>(type),
        TypeKind.Int32 => new Column<int>(type),
        TypeKind.Int64 => new Column<long>(type),
        TypeKind.UInt32 => new Column<uint>(type),
        TypeKind.UInt64 => new Column<ulong>(type),
        TypeKind.BigInt => new Column<BigInteger>(type),
        TypeKind.Float => new Column<float>(type),
        TypeKind.Double => new Column<double>(type),
        TypeKind.Decimal => new Column<decimal>(type),
        TypeKind.Guid => new Column<Guid>(type),
        TypeKind.DateTime => new Column<DateTime>(type),
        TypeKind.DateTimeOffset => new Column<DateTimeOffset>(type),
        TypeKind.DateOnly => new Column<DateOnly>(type),
        TypeKind.TimeOnly => new Column<TimeOnly>(type),
        TypeKind.TimeSpan => new Column<TimeSpan>(type),
        TypeKind.ObjId or TypeKind.Ref => new Column<ObjId>(type),
        _ => new Column<Encoded>(type),
    };

    public bool IsNull(int row) => HasNulls && row < _nulls.Length && _nulls[row];

    public void SetNull(int row)
    {
        if (row >= _nulls.Length)
        {
            Array.Resize(ref _nulls, Math.Max(Count, 2 * row) + 1);
        }

        HasNulls = _nulls[row] = true;
    }

    /// <summary>Makes room for values that the caller then sets. None is null until it is made so.</summary>
    public void Reset(int count)
    {
        if (HasNulls)
        {
            Array.Clear(_nulls);
            HasNulls = false;
        }

        Count = 0;
        Grow(count);
    }

    /// <summary>Adds a copy of a value, which outlasts the batch that it came from.</summary>
    public void Keep(Column source, int row)
    {
        Grow(Count + 1);
        Keep(Count - 1, source, row);
    }

    /// <summary>Writes a flag for null, and then any value.</summary>
    public void WriteNullable(int row, ByteWriter writer)
    {
        writer.WriteByte(IsNull(row) ? (byte)0 : (byte)1);
        if (!IsNull(row))
        {
            Write(row, writer);
        }
    }

    /// <summary>Reads what <see cref="WriteNullable"/> wrote, and returns the bytes that follow.</summary>
    public Encoded ReadNullable(int row, Encoded bytes)
    {
        if (!bytes.Reader.ReadFlag())
        {
            SetNull(row);
            return bytes.From(1);
        }

        Decode(row, bytes.From(1), Type);
        return bytes.From(1 + bytes.From(1).Exactly(Type).Length);
    }

    /// <summary>Lengthens the column, and keeps its values.</summary>
    public abstract void Grow(int count);

    /// <summary>Takes a value from a column of the same .NET type.</summary>
    public abstract void Set(int row, Column source, int sourceRow);

    /// <summary>Like <see cref="Set"/>, but with a copy that outlasts the source's batch.</summary>
    public abstract void Keep(int row, Column source, int sourceRow);

    /// <summary>Becomes some rows of another column. A negative row gives null.</summary>
    public abstract void Gather(Column source, ReadOnlySpan<int> rows);

    /// <summary>Reads one value of a type that is this column's, perhaps within nullables.</summary>
    public abstract void Decode(int row, Encoded value, StoredType declared);

    /// <summary>Becomes the values that lie at positions in the arrays of some holders.</summary>
    public abstract void Decode(ReadOnlySpan<Encoded> holders, ReadOnlySpan<int> rows, ReadOnlySpan<int> at, StoredType declared);

    /// <summary>Writes a value that is not null, as a record has it.</summary>
    public abstract void Write(int row, ByteWriter writer);

    /// <summary>Writes a value as an index has it.</summary>
    public abstract void WriteKey(int row, bool ignoreCase, ByteWriter key);

    /// <summary>A value that is not null, as the column's .NET type.</summary>
    public abstract object Box(int row);

    public abstract TResult Accept<TResult>(IColumnVisitor<TResult> visitor);

    protected void ClearNull(int row)
    {
        if (IsNull(row))
        {
            _nulls[row] = false;
        }
    }
}
