namespace Glo.Storage;

/// <summary>The block that a header points to: the root of every table, and the free pages.</summary>
internal static class Manifest
{
    public readonly record struct Entry(TableId Table, PageRef Root, long Count);

    public static byte[] Encode(IReadOnlyList<Entry> tables, FreeSpace space)
    {
        var writer = new ByteWriter();
        writer.Append(Cells.HeaderSize).Clear();
        writer.WriteUnsigned((ulong)tables.Count);
        foreach (var table in tables)
        {
            writer.WriteUnsigned((ulong)table.Table.Value);
            writer.WriteUnsigned((ulong)table.Count);
            table.Root.Write(writer.Append(PageRef.Size));
        }

        long end = 0;
        foreach (var run in space.Runs())
        {
            writer.WriteUnsigned((ulong)run.Count);
            writer.WriteUnsigned((ulong)(run.First - end));
            end = run.End;
        }

        writer.WriteUnsigned(0);
        return writer.Written.ToArray();
    }

    public static (StoreState State, FreeSpace Space) Read(PageFile pages, StoreHeader header, INodeSource source)
    {
        var space = new FreeSpace(header.PageCount);
        var tables = new List<(TableId, Tree)>();
        if (header.Manifest.IsStored)
        {
            var reader = new ByteReader(pages.Read(header.Manifest).AsSpan(Cells.HeaderSize));
            ulong tableCount = reader.ReadUnsigned();
            for (ulong i = 0; i < tableCount; i++)
            {
                var table = new TableId((int)reader.ReadAtMost(TableId.Max));
                long count = (long)reader.ReadAtMost(long.MaxValue);
                tables.Add((table, new Tree(PageRef.Read(reader.ReadRaw(PageRef.Size)), count, source)));
            }

            long end = 0;
            int runLength = (int)reader.ReadAtMost(int.MaxValue);
            while (runLength > 0)
            {
                var run = new Extent(end + (long)reader.ReadAtMost((ulong)header.PageCount), runLength);
                space.Free(run);
                end = run.End;
                runLength = (int)reader.ReadAtMost(int.MaxValue);
            }
        }

        return (StoreState.Empty.With(header.Commit, tables), space);
    }
}
