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

    /// <summary>Writes the dirty nodes, then the manifest, which lists the unreachable pages as free.</summary>
    public (PageRef Manifest, long PageCount) Write(StoreState state, List<Extent> unreachable)
    {
        var roots = WriteNodes(state);
        int manifestBytes = Manifest.Encode(roots, FreeSpaceAfterReopen(unreachable)).Length + ManifestSlack;
        var extent = Allocate(Extent.PagesFor(manifestBytes));
        var free = FreeSpaceAfterReopen(unreachable);
        free.Trim();
        var block = Reserve(extent);
        block.Clear();
        Manifest.Encode(roots, free).CopyTo(block);
        var manifest = pages.Seal(block, extent, new BlockLabel(BlockLabel.ManifestLevel, TableId.Store, commit));

        WriteBuffer();
        return (manifest, free.PageCount);
    }

    /// <summary>Writes the dirty nodes, which are only in memory, and returns the roots.</summary>
    public List<Manifest.Entry> WriteNodes(StoreState state)
    {
        buffer.Clear();
        List<Manifest.Entry> roots = [];
        foreach (var (id, tree) in state.Tables)
        {
            var root = tree.RootLocation.IsStored ? tree.RootLocation : Write(tree.Root!, id);
            roots.Add(new Manifest.Entry(id, root, tree.Count));
        }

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

    private FreeSpace FreeSpaceAfterReopen(List<Extent> unreachable)
    {
        var free = space.Copy();
        unreachable.ForEach(free.Free);
        return free;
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
