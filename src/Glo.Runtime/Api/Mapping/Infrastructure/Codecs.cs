using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using Glo.Api;

namespace Glo.Infrastructure;

/// <summary>The codecs from which generated code composes that of each member.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
[SuppressMessage("Naming", "CA1720", Justification = "Each codec is named for its type.")]
public static class Codecs
{
#pragma warning disable CS1591 // The name and type of each member say all there is to say.
    public static ValueCodec<bool> Boolean { get; } = new BooleanCodec();

    public static ValueCodec<char> Char { get; } = new UnsignedCodec<char>();

    public static ValueCodec<sbyte> SByte { get; } = new SignedCodec<sbyte>();

    public static ValueCodec<byte> Byte { get; } = new UnsignedCodec<byte>();

    public static ValueCodec<short> Int16 { get; } = new SignedCodec<short>();

    public static ValueCodec<ushort> UInt16 { get; } = new UnsignedCodec<ushort>();

    public static ValueCodec<int> Int32 { get; } = new SignedCodec<int>();

    public static ValueCodec<uint> UInt32 { get; } = new UnsignedCodec<uint>();

    public static ValueCodec<long> Int64 { get; } = new SignedCodec<long>();

    public static ValueCodec<ulong> UInt64 { get; } = new UnsignedCodec<ulong>();

    public static ValueCodec<nint> IntPtr { get; } = new SignedCodec<nint>();

    public static ValueCodec<nuint> UIntPtr { get; } = new UnsignedCodec<nuint>();

    public static ValueCodec<Int128> Int128 { get; } = new WideIntegerCodec<Int128>();

    public static ValueCodec<UInt128> UInt128 { get; } = new WideIntegerCodec<UInt128>();

    public static ValueCodec<BigInteger> BigInteger { get; } = new BigIntegerCodec();

    public static ValueCodec<Half> Half { get; } = new HalfCodec();

    public static ValueCodec<float> Single { get; } = new SingleCodec();

    public static ValueCodec<double> Double { get; } = new DoubleCodec();

    public static ValueCodec<decimal> Decimal { get; } = new DecimalCodec();

    public static ValueCodec<string> String { get; } = new StringCodec()!;

    public static ValueCodec<Guid> Guid { get; } = new GuidCodec();

    public static ValueCodec<DateTime> DateTime { get; } = new DateTimeCodec();

    public static ValueCodec<DateTimeOffset> DateTimeOffset { get; } = new DateTimeOffsetCodec();

    public static ValueCodec<DateOnly> DateOnly { get; } = new DateOnlyCodec();

    public static ValueCodec<TimeOnly> TimeOnly { get; } = new TimeOnlyCodec();

    public static ValueCodec<TimeSpan> TimeSpan { get; } = new TimeSpanCodec();

    public static ValueCodec<byte[]> Bytes { get; } = new BytesCodec()!;

    public static ValueCodec<Blob> Blob { get; } = new BlobCodec()!;

    public static ValueCodec<ObjId> ObjId { get; } = new ObjIdCodec();

    public static ValueCodec<TEnum> Enum<TEnum, TUnderlying>(ValueCodec<TUnderlying> underlying)
        where TEnum : struct, Enum
        where TUnderlying : struct => new EnumCodec<TEnum, TUnderlying>(underlying);

    public static ValueCodec<T?> Nullable<T>(ValueCodec<T> value)
        where T : struct => new NullableCodec<T>(value);

    public static ValueCodec<TValue> Converted<TValue, TStored>(
        IGloConverter<TValue, TStored> converter, ValueCodec<TStored> stored) =>
        new ConvertedCodec<TValue, TStored>(converter, stored);

    public static ValueCodec<TCollection> Collection<TCollection, T>(ValueCodec<T> element)
        where TCollection : class, IEnumerable<T> => new CollectionCodec<TCollection, T>(element)!;

    public static ValueCodec<TMap> Map<TMap, TKey, TValue>(ValueCodec<TKey> key, ValueCodec<TValue> value)
        where TMap : class, IEnumerable<KeyValuePair<TKey, TValue>>
        where TKey : notnull => new MapCodec<TMap, TKey, TValue>(key, value)!;

    public static ValueCodec<TArray> Grid<TArray, T>(ValueCodec<T> element)
        where TArray : class => new GridCodec<TArray, T>(element)!;

    public static ValueCodec<T> Reference<T>()
        where T : class => new ReferenceCodec<T>()!;

    public static ValueCodec<OnDemand<T>> OnDemand<T>()
        where T : class => new OnDemandCodec<T>();

    public static ValueCodec<OnDemandList<T>> OnDemandList<T>()
        where T : class =>
        new LazyCollectionCodec<OnDemandList<T>>(static entries => new(entries), static list => list.Entries)!;

    public static ValueCodec<OnDemandSet<T>> OnDemandSet<T>()
        where T : class =>
        new LazyCollectionCodec<OnDemandSet<T>>(static entries => new(entries), static set => set.Entries)!;

    public static ValueCodec<CompositeKey<T1, T2>> Key<T1, T2>(ValueCodec<T1> first, ValueCodec<T2> second) =>
        new CompositeKeyCodec<CompositeKey<T1, T2>>((writer, key) => key.Write(writer, first, second));

    public static ValueCodec<CompositeKey<T1, T2, T3>> Key<T1, T2, T3>(
        ValueCodec<T1> first, ValueCodec<T2> second, ValueCodec<T3> third) =>
        new CompositeKeyCodec<CompositeKey<T1, T2, T3>>((writer, key) => key.Write(writer, first, second, third));

    public static ValueCodec<CompositeKey<T1, T2, T3, T4>> Key<T1, T2, T3, T4>(
        ValueCodec<T1> first, ValueCodec<T2> second, ValueCodec<T3> third, ValueCodec<T4> fourth) =>
        new CompositeKeyCodec<CompositeKey<T1, T2, T3, T4>>((writer, key) => key.Write(writer, first, second, third, fourth));
#pragma warning restore CS1591
}
