namespace Glo.Common;

/// <summary>Creates the nodes of one generation, and tracks the older nodes that they replace.</summary>
internal sealed class NodeLedger(long generation, INodeSource? source)
{
    public long Generation { get; private set; } = generation;

    public INodeSource? Source { get; } = source;

    /// <summary>The nodes of earlier generations that the trees no longer hold, and that have no pages yet.</summary>
    public List<Node> Retired { get; } = [];

    /// <summary>The pages of replaced nodes that were stored. Keeping the nodes would hold a large delete in memory.</summary>
    public List<Extent> RetiredExtents { get; } = [];

    /// <summary>The size of the nodes that were made and are still held.</summary>
    public long NewBytes { get; private set; }

    /// <summary>By how much the keys and values of the trees have grown.</summary>
    public long RowBytes { get; set; }

    /// <summary>Makes all present nodes immutable, so that readers can keep them.</summary>
    public void Freeze() => Generation++;

    public Node Create(Cells cells, int level)
    {
        NewBytes += cells.BlockSize;
        return new Node(cells, level, Generation);
    }

    /// <summary>A tree without a source is never stored, and most often holds the row or two of one small commit.</summary>
    public Node CreateRoot() => Create(Source is null ? Cells.Small() : Cells.WithRoomFor(0, 0, 0), level: 0);

    /// <summary>The node itself if it is of this generation, else a copy that takes its place.</summary>
    public Node Writable(Node node)
    {
        if (node.Generation == Generation)
        {
            return node;
        }

        Discard(node);
        NewBytes += node.Cells.BlockSize;
        return node.Copy(Generation);
    }

    public void Discard(Node node)
    {
        if (node.Generation == Generation)
        {
            NewBytes -= node.Cells.BlockSize;
        }
        else if (node.Location.IsStored)
        {
            RetiredExtents.Add(node.Location.Extent);
        }
        else if (Source is not null)
        {
            Retired.Add(node);
        }
    }
}
