using System.Runtime.CompilerServices;

namespace Glo.Model;

/// <inheritdoc/>
internal sealed class Column<T>(StoredType type) : Column(type)
{
    private T[] _values = [];

    /// <summary>Where a value is null, anything may stand.</summary>
    public Span<T> Values => new(_values, 0, Count);

    public ref T this[int row] => ref _values[row];

    public override void Grow(int count)
    {
        if (count > _values.Length)
        {
            var larger = new T[Math.Max(count, 2 * _values.Length)];
            Values.CopyTo(larger);
            _values = larger;
        }

        Count = Math.Max(Count, count);
    }

    public override void Set(int row, Column source, int sourceRow)
    {
        if (source.IsNull(sourceRow))
        {
            SetNull(row);
            return;
        }

        ClearNull(row);
        _values[row] = ((Column<T>)source)[sourceRow];
    }

    public override void Keep(int row, Column source, int sourceRow)
    {
        Set(row, source, sourceRow);
        if (typeof(T) == typeof(Encoded) && !IsNull(row))
        {
            _values[row] = Copy(_values[row]);
        }
    }

    /// <summary>The same value, but independent of the batch that it came from.</summary>
    public T Copy(T value) => value is Encoded bytes ? (T)(object)Arena.Copy(bytes.Exactly(Type).Span) : value;

    public override void Gather(Column source, ReadOnlySpan<int> rows)
    {
        Reset(rows.Length);
        var from = ((Column<T>)source).Values;
        var to = Values;
        for (int i = 0; i < rows.Length; i++)
        {
            if (rows[i] < 0 || source.IsNull(rows[i]))
            {
                SetNull(i);
            }
            else
            {
                to[i] = from[rows[i]];
            }
        }
    }

    public override void Decode(int row, Encoded value, StoredType declared)
    {
        for (; declared.Kind == TypeKind.Nullable && value.Reader.ReadFlag(); declared = declared.Element!)
        {
            value = value.From(1);
        }

        if (Model.Values.MayBeNull(declared) && value.Reader.ReadByte() == 0)
        {
            SetNull(row);
            return;
        }

        ClearNull(row);
        _values[row] = ColumnFormat.Read<T>(value, Type.Kind);
    }

    [MethodImpl(HotLoop.Options)]
    public override void Decode(ReadOnlySpan<Encoded> holders, ReadOnlySpan<int> rows, ReadOnlySpan<int> at, StoredType declared)
    {
        Reset(rows.Length);
        var values = Values;
        var kind = declared.Kind;
        bool mayBeNull = Model.Values.MayBeNull(declared);
        bool hasRuns = BitConverter.IsLittleEndian && kind is TypeKind.Int32 or TypeKind.Int64 or TypeKind.Decimal;
        for (int i = 0; i < values.Length; i++)
        {
            i = hasRuns ? WordReads.ReadRun(holders, rows, at, values, i) : i;
            if (i == values.Length)
            {
                break;
            }

            ref readonly var holder = ref holders[rows[i]];
            var value = new Encoded(holder.Array, at[i], holder.Start + holder.Length - at[i]);
            if (value.Length <= 0)
            {
                ByteReader.Malformed("fewer bytes than its values need");
            }

            if (mayBeNull && (kind == TypeKind.Nullable || value.Array[value.Start] == 0))
            {
                DecodeAside(i, value, declared);
            }
            else
            {
                values[i] = ColumnFormat.ReadQuickly<T>(value, kind);
            }
        }
    }

    public override void Write(int row, ByteWriter writer) => ColumnFormat.Write(_values[row], Type, writer);

    public override void WriteKey(int row, bool ignoreCase, ByteWriter key)
    {
        if (IsNull(row))
        {
            key.WriteByte(ValueKeys.Null);
        }
        else
        {
            ColumnFormat.WriteKey(_values[row], Type, ignoreCase, key);
        }
    }

    public override object Box(int row) => _values[row]!;

    public override TResult Accept<TResult>(IColumnVisitor<TResult> visitor) => visitor.Visit<T>();

    /// <summary>Keeps the rarer cases out of the loop.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void DecodeAside(int row, Encoded value, StoredType declared) => Decode(row, value, declared);
}
