namespace Glo.Storage;

/// <summary>Loads nodes from the data file, through the cache if there is one.</summary>
internal sealed class NodeSource(PageFile pages, PageCache? cache) : INodeSource
{
    /// <summary>The generation of a node from disk, which no writer has.</summary>
    private const long Stored = -1;

    public Node Load(PageRef location) => cache?.Find(location) ?? Read(location);

    private Node Read(PageRef location)
    {
        byte[] block;
        try
        {
            block = pages.Read(location);
        }
        catch (IOException exception)
        {
            throw new GloException(
                $"Cannot read {StoreFiles.DataName}: {exception.Message} Check the disk and try again.", exception);
        }
        catch (ObjectDisposedException)
        {
            throw StoreErrors.Closed();
        }

        var node = new Node(Cells.Parse(block), BlockLabel.Of(block).Level, Stored) { Location = location };
        if (node.Count < (node.IsLeaf ? 1 : 2) || (!node.IsLeaf && !HoldsOnlyChildren(node)))
        {
            throw new CorruptDataException($"page {location.Extent.First} is no part of a tree");
        }

        cache?.Add(node);
        return node;
    }

    private static bool HoldsOnlyChildren(Node branch) =>
        Enumerable.Range(0, branch.Count).All(i => branch.Cells[i].Value.Length == Node.ChildSize);
}
