using System.Numerics;
using System.Runtime.CompilerServices;

namespace Glo.Common;

/// <summary>The record encoding of the scalars that are more than one number.</summary>
internal static class ScalarFormat
{
    private const int NegativeFlag = 0x80;
    private const int MaxScale = 28;
    private const ulong TicksMask = (1UL << 62) - 1;
    private const int MaxOffsetMinutes = 14 * 60;

    /// <summary>The class id, which is 0 for null, then the counter.</summary>
    public static void WriteReference(this ByteWriter writer, ObjId id)
    {
        writer.WriteUnsigned((ulong)id.ClassId);
        if (id.ClassId != 0)
        {
            writer.WriteUnsigned((ulong)id.Counter);
        }
    }

    public static ObjId ReadReference(this ref ByteReader reader)
    {
        int classId = (int)reader.ReadAtMost(ObjId.MaxClassId);
        return classId == 0 ? default : new ObjId(classId, (long)reader.ReadAtMost(ObjId.MaxCounter));
    }

    public static void WriteObjId(this ByteWriter writer, ObjId id)
    {
        writer.WriteUnsigned((ulong)id.ClassId);
        writer.WriteUnsigned((ulong)id.Counter);
    }

    public static ObjId ReadObjId(this ref ByteReader reader) =>
        new((int)reader.ReadAtMost(ObjId.MaxClassId), (long)reader.ReadAtMost(ObjId.MaxCounter));

    /// <summary>0 for null, else the length + 1 and the id.</summary>
    public static void WriteBlobRef(this ByteWriter writer, BlobRef? blob)
    {
        writer.WriteUnsigned(blob is null ? 0 : (ulong)blob.Value.Length + 1);
        if (blob is not null)
        {
            writer.WriteUnsigned((ulong)blob.Value.Id);
        }
    }

    public static BlobRef? ReadBlobRef(this ref ByteReader reader)
    {
        long header = (long)reader.ReadAtMost(1UL << 56);
        return header == 0 ? null : new BlobRef((long)reader.ReadAtMost(ObjId.MaxCounter), header - 1);
    }

    public static void WriteDecimal(this ByteWriter writer, decimal value)
    {
        Span<int> bits = stackalloc int[4];
        decimal.GetBits(value, bits);
        writer.WriteByte((byte)(value.Scale | (bits[3] < 0 ? NegativeFlag : 0)));
        writer.WriteUnsigned((uint)bits[0] | ((ulong)(uint)bits[1] << 32));
        writer.WriteUnsigned((uint)bits[2]);
    }

    public static decimal ReadDecimal(this ref ByteReader reader)
    {
        byte flags = reader.ReadByte();
        byte scale = (byte)(flags & ~NegativeFlag);
        if (scale > MaxScale)
        {
            ByteReader.Malformed("a decimal with an impossible scale");
        }

        ulong low = reader.ReadUnsigned();
        return new decimal((int)low, (int)(low >> 32), (int)reader.ReadAtMost(uint.MaxValue), flags >= NegativeFlag, scale);
    }

    /// <summary>
    /// The ticks, with the kind in the top two bits. The raw bits are taken because no public member gives the fourth kind,
    /// which tells the two local times of the hour apart in which daylight saving time ends.
    /// </summary>
    public static void WriteDateTime(this ByteWriter writer, DateTime value) =>
        writer.WriteFixed64(Unsafe.BitCast<DateTime, ulong>(value));

    public static DateTime ReadDateTime(this ref ByteReader reader)
    {
        ulong bits = reader.ReadFixed64();
        if ((bits & TicksMask) > (ulong)DateTime.MaxValue.Ticks)
        {
            ByteReader.Malformed("an impossible date");
        }

        return Unsafe.BitCast<ulong, DateTime>(bits);
    }

    public static void WriteDateTimeOffset(this ByteWriter writer, DateTimeOffset value)
    {
        writer.WriteFixed64((ulong)value.UtcTicks);
        writer.WriteSigned(value.TotalOffsetMinutes);
    }

    public static DateTimeOffset ReadDateTimeOffset(this ref ByteReader reader)
    {
        long utcTicks = (long)reader.ReadFixed64();
        var offset = TimeSpan.FromMinutes(Varint.Unzigzag(reader.ReadAtMost(2 * MaxOffsetMinutes)));
        if (Math.Max((ulong)utcTicks, (ulong)(utcTicks + offset.Ticks)) > (ulong)DateTime.MaxValue.Ticks)
        {
            ByteReader.Malformed("an impossible date");
        }

        return new DateTimeOffset(utcTicks + offset.Ticks, offset);
    }

    public static DateOnly ReadDateOnly(this ref ByteReader reader) =>
        DateOnly.FromDayNumber((int)reader.ReadAtMost((ulong)DateOnly.MaxValue.DayNumber));

    public static TimeOnly ReadTimeOnly(this ref ByteReader reader) =>
        new((long)reader.ReadAtMost((ulong)TimeOnly.MaxValue.Ticks));

    /// <summary>Big-endian, which is the order of <see cref="Guid.CompareTo(Guid)"/>.</summary>
    public static void WriteGuid(this ByteWriter writer, Guid value) =>
        value.TryWriteBytes(writer.Append(16), bigEndian: true, out _);

    public static Guid ReadGuid(this ref ByteReader reader) => new(reader.ReadRaw(16), bigEndian: true);

    public static void WriteUInt128(this ByteWriter writer, UInt128 value)
    {
        writer.WriteFixed64((ulong)value);
        writer.WriteFixed64((ulong)(value >> 64));
    }

    public static UInt128 ReadUInt128(this ref ByteReader reader) => reader.ReadFixed64() | ((UInt128)reader.ReadFixed64() << 64);

    public static void WriteBigInteger(this ByteWriter writer, BigInteger value)
    {
        int length = value.GetByteCount();
        writer.WriteUnsigned((ulong)length);
        value.TryWriteBytes(writer.Append(length), out _);
    }

    public static BigInteger ReadBigInteger(this ref ByteReader reader) => new(reader.ReadSized());
}
