using System.Numerics;
using Glo.Infrastructure;

namespace Glo.Api;

internal sealed class BooleanCodec : ValueCodec<bool>
{
    public override void Write(RecordWriter writer, bool value) => writer.Bytes.WriteByte(value ? (byte)1 : (byte)0);

    public override bool Read(ref RecordReader reader) => reader.Bytes.ReadFlag();
}

internal sealed class SignedCodec<T> : ValueCodec<T>
    where T : IBinaryInteger<T>, IMinMaxValue<T>
{
    public override void Write(RecordWriter writer, T value) => writer.Bytes.WriteSigned(long.CreateTruncating(value));

    public override T Read(ref RecordReader reader) =>
        T.CreateTruncating(Varint.Unzigzag(reader.Bytes.ReadAtMost(Varint.Zigzag(long.CreateTruncating(T.MinValue)))));
}

internal sealed class UnsignedCodec<T> : ValueCodec<T>
    where T : IBinaryInteger<T>, IMinMaxValue<T>
{
    public override void Write(RecordWriter writer, T value) => writer.Bytes.WriteUnsigned(ulong.CreateTruncating(value));

    public override T Read(ref RecordReader reader) =>
        T.CreateTruncating(reader.Bytes.ReadAtMost(ulong.CreateTruncating(T.MaxValue)));
}

internal sealed class WideIntegerCodec<T> : ValueCodec<T>
    where T : IBinaryInteger<T>
{
    public override void Write(RecordWriter writer, T value) => writer.Bytes.WriteUInt128(UInt128.CreateTruncating(value));

    public override T Read(ref RecordReader reader) => T.CreateTruncating(reader.Bytes.ReadUInt128());
}

internal sealed class BigIntegerCodec : ValueCodec<BigInteger>
{
    public override void Write(RecordWriter writer, BigInteger value) => writer.Bytes.WriteBigInteger(value);

    public override BigInteger Read(ref RecordReader reader) => reader.Bytes.ReadBigInteger();
}

internal sealed class HalfCodec : ValueCodec<Half>
{
    public override void Write(RecordWriter writer, Half value) =>
        writer.Bytes.WriteFixed16(BitConverter.HalfToUInt16Bits(value));

    public override Half Read(ref RecordReader reader) => BitConverter.UInt16BitsToHalf(reader.Bytes.ReadFixed16());
}

internal sealed class SingleCodec : ValueCodec<float>
{
    public override void Write(RecordWriter writer, float value) =>
        writer.Bytes.WriteFixed32(BitConverter.SingleToUInt32Bits(value));

    public override float Read(ref RecordReader reader) => BitConverter.UInt32BitsToSingle(reader.Bytes.ReadFixed32());
}

internal sealed class DoubleCodec : ValueCodec<double>
{
    public override void Write(RecordWriter writer, double value) =>
        writer.Bytes.WriteFixed64(BitConverter.DoubleToUInt64Bits(value));

    public override double Read(ref RecordReader reader) => BitConverter.UInt64BitsToDouble(reader.Bytes.ReadFixed64());
}

internal sealed class DecimalCodec : ValueCodec<decimal>
{
    public override void Write(RecordWriter writer, decimal value) => writer.Bytes.WriteDecimal(value);

    public override decimal Read(ref RecordReader reader) => reader.Bytes.ReadDecimal();
}
