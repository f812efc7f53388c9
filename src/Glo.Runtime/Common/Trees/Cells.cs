using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Glo.Common;

/// <summary>
/// Sorted rows in a block of pages. Slots grow from the front and cells from the back. A slot holds its cell's offset and
/// the four key bytes that follow the prefix which all keys share, so a search seldom has to touch a cell.
/// A cell is never moved or overwritten, so a <see cref="Row"/> stays valid through later edits.
/// </summary>
internal struct Cells
{
    public const int HeaderSize = 64;

    /// <summary>The room for slots and cells in a block of one page.</summary>
    public const int PageCapacity = Extent.PageSize - HeaderSize;

    private const int SmallSize = 320;
    private const int SlotSize = 6;
    private const int CountAt = 42;
    private const int PrefixLengthAt = 44;

    private readonly byte[] _block;

    /// <summary>Offsets have 16 bits, so in a larger block they count in units of 1 &lt;&lt; shift bytes.</summary>
    private readonly int _shift;

    private int _prefixLength;
    private int _firstCell;

    private Cells(byte[] block)
    {
        _block = block;
        _shift = ShiftFor(block.Length);
        _firstCell = block.Length;
    }

    private Cells(in Cells original, byte[] copy)
    {
        this = original;
        _block = copy;
    }

    public int Count { get; private set; }

    /// <summary>The bytes that the present rows take, with their slots.</summary>
    public int Used { get; private set; }

    public readonly int BlockSize => _block.Length;

