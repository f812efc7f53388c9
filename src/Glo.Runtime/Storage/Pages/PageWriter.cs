using Glo.Common;

namespace Glo.Storage;

/// <summary>
/// Writes the pages of one checkpoint to free space. Nothing points to them until <see cref="Install"/>, so a failure is
/// undone by <see cref="Abandon"/> alone.
/// </summary>
internal sealed class PageWriter(PageFile pages, FreeSpace space, long commit, ByteWriter buffer)
{
    private const int PagesPerWrite = 128;

    /// <summary>Room for the manifest's own allocation to split a run and lengthen a number.</summary>
    private const int ManifestSlack = 64;

    private readonly List<Extent> _allocated = [];
    private readonly List<(Node Node, PageRef Location)> _written = [];
    private Extent _buffered;

    /// <summary>Writes every node that is only in memory, then the manifest.</summary>
    /// <param name="state">The tables to write.</param>
    /// <param name="unreachable">Pages that are not free yet, but that whoever opens this checkpoint may use.</param>
    public (PageRef Manifest, long PageCount) Write(StoreState state, List<Extent> unreachable)
    {
        var roots = WriteNodes(state);
        var extent = Allocate(Extent.PagesFor(Manifest.Encode(roots, AsOpened(unreachable)).Length + ManifestSlack));
        var opened = AsOpened(unreachable);
        opened.Trim();
        var block = Reserve(extent);
        block.Clear();
        Manifest.Encode(roots, opened).CopyTo(block);
        var manifest = pages.Seal(block, extent, new BlockLabel(BlockLabel.ManifestLevel, TableId.Store, commit));

        WriteBuffer();
        return (manifest, opened.PageCount);
    }

    /// <summary>Writes every node that is only in memory, and returns the roots.</summary>
    public List<Manifest.Entry> WriteNodes(StoreState state)
    {
        buffer.Clear();
        List<Manifest.Entry> roots = [.. state.Tables.Select(table => new Manifest.Entry(
            table.Id, table.Tree.RootLocation.IsStored
                ? table.Tree.RootLocation
                : Write(table.Tree.Root!, table.Id), table.Tree.Count))];
        WriteBuffer();
        return roots;
    }

    /// <summary>Turns the written nodes into stored ones, which the cache may evict.</summary>
    public void Install(PageCache cache)
    {
        foreach (var (node, location) in _written)
        {
            node.Location = location;
            cache.AddWritten(node);
            node.DetachChildren();
        }
    }

    public void Abandon() => _allocated.ForEach(space.Free);

    private FreeSpace AsOpened(List<Extent> unreachable)
    {
        var opened = space.Copy();
        unreachable.ForEach(opened.Free);
        return opened;
    }

    private PageRef Write(Node node, TableId table)
    {
        for (int i = 0; !node.IsLeaf && i < node.Count; i++)
        {
            if (node.ChildInMemory(i) is { } child)
            {
                node.SetLocationOf(i, child.Location.IsStored ? child.Location : Write(child, table));
            }
        }

        var extent = Allocate(node.Cells.BlockSize / Extent.PageSize);
        var block = Reserve(extent);
        node.Cells.CopyTo(block);
        var location = pages.Seal(block, extent, new BlockLabel(node.Level, table, commit));
        _written.Add((node, location));
        return location;
    }

    private Extent Allocate(int count)
    {
        _allocated.Add(space.Allocate(count));
        return _allocated[^1];
    }

    /// <summary>Room in the buffer, which joins neighbouring blocks into one write.</summary>
    private Span<byte> Reserve(Extent extent)
    {
        if (extent.First != _buffered.End || _buffered.Count + extent.Count > PagesPerWrite)
        {
            WriteBuffer();
            _buffered = extent with { Count = 0 };
        }

        _buffered = _buffered with { Count = _buffered.Count + extent.Count };
        return buffer.Append(extent.Bytes);
    }

    private void WriteBuffer()
    {
        if (_buffered.Count > 0)
        {
            pages.File.Write(buffer.Written, _buffered.Offset);
        }

        buffer.Clear();
        _buffered = default;
    }
}
