using System.Buffers.Binary;
using System.IO.Hashing;

namespace Glo.Storage;

/// <summary>The contents of pages 0 and 1 of the data file. It points to a checkpoint and to the log after it.</summary>
internal sealed record StoreHeader
{
    public const uint FormatVersion = 1;
    public const int PageCountOfPair = 2;

    // Every format keeps the magic, the version and the checksum where they are, so that any Glo can tell a newer one.
    private const int VersionAt = 8;
    private const int ChecksumAt = Extent.PageSize - 8;

    public required Guid DatabaseId { get; init; }

    /// <summary>Grows with every write, so that the newer of the two headers is known.</summary>
    public long Sequence { get; init; }

    /// <summary>The last commit that the checkpoint holds.</summary>
    public long Commit { get; init; }

    /// <summary>Whether the database was closed, so that no commit follows the checkpoint.</summary>
    public bool IsClean { get; init; }

    public long PageCount { get; init; } = PageCountOfPair;

    public PageRef Manifest { get; init; }

    public LogPosition Log { get; init; }

    /// <summary>The key of an encrypted database, itself encrypted. Empty for any other.</summary>
    public byte[] KeyRecord { get; init; } = [];

    private static ReadOnlySpan<byte> Magic => "GloStore"u8;

    /// <summary>The header in a page, or null if the page is torn or damaged.</summary>
    public static StoreHeader? Read(ReadOnlySpan<byte> page)
    {
        if (VersionOf(page) != FormatVersion || !IsIntact(page))
        {
            return null;
        }

        var reader = new ByteReader(page[(VersionAt + 4)..]);
        return new StoreHeader
        {
            IsClean = reader.ReadFixed32() == 1,
            DatabaseId = reader.ReadGuid(),
            Sequence = (long)reader.ReadFixed64(),
            Commit = (long)reader.ReadFixed64(),
            PageCount = (long)reader.ReadFixed64(),
            Manifest = PageRef.Read(reader.ReadRaw(PageRef.Size)),
            Log = new LogPosition((int)reader.ReadFixed32() & 1, (long)reader.ReadFixed64(), reader.ReadFixed64()),
            KeyRecord = reader.ReadSized().ToArray(),
        };
    }

    public static byte[][] ReadPages(IFile data)
    {
        byte[][] pages = [new byte[Extent.PageSize], new byte[Extent.PageSize]];
        data.Read(pages[0], 0);
        data.Read(pages[1], Extent.PageSize);
        return pages;
    }

    /// <summary>Refuses a file that is not Glo's, or is of a later format.</summary>
    public static void CheckFormat(IFile data, string folder)
    {
        byte[][] pages = ReadPages(data);
        if (pages.All(page => VersionOf(page) is null))
        {
            throw new CorruptDataException(
                $"{StoreFiles.DataName} in '{folder}' has no header, so it may be no Glo database at all");
        }

        RefuseNewerFormat(pages, folder);
    }

    public static void RefuseNewerFormat(byte[][] pages, string folder)
    {
        byte[][] newer = [.. pages.Where(page => VersionOf(page) > FormatVersion)];
        if (newer.Length == pages.Length || newer.Any(page => IsIntact(page)))
        {
            throw new GloException(
                $"The database in '{folder}' has format {VersionOf(newer[0])}, and this version of Glo reads format "
                + $"{FormatVersion}. Update the Glo.Runtime package.");
        }
    }

    public byte[] ToPage()
    {
        var writer = new ByteWriter(Extent.PageSize);
        writer.WriteRaw(Magic);
        writer.WriteFixed32(FormatVersion);
        writer.WriteFixed32(IsClean ? 1u : 0u);
        writer.WriteGuid(DatabaseId);
        writer.WriteFixed64((ulong)Sequence);
        writer.WriteFixed64((ulong)Commit);
        writer.WriteFixed64((ulong)PageCount);
        Manifest.Write(writer.Append(PageRef.Size));
        writer.WriteFixed32((uint)Log.File);
        writer.WriteFixed64((ulong)Log.Offset);
        writer.WriteFixed64(Log.Salt);
        writer.WriteSized(KeyRecord);
        writer.Append(ChecksumAt - writer.Length).Clear();
        writer.WriteFixed64(XxHash3.HashToUInt64(writer.Written));
        return writer.Written.ToArray();
    }

    private static uint? VersionOf(ReadOnlySpan<byte> page) =>
        page.StartsWith(Magic) ? BinaryPrimitives.ReadUInt32LittleEndian(page[VersionAt..]) : null;

    private static bool IsIntact(ReadOnlySpan<byte> page) =>
        XxHash3.HashToUInt64(page[..ChecksumAt]) == BinaryPrimitives.ReadUInt64LittleEndian(page[ChecksumAt..]);
}
