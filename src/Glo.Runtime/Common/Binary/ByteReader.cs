using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Glo.Common;

/// <summary>Reads what a <see cref="ByteWriter"/> wrote, and reports anything else as damage.</summary>
internal ref struct ByteReader(ReadOnlySpan<byte> bytes)
{
    private readonly ReadOnlySpan<byte> _bytes = bytes;

    public int Position { get; private set; }

    public readonly int Remaining => _bytes.Length - Position;

    public readonly ReadOnlySpan<byte> Rest => _bytes[Position..];

    [DoesNotReturn]
    public static void Malformed(string what) => throw new CorruptDataException($"a record holds {what}");

    /// <summary>The bytes that were read since the reader stood at the given position.</summary>
    public readonly ReadOnlySpan<byte> Since(int position) => _bytes[position..Position];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte ReadByte()
    {
        int position = Position;
        if ((uint)position >= (uint)_bytes.Length)
        {
            Malformed("fewer bytes than its values need");
        }

        Position = position + 1;
        return _bytes[position];
    }

    public bool ReadFlag() => ReadAtMost(1) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> ReadRaw(ulong count)
    {
        if (count > (ulong)Remaining)
        {
            Malformed("fewer bytes than its values need");
        }

        var read = _bytes.Slice(Position, (int)count);
        Position += (int)count;
        return read;
    }

    public ReadOnlySpan<byte> ReadSized() => ReadRaw(ReadUnsigned());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong ReadUnsigned()
    {
        byte first = ReadByte();
        if (first < 0x80)
        {
            return first;
        }

        (ulong value, Position) = ReadLongUnsigned(_bytes, Position, first);
        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong ReadAtMost(ulong maximum)
    {
        ulong value = ReadUnsigned();
        if (value > maximum)
        {
            Malformed("a number that is out of range");
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long ReadSigned() => Varint.Unzigzag(ReadUnsigned());

    public ushort ReadFixed16() => BinaryPrimitives.ReadUInt16LittleEndian(ReadRaw(2));

    public uint ReadFixed32() => BinaryPrimitives.ReadUInt32LittleEndian(ReadRaw(4));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong ReadFixed64() => BinaryPrimitives.ReadUInt64LittleEndian(ReadRaw(8));

    /// <summary>Static, so that the reader of the caller can stay in registers.</summary>
    private static (ulong Value, int End) ReadLongUnsigned(ReadOnlySpan<byte> bytes, int position, byte first)
    {
        ulong value = first & 0x7FUL;
        for (int shift = 7; shift < 64 && position < bytes.Length; shift += 7)
        {
            byte next = bytes[position++];
            value |= (next & 0x7FUL) << shift;
            if (next < 0x80)
            {
                // Each number has one form, so that equal values are equal bytes and a null starts with 0.
                if (next == 0)
                {
                    Malformed("a number with leading zeros");
                }

                return (value, position);
            }
        }

        Malformed("a number that does not end");
        return default;
    }
}
