using System.Buffers.Binary;

namespace Glo.Common;

/// <summary>A run of pages in the data file.</summary>
internal readonly record struct Extent(long First, int Count)
{
    public const int PageSize = 4096;

    public long End => First + Count;

    public long Offset => First * PageSize;

    public int Bytes => Count * PageSize;

    public static int PagesFor(long bytes) => checked((int)((bytes + PageSize - 1) / PageSize));
}

/// <summary>
/// Where a node is stored, with part of its checksum. The checksum tells the node from a sound but older one that a lost write
/// left in the same pages. A node that is only in memory has the default value.
/// </summary>
internal readonly record struct PageRef(Extent Extent, uint Checksum)
{
    public const int Size = 12;
    public const int MaxPages = (1 << CountBits) - 1;
    private const int CountBits = 19;

    public bool IsStored => Extent.Count != 0;

    public static PageRef Read(ReadOnlySpan<byte> source)
    {
        ulong packed = BinaryPrimitives.ReadUInt64LittleEndian(source);
        var extent = new Extent((long)(packed >> CountBits), (int)(packed & MaxPages));
        return new PageRef(extent, BinaryPrimitives.ReadUInt32LittleEndian(source[8..]));
    }

    public void Write(Span<byte> destination)
    {
        BinaryPrimitives.WriteUInt64LittleEndian(destination, ((ulong)Extent.First << CountBits) | (uint)Extent.Count);
        BinaryPrimitives.WriteUInt32LittleEndian(destination[8..], Checksum);
    }
}
