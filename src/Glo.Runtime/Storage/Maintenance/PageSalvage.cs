using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>Reads what is left of a damaged store, leaf by leaf and without its branches. It changes no file.</summary>
internal sealed class PageSalvage(IFolder folder, List<string> findings, ProgressMeter meter)
{
    /// <summary>How many rows each table has lost, if that is known.</summary>
    public Dictionary<TableId, long> Missing { get; } = [];

    /// <summary>Creates a store from the rows that <paramref name="repair"/> derives from the readable ones.</summary>
    public void Into(IFolder target, GloKey? key, Action<TableSet, ITableSink> repair)
    {
        if (!folder.List().Contains(StoreFiles.DataName))
        {
            StoreFolder.RefuseUnfinishedCopy(folder);
            throw new GloException(
                $"'{folder.Path}' has no {StoreFiles.DataName}, so there is nothing to salvage. Give the folder of a database.");
        }

        // The folder may be read-only, as a disk with errors often is.
        using var guard = folder.List().Contains(StoreFiles.LockName)
            ? folder.OpenLocked(StoreFiles.LockName, FileAccess.Read)
            : null;
        using var data = new FailingFile(folder.OpenLocked(StoreFiles.DataName, FileAccess.Read));
        var header = HeaderPair.TryRead(data, folder.Path);
        if (header is null && key is not null)
        {
            throw new CorruptDataException(
                "both headers are unreadable, and with them the key that the pages are encrypted with");
        }

        using var cipher = Cipher.Unlock(header?.KeyRecord ?? [], key, folder.Path);

        // The copy gets a new id, because instances read from the damaged database may be newer than their salvaged records.
        var created = new StoreHeader { DatabaseId = Guid.NewGuid(), KeyRecord = header?.KeyRecord ?? [] };
        StoreFolder.CreateCopy(target.With(folder.PermissionsOf(StoreFiles.DataName)), created, cipher, (sink, scratch) =>
        {
            var readable = TableBuilder.In(scratch(), commit: 0);
            ReadLeaves(new PageFile(data, cipher), header, readable);
            ReadLog(header, cipher, readable);
            var tables = readable.Spill().ToTableSet();
            IdCeiling.MoveBeyond(tables, sink);
            repair(tables, sink);
        });
    }

    /// <summary>The rows of a block. There are none unless it is a sound leaf.</summary>
    private static Cells RowsIn(byte[]? block)
    {
        try
        {
            return block is not null && BlockLabel.Of(block) is { Level: 0, Table.IsValid: true } ? Cells.Parse(block) : default;
        }
        catch (CorruptDataException)
        {
            return default;
        }
    }

    private static (StoreState State, FreeSpace Space)? ReadManifest(PageFile pages, StoreHeader? header)
    {
        try
        {
            return header is null ? null : Manifest.Read(pages, header, new NodeSource(pages, cache: null));
        }
        catch (CorruptDataException)
        {
            return null;
        }
    }

    private void ReadLeaves(PageFile pages, StoreHeader? header, TableBuilder sink)
    {
        var manifest = ReadManifest(pages, header);
        if (manifest is null)
        {
            findings.Add(
                "The list of the pages in use is lost. "
                + "The newest copy of each row was taken, so deleted objects may be back, and lost ones older.");
        }

        long end = manifest?.Space.PageCount ?? (pages.File.Length / Extent.PageSize);
        List<(BlockLabel Label, long Page)> leaves = [];
        meter.Begin("Reading pages", end);
        long next = 0;
        while (next < end)
        {
            bool mayBeInUse = next >= StoreHeader.PageCountOfPair && manifest?.Space.IsFree(next) != true;
            byte[]? block = mayBeInUse ? pages.TryReadAt(next) : null;
            if (RowsIn(block).Count > 0)
            {
                leaves.Add((BlockLabel.Of(block), next));
            }

            int pageCount = (block?.Length / Extent.PageSize) ?? 1;
            meter.Advance(pageCount);
            next += pageCount;
        }

        // Older leaves go first, so that newer rows replace theirs.
        var found = new Dictionary<TableId, long>();
        meter.Begin("Reading rows", leaves.Count);
        foreach (var (label, page) in leaves.OrderBy(leaf => (leaf.Label.Table.Value, leaf.Label.Commit)))
        {
            var cells = RowsIn(pages.TryReadAt(page));
            for (int i = 0; i < cells.Count; i++)
            {
                sink.Put(label.Table, cells[i].Key, cells[i].Value);
            }

            found[label.Table] = found.GetValueOrDefault(label.Table) + cells.Count;
            meter.Advance(1);
        }

        foreach (var (table, tree) in manifest?.State.Tables ?? [])
        {
            Missing[table] = tree.Count - found.GetValueOrDefault(table);
        }
    }

    private void ReadLog(StoreHeader? header, Cipher? cipher, TableBuilder sink)
    {
        if (header is null && StoreFiles.LogNames.Any(name => ReadAll(name).Length > 0))
        {
            findings.Add("Without a header the log cannot be read. Any commits since the last checkpoint are lost.");
        }

        if (header is not { IsClean: false })
        {
            return;
        }

        byte[][] logs = [.. StoreFiles.LogNames.Select(ReadAll)];
        var (records, isDamaged, _, _) = LogReader.Read(logs, header.Log, header.Commit, cipher);
        records.ForEach(sink.Apply);
        if (isDamaged || StoreFiles.LogNames.Except(folder.List()).Any())
        {
            findings.Add($"The log is damaged. Any commits after the first {records.Count} in it are lost.");
        }
    }

    private byte[] ReadAll(string name)
    {
        using var file = folder.List().Contains(name) ? new FailingFile(folder.Open(name, FileAccess.Read)) : null;
        return file is null ? [] : LogReader.ReadAll(file);
    }
}
