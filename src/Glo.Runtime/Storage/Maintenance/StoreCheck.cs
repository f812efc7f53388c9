using System.Collections;

namespace Glo.Storage;

/// <summary>Verifies the pages on the disk, the order and counts of the trees, and that each page is used once or free.</summary>
internal sealed class StoreCheck(StoreFiles files, StoreState state, List<Extent> unused, long pageCount, ProgressMeter meter)
{
    private readonly NodeSource _disk = new(files.Pages, cache: null);
    private BitArray _seen = new(0);

    public void Run()
    {
        files.Headers.Verify();
        Manifest.Read(files.Pages, files.Headers.Current, _disk);
        meter.Begin("Checking pages", pageCount);
        _seen = new BitArray(checked((int)pageCount));
        unused.ForEach(MarkSeen);
        MarkSeen(new Extent(0, StoreHeader.PageCountOfPair));
        MarkSeen(files.Headers.Current.Manifest.Extent);
        foreach (var (id, tree) in state.Tables)
        {
            var root = tree.RootLocation.IsStored ? _disk.Load(tree.RootLocation) : tree.Root!;
            Require(Visit(root, KeyRange.All) == tree.Count, $"table {id.Value} has a wrong count");
        }

        Require(_seen.HasAllSet(), "a page is neither in use nor free");
    }

    private static void Require(bool holds, string finding)
    {
        if (!holds)
        {
            throw new CorruptDataException(finding);
        }
    }

    private void MarkSeen(Extent extent)
    {
        for (long page = extent.First; page < extent.End; page++)
        {
            if (page >= _seen.Length || _seen[(int)page])
            {
                throw new CorruptDataException($"page {page} has two uses, or lies beyond the end");
            }

            _seen[(int)page] = true;
        }

        meter.Advance(extent.Count);
    }

    private long Visit(Node node, KeyRange range)
    {
        MarkSeen(node.Location.Extent);
        Require(node.Count >= (node.IsLeaf ? 1 : 2), "a node is empty");
        for (int i = 0; i < node.Count; i++)
        {
            var row = node.Cells[i];
            bool isInOrder = i == 0 || node.Cells[i - 1].Key.SequenceCompareTo(row.Key) < 0;
            Require(isInOrder && range.Contains(row.Key) && node.Cells.Search(row.Key, out _) == i, "a key is out of order");
            if (!node.IsLeaf)
            {
                var childRange = new KeyRange(row.KeyMemory, i + 1 < node.Count ? node.Cells[i + 1].KeyMemory : range.To);
                var child = node.ChildInMemory(i) is { Location.IsStored: true } stored
                    ? _disk.Load(stored.Location)
                    : node.Child(i, _disk);
                Require(Visit(child, childRange) == node.RowsIn(i), "a branch has a wrong count");
            }
        }

        return node.CountRows();
    }
}
