using System.Buffers.Binary;
using System.IO.Hashing;

namespace Glo.Storage;

/// <summary>The part of a block's header that lets salvage use the block without its parent.</summary>
internal readonly record struct BlockLabel(int Level, TableId Table, long Commit)
{
    /// <summary>The level that marks a block as the manifest rather than a node.</summary>
    public const int ManifestLevel = byte.MaxValue;

    private const int LevelAt = 40;
    private const int TableAt = 52;
    private const int CommitAt = 56;

    public static BlockLabel Of(ReadOnlySpan<byte> block) => new(
        block[LevelAt], new TableId(BinaryPrimitives.ReadInt32LittleEndian(block[TableAt..])),
        BinaryPrimitives.ReadInt64LittleEndian(block[CommitAt..]));

    public void WriteTo(Span<byte> block)
    {
        block[LevelAt] = (byte)Level;
        BinaryPrimitives.WriteInt32LittleEndian(block[TableAt..], Table.Value);
        BinaryPrimitives.WriteInt64LittleEndian(block[CommitAt..], Commit);
    }
}

/// <summary>The data file as blocks of pages, each with a checksum and, if there is a cipher, encrypted.</summary>
internal sealed class PageFile(IFile file, Cipher? cipher)
{
    private const int SealAt = 8;
    private const int PageCountAt = 36;
    private const int ContentsAt = 40;

    public IFile File => file;

    public PageRef Seal(Span<byte> block, Extent extent, BlockLabel label)
    {
        label.WriteTo(block);
        BinaryPrimitives.WriteInt32LittleEndian(block[PageCountAt..], extent.Count);
        block[SealAt..PageCountAt].Clear();
        cipher?.Encrypt(block[ContentsAt..], block[SealAt..PageCountAt], ContextOf(extent));
        ulong checksum = ChecksumOf(block, extent);
        BinaryPrimitives.WriteUInt64LittleEndian(block, checksum);
        return new PageRef(extent, (uint)checksum);
    }

    /// <exception cref="CorruptDataException">The pages do not hold what was written there.</exception>
    public byte[] Read(PageRef location) =>
        TryRead(location.Extent) is { } block && (uint)BinaryPrimitives.ReadUInt64LittleEndian(block) == location.Checksum
            ? block
            : throw new CorruptDataException(
                $"page {location.Extent.First} of {StoreFiles.DataName} fails its checksum, or lies beyond the end");

    /// <summary>The sound block that starts at a page, if one does, whether or not anything still points to it.</summary>
    public byte[]? TryReadAt(long page)
    {
        Span<byte> count = stackalloc byte[sizeof(int)];
        return file.Read(count, (page * Extent.PageSize) + PageCountAt) < count.Length
            ? null
            : TryRead(new Extent(page, BinaryPrimitives.ReadInt32LittleEndian(count)));
    }

    // The page number is the seed, so that a block that was written to the wrong page fails too.
    private static ulong ChecksumOf(ReadOnlySpan<byte> block, Extent extent) =>
        XxHash3.HashToUInt64(block[SealAt..], extent.First);

    private static byte[] ContextOf(Extent extent)
    {
        byte[] context = new byte[PageRef.Size];
        new PageRef(extent, 0).Write(context);
        return context;
    }

    private byte[]? TryRead(Extent extent)
    {
        if (extent.Count is < 1 or > PageRef.MaxPages || (extent.Count > 1 && extent.End > file.Length / Extent.PageSize))
        {
            return null;
        }

        byte[] block = GC.AllocateUninitializedArray<byte>(extent.Bytes);
        bool isSound = file.Read(block, extent.Offset) == block.Length
            && ChecksumOf(block, extent) == BinaryPrimitives.ReadUInt64LittleEndian(block)
            && cipher?.TryDecrypt(block.AsSpan(ContentsAt), block.AsSpan(SealAt), ContextOf(extent)) != false;
        return isSound ? block : null;
    }
}
