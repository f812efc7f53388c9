using Glo.Infrastructure;

namespace Glo;

/// <summary>The key of a composite index, or a leading part of it. Pass the first value alone, or a tuple.</summary>
public readonly struct CompositeKey<T1, T2>
{
    private readonly (T1, T2) _parts;
    private readonly int _count;

    private CompositeKey((T1, T2) parts, int count) => (_parts, _count) = (parts, count);

    /// <summary>The keys that start with a value.</summary>
    public static implicit operator CompositeKey<T1, T2>(T1 first) => new((first, default!), 1);

    /// <summary>A whole key.</summary>
    public static implicit operator CompositeKey<T1, T2>((T1, T2) parts) => new(parts, 2);

    internal void Write(RecordWriter writer, ValueCodec<T1> first, ValueCodec<T2> second)
    {
        first.Write(writer, _parts.Item1);
        if (_count > 1)
        {
            second.Write(writer, _parts.Item2);
        }
    }
}

/// <summary>The key of a composite index, or a leading part of it. Pass the first value alone, or a tuple.</summary>
public readonly struct CompositeKey<T1, T2, T3>
{
    private readonly CompositeKey<T1, T2> _leading;
    private readonly T3 _last = default!;
    private readonly bool _isWhole;

    private CompositeKey(CompositeKey<T1, T2> leading) => _leading = leading;

    private CompositeKey(CompositeKey<T1, T2> leading, T3 last) => (_leading, _last, _isWhole) = (leading, last, true);

    /// <summary>The keys that start with a value.</summary>
    public static implicit operator CompositeKey<T1, T2, T3>(T1 first) => new(first);

    /// <summary>The keys that start with two values.</summary>
    public static implicit operator CompositeKey<T1, T2, T3>((T1, T2) parts) => new(parts);

    /// <summary>A whole key.</summary>
    public static implicit operator CompositeKey<T1, T2, T3>((T1, T2, T3) parts) =>
        new((parts.Item1, parts.Item2), parts.Item3);

    internal void Write(RecordWriter writer, ValueCodec<T1> first, ValueCodec<T2> second, ValueCodec<T3> third)
    {
        _leading.Write(writer, first, second);
        if (_isWhole)
        {
            third.Write(writer, _last);
        }
    }
}

/// <summary>The key of a composite index, or a leading part of it. Pass the first value alone, or a tuple.</summary>
public readonly struct CompositeKey<T1, T2, T3, T4>
{
    private readonly CompositeKey<T1, T2, T3> _leading;
    private readonly T4 _last = default!;
    private readonly bool _isWhole;

    private CompositeKey(CompositeKey<T1, T2, T3> leading) => _leading = leading;

    private CompositeKey(CompositeKey<T1, T2, T3> leading, T4 last) => (_leading, _last, _isWhole) = (leading, last, true);

    /// <summary>The keys that start with a value.</summary>
    public static implicit operator CompositeKey<T1, T2, T3, T4>(T1 first) => new(first);

    /// <summary>The keys that start with two values.</summary>
    public static implicit operator CompositeKey<T1, T2, T3, T4>((T1, T2) parts) => new(parts);

    /// <summary>The keys that start with three values.</summary>
    public static implicit operator CompositeKey<T1, T2, T3, T4>((T1, T2, T3) parts) => new(parts);

    /// <summary>A whole key.</summary>
    public static implicit operator CompositeKey<T1, T2, T3, T4>((T1, T2, T3, T4) parts) =>
        new((parts.Item1, parts.Item2, parts.Item3), parts.Item4);

    internal void Write(
        RecordWriter writer, ValueCodec<T1> first, ValueCodec<T2> second, ValueCodec<T3> third, ValueCodec<T4> fourth)
    {
        _leading.Write(writer, first, second, third);
        if (_isWhole)
        {
            fourth.Write(writer, _last);
        }
    }
}