    public readonly Row this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            int at = OffsetOf(index);
            int keyLength = _block[at], valueLength = _block[at + 1];
            return (keyLength | valueLength) < 0x80 ? new Row(_block, at + 2, keyLength, valueLength) : ReadCell(at, out _);
        }
    }

    public static int SizeOf(int keyLength, int valueLength) =>
        SlotSize + Varint.LengthOf((ulong)keyLength) + Varint.LengthOf((ulong)valueLength) + keyLength + valueLength;

    public static int SizeOf(in Row row) => SizeOf(row.Key.Length, row.Value.Length);

    /// <summary>An empty block of as many pages as rows of this total size need.</summary>
    public static Cells WithRoomFor(long bytes, int count, int prefixLength)
    {
        int pages = Extent.PagesFor(HeaderSize + bytes);
        while (HeaderSize + bytes + (count * ((1L << ShiftFor(pages * Extent.PageSize)) - 1)) > (long)pages * Extent.PageSize)
        {
            pages++;
        }

        return new Cells(new byte[pages * Extent.PageSize]) { _prefixLength = Math.Min(prefixLength, ushort.MaxValue) };
    }

    /// <summary>An empty block for a few short rows. It is less than a page, and so cannot be stored.</summary>
    public static Cells Small() => new(new byte[SmallSize]);

    /// <summary>Takes over a block that was read from disk.</summary>
    /// <exception cref="CorruptDataException">A slot or a cell lies outside the block.</exception>
    public static Cells Parse(byte[] block)
    {
        var cells = new Cells(block)
        {
            Count = BinaryPrimitives.ReadUInt16LittleEndian(block.AsSpan(CountAt)),
            _prefixLength = BinaryPrimitives.ReadUInt16LittleEndian(block.AsSpan(PrefixLengthAt)),
        };
        int slotsEnd = SlotAt(cells.Count);
        for (int i = 0; i < cells.Count; i++)
        {
            int at = slotsEnd <= block.Length ? cells.OffsetOf(i) : 0;
            if (at < slotsEnd || at >= block.Length || cells.ReadCell(at, out int size).Key.Length < cells._prefixLength)
            {
                throw new CorruptDataException("a page has a row out of place");
            }

            cells.Used += SlotSize + size;
            cells._firstCell = Math.Min(cells._firstCell, at);
        }

        return cells;
    }

    public readonly Cells Copy()
    {
        byte[] copy = GC.AllocateUninitializedArray<byte>(_block.Length);
        _block.CopyTo(copy, 0);
        return new Cells(this, copy);
    }

    /// <summary>Writes the block as it is to be stored.</summary>
    public readonly void CopyTo(Span<byte> destination)
    {
        _block.CopyTo(destination);
        BinaryPrimitives.WriteUInt16LittleEndian(destination[CountAt..], (ushort)Count);
        BinaryPrimitives.WriteUInt16LittleEndian(destination[PrefixLengthAt..], (ushort)_prefixLength);
    }

    /// <summary>Reads the rows at an index and at each step from there.</summary>
    [MethodImpl(HotLoop.Options)]
    public readonly void ReadRows(int index, int step, Span<Row> into)
    {
        var (block, shift, slot, stride) = (_block, _shift, SlotAt(index) + 4, SlotAt(step) - SlotAt(0));
        bool hasLong = false;
        foreach (ref var row in into)
        {
            int at = (block[slot] | (block[slot + 1] << 8)) << shift;
            int keyLength = block[at], valueLength = block[at + 1];
            row = new Row(block, at + 2, keyLength, valueLength);
            hasLong |= (keyLength | valueLength) >= 0x80;
            slot += stride;
        }

        for (int i = 0; hasLong && i < into.Length; i++)
        {
            into[i] = this[index + (i * step)];
        }
    }

    /// <summary>Prefetches all slots at once, so that a search does not miss one cache line after the other.</summary>
    public readonly void PrefetchSlots() => Prefetch(HeaderSize, SlotAt(Count));

    public readonly void PrefetchRows() => Prefetch(HeaderSize, Extent.PageSize);

    /// <summary>The index of the first key that is not below the given one.</summary>
    public readonly int Search(ReadOnlySpan<byte> key, out bool found)
    {
        uint head = HeadOf(key);
        int low = CountHeadsBelow(head);

        // Only rows with an equal head need their keys compared. Most often there is none or one.
        int high = low == Count || HeadAt(low) != head ? low
            : low + 1 == Count || HeadAt(low + 1) != head ? low + 1
            : CountHeadsBelow(head + 1L);
        while (low < high)
        {
            int middle = (low + high) >> 1;
            int order = this[middle].Key.SequenceCompareTo(key);
            if (order == 0)
            {
                found = true;
                return middle;
            }

            (low, high) = order < 0 ? (middle + 1, high) : (low, middle);
        }

        found = false;
        if (_prefixLength == 0 || Count == 0)
        {
            return low;
        }

        // The heads mean nothing for a key without the shared prefix. It lies before or after all of them.
        int prefixOrder = key[..Math.Min(key.Length, _prefixLength)]
            .SequenceCompareTo(this[Math.Min(low, Count - 1)].Key[.._prefixLength]);
        return prefixOrder == 0 ? low : prefixOrder < 0 ? 0 : Count;
    }

    /// <summary>Whether a row of this size can be added in place. A block of several pages is only ever built anew.</summary>
    public readonly bool HasRoomFor(int size) => _block.Length <= Extent.PageSize && _firstCell - SlotAt(Count) >= size;

    public void Insert(int index, ReadOnlySpan<byte> key, ReadOnlySpan<byte> value)
    {
        if (Count == 0)
        {
            _prefixLength = Math.Min(key.Length, ushort.MaxValue);
        }
        else if (index == 0 || index == Count)
        {
            ShortenPrefix(key.CommonPrefixLength(this[Count - 1].Key[.._prefixLength]));
        }

        _block.AsSpan(SlotAt(index), (Count - index) * SlotSize).CopyTo(_block.AsSpan(SlotAt(index + 1)));
        WriteCell(index, key, value);
    }

    /// <summary>Adds a last row, whose key has the prefix that the block was made with.</summary>
    public void Append(ReadOnlySpan<byte> key, ReadOnlySpan<byte> value) => WriteCell(Count, key, value);

    public void RemoveAt(int index)
    {
        Used -= SizeOf(this[index]);
        Count--;
        _block.AsSpan(SlotAt(index + 1), (Count - index) * SlotSize).CopyTo(_block.AsSpan(SlotAt(index)));
    }

    private static int SlotAt(int index) => HeaderSize + (index * SlotSize);

    private static int ShiftFor(int blockSize) => Math.Max(0, int.Log2(blockSize - 1) - 15);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int OffsetOf(int index) =>
        BinaryPrimitives.ReadUInt16LittleEndian(_block.AsSpan(SlotAt(index) + 4, 2)) << _shift;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly uint HeadOf(ReadOnlySpan<byte> key)
    {
        if (key.Length >= _prefixLength + 4)
        {
            return BinaryPrimitives.ReadUInt32BigEndian(key[_prefixLength..]);
        }

        uint head = 0;
        for (int i = _prefixLength, shift = 24; i < key.Length; i++, shift -= 8)
        {
            head |= (uint)key[i] << shift;
        }

        return head;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly uint HeadAt(int index) => BinaryPrimitives.ReadUInt32LittleEndian(_block.AsSpan(SlotAt(index), 4));

    /// <summary>A branchless binary search, because the processor would mispredict half of the branches.</summary>
    private readonly int CountHeadsBelow(long head)
    {
        int below = 0;
        for (int left = Count; left > 0; left >>= 1)
        {
            int step = (left + 1) >> 1;
            below += step & (int)((HeadAt(below + step - 1) - head) >> 63);
        }

        return below;
    }

    /// <summary>The block is not pinned. If it moves meanwhile, the hint is merely wasted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization)]
    private readonly unsafe void Prefetch(int from, int to)
    {
        const int CacheLine = 64;
        byte* block = (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(_block));
        for (int at = from; Sse.IsSupported && at < to + CacheLine; at += CacheLine)
        {
            Sse.Prefetch0(block + at);
        }
    }

    private readonly Row ReadCell(int at, out int size)
    {
        var reader = new ByteReader(_block.AsSpan(at));
        int keyLength = (int)reader.ReadAtMost((ulong)reader.Remaining);
        int valueLength = (int)reader.ReadAtMost((ulong)reader.Remaining);
        int start = at + reader.Position;
        reader.ReadRaw((ulong)keyLength + (ulong)valueLength);
        size = reader.Position;
        return new Row(_block, start, keyLength, valueLength);
    }

    private void WriteCell(int index, ReadOnlySpan<byte> key, ReadOnlySpan<byte> value)
    {
        int size = SizeOf(key.Length, value.Length);
        _firstCell = (_firstCell - (size - SlotSize)) >> _shift << _shift;
        var cell = _block.AsSpan(_firstCell);
        cell = cell[Varint.Write(cell, (ulong)key.Length)..];
        cell = cell[Varint.Write(cell, (ulong)value.Length)..];
        key.CopyTo(cell);
        value.CopyTo(cell[key.Length..]);

        var slot = _block.AsSpan(SlotAt(index), SlotSize);
        BinaryPrimitives.WriteUInt32LittleEndian(slot, HeadOf(key));
        BinaryPrimitives.WriteUInt16LittleEndian(slot[4..], (ushort)(_firstCell >> _shift));
        Used += size;
        Count++;
    }

    private void ShortenPrefix(int length)
    {
        if (length == _prefixLength)
        {
            return;
        }

        _prefixLength = length;
        for (int i = 0; i < Count; i++)
        {
            BinaryPrimitives.WriteUInt32LittleEndian(_block.AsSpan(SlotAt(i)), HeadOf(this[i].Key));
        }
    }
}
