namespace Glo.Storage;

/// <summary>
/// The pages of nodes that commits have replaced. They become free once the durable checkpoint and every reader have moved
/// past that commit. The writer lock guards this.
/// </summary>
internal sealed class RetiredPages
{
    private readonly List<(long Commit, Extent Extent)> _pages = [];

    /// <summary>Replaced nodes that the running checkpoint is writing, so that their pages are not known yet.</summary>
    private readonly List<(long Commit, Node Node)> _beingWritten = [];

    private long _checkpointing = -1;

    public IEnumerable<Extent> Extents => _pages.Select(page => page.Extent);

    /// <summary>Records what a commit replaced. Returns the size of the dirty nodes that now need not be written.</summary>
    public long Add(long commit, NodeLedger ledger)
    {
        foreach (var extent in ledger.RetiredExtents)
        {
            _pages.Add((commit, extent));
        }

        long neverWritten = 0;
        foreach (var node in ledger.Retired)
        {
            if (node.Generation <= _checkpointing)
            {
                _beingWritten.Add((commit, node));
            }
            else
            {
                neverWritten += node.Cells.BlockSize;
            }
        }

        return neverWritten;
    }

    public void Add(long commit, IEnumerable<Extent> extents) => _pages.AddRange(extents.Select(extent => (commit, extent)));

    /// <summary>Frees the pages that were replaced up to a commit.</summary>
    public void ReleaseThrough(long commit, FreeSpace space)
    {
        foreach (var page in _pages.Where(page => page.Commit <= commit))
        {
            space.Free(page.Extent);
        }

        _pages.RemoveAll(page => page.Commit <= commit);
    }

    /// <summary>Starts a checkpoint of the latest commit, and returns the retired pages, none of which it uses.</summary>
    public List<Extent> BeginCheckpoint(long commit)
    {
        _checkpointing = commit;
        return [.. Extents];
    }

    /// <summary>Ends a checkpoint, whose nodes have their locations if it succeeded.</summary>
    public void EndCheckpoint()
    {
        _pages.AddRange(_beingWritten
            .Where(retired => retired.Node.Location.IsStored)
            .Select(retired => (retired.Commit, retired.Node.Location.Extent)));
        _beingWritten.Truncate(0);
        _checkpointing = -1;
    }
}
