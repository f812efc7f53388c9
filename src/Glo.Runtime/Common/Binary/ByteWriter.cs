using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Glo.Common;

/// <summary>A growing buffer. Bytes that were handed out stay valid when it grows, but not once it is truncated.</summary>
internal sealed class ByteWriter(int capacity = 256)
{
    private const int RetainedCapacity = 1024 * 1024;

    private byte[] _buffer = new byte[capacity];

    public int Length { get; private set; }

    public Span<byte> Written => _buffer.AsSpan(0, Length);

    public ReadOnlyMemory<byte> From(int start) => _buffer.AsMemory(start, Length - start);

    public void Truncate(int length) => Length = length;

    /// <summary>Empties the buffer, and lets go of the memory that one large value made it take.</summary>
    public void Clear()
    {
        Length = 0;
        if (_buffer.Length > RetainedCapacity)
        {
            _buffer = new byte[capacity];
        }
    }

    /// <summary>Adds bytes for the caller to fill.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Append(int count)
    {
        Ensure(count);
        var added = _buffer.AsSpan(Length, count);
        Length += count;
        return added;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteByte(byte value)
    {
        Ensure(1);
        _buffer[Length++] = value;
    }

    public void WriteRaw(ReadOnlySpan<byte> bytes) => bytes.CopyTo(Append(bytes.Length));

    public void WriteSized(ReadOnlySpan<byte> bytes)
    {
        WriteUnsigned((ulong)bytes.Length);
        WriteRaw(bytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteUnsigned(ulong value)
    {
        Ensure(Varint.MaxLength);
        Length += Varint.Write(_buffer.AsSpan(Length), value);
    }

    public void WriteSigned(long value) => WriteUnsigned(Varint.Zigzag(value));

    public void WriteFixed16(ushort value) => BinaryPrimitives.WriteUInt16LittleEndian(Append(2), value);

    public void WriteFixed32(uint value) => BinaryPrimitives.WriteUInt32LittleEndian(Append(4), value);

    public void WriteFixed64(ulong value) => BinaryPrimitives.WriteUInt64LittleEndian(Append(8), value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Ensure(int count)
    {
        if (count > _buffer.Length - Length)
        {
            Grow(count);
        }
    }

    private void Grow(int count)
    {
        long needed = (long)Length + count;
        if (needed > Array.MaxLength)
        {
            throw new LimitExceededException("One call cannot handle more than 2 GiB. Store fewer objects at a time.");
        }

        var larger = GC.AllocateUninitializedArray<byte>((int)Math.Clamp(2L * _buffer.Length, needed, Array.MaxLength));
        Written.CopyTo(larger);
        _buffer = larger;
    }
}
