using System.Numerics;

namespace Glo.Model;

/// <summary>Ids and counters as keys whose bytes sort as the numbers do. No key is a prefix of another.</summary>
internal static class IdKeys
{
    /// <summary>Writes a one bit for each byte that follows, a zero bit, then up to 56 bits of number, big-endian.</summary>
    public static void WriteCounterKey(this ByteWriter writer, long counter)
    {
        int length = Varint.LengthOf((ulong)counter);
        var bytes = writer.Append(length);
        for (int i = length - 1; i >= 0; i--, counter >>= 8)
        {
            bytes[i] = (byte)counter;
        }

        bytes[0] |= (byte)(0xFF00 >> (length - 1));
    }

    /// <summary>The key of one counter, such as that of an object's row in its class's table.</summary>
    public static ReadOnlySpan<byte> CounterKey(long counter)
    {
        var key = new ByteWriter(16);
        key.WriteCounterKey(counter);
        return key.Written;
    }

    public static long ReadCounterKey(this ref ByteReader reader)
    {
        byte first = reader.ReadByte();
        int following = BitOperations.LeadingZeroCount((uint)(byte)~first) - 24;
        long counter = first & (0x7F >> following);
        foreach (byte next in reader.ReadRaw((ulong)following))
        {
            counter = (counter << 8) | next;
        }

        return counter;
    }

    /// <summary>The empty id, which stands for null, is a single 0 and so comes first.</summary>
    public static void WriteIdKey(this ByteWriter writer, ObjId id)
    {
        writer.WriteCounterKey(id.ClassId);
        if (id.ClassId != 0)
        {
            writer.WriteCounterKey(id.Counter);
        }
    }

    public static ObjId ReadIdKey(this ref ByteReader reader)
    {
        long classId = reader.ReadCounterKey();
        return classId == 0 ? default : IdFrom(classId, reader.ReadCounterKey());
    }

    /// <summary>The keys that start with an id of a class.</summary>
    public static KeyRange OfClass(int classId) => KeyRange.StartingWith(CounterKey(classId));

    /// <summary>The id of a row in a class's table.</summary>
    public static ObjId IdOfRow(int classId, ReadOnlySpan<byte> key)
    {
        var reader = new ByteReader(key);
        return IdFrom(classId, reader.ReadCounterKey());
    }

    /// <summary>Ends an index's key with the object's id and that id's length, so that it can be read from the end.</summary>
    public static void WriteIdSuffix(this ByteWriter writer, ObjId id)
    {
        int start = writer.Length;
        writer.WriteIdKey(id);
        writer.WriteByte((byte)(writer.Length - start));
    }

    /// <summary>Replaces the buffer's contents with an index entry: a key, and the id of the object that has it.</summary>
    public static ReadOnlySpan<byte> MakeEntry(this ByteWriter buffer, ReadOnlySpan<byte> key, ObjId id)
    {
        buffer.Clear();
        buffer.WriteRaw(key);
        buffer.WriteIdSuffix(id);
        return buffer.Written;
    }

    public static ObjId IdOfEntry(ReadOnlySpan<byte> key)
    {
        var reader = new ByteReader(key[ValueOfEntry(key).Length..]);
        return reader.ReadIdKey();
    }

    /// <summary>An index's key without the object's id.</summary>
    public static ReadOnlySpan<byte> ValueOfEntry(ReadOnlySpan<byte> key) => !key.IsEmpty && key[^1] < key.Length
        ? key[..(key.Length - 1 - key[^1])]
        : throw new CorruptDataException("an index has a key without an id");

    private static ObjId IdFrom(long classId, long counter) =>
        (ulong)classId <= ObjId.MaxClassId && (ulong)counter <= ObjId.MaxCounter
            ? new ObjId((int)classId, counter)
            : throw new CorruptDataException("a key holds an impossible id");
}
