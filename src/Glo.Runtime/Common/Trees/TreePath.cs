namespace Glo.Common;

/// <summary>
/// The path from a tree's root to one leaf, with every branch on it writable. It is kept between edits, so that keys which
/// arrive in order need no descent.
/// </summary>
internal sealed class TreePath(NodeLedger ledger)
{
    private Step[] _steps = new Step[4];
    private long _generation = -1;
    private Row _minKey;
    private Row _nextLeafKey;

    public bool IsAtLastLeaf => !_nextLeafKey.Exists;

    public Node Leaf => _steps[0].Node;

    public int RootLevel { get; private set; }

    public Node NodeAt(int level) => _steps[level].Node;

    /// <summary>Which child of the branch at this level the path takes.</summary>
    public int IndexAt(int level) => _steps[level].Index;

    /// <summary>Takes another child of a branch. The path below that branch is then invalid.</summary>
    public void SetIndexAt(int level, int index) => _steps[level].Index = index;

    public void Invalidate() => _generation = -1;

    /// <summary>Goes to the leaf of a key, and returns the root, which may be a copy now.</summary>
    public Node MoveTo(ReadOnlySpan<byte> key, Node root)
    {
        bool isThere = _generation == ledger.Generation
            && (IsAtLastLeaf || key.SequenceCompareTo(_nextLeafKey.Key) < 0)
            && key.SequenceCompareTo(_minKey.Key) >= 0;
        return isThere ? root : Descend(key, root);
    }

    /// <summary>Returns the root, which is the new leaf if the tree has no branch.</summary>
    public Node MakeLeafWritable()
    {
        var leaf = ledger.Writable(Leaf);
        if (leaf != Leaf)
        {
            _steps[0].Node = leaf;
            if (RootLevel > 0)
            {
                NodeAt(1).Attach(IndexAt(1), leaf);
            }
        }

        return NodeAt(RootLevel);
    }

    public void AddRows(int rows)
    {
        for (int level = 1; level <= RootLevel; level++)
        {
            NodeAt(level).AddRows(IndexAt(level), rows);
        }
    }

    private Node Descend(ReadOnlySpan<byte> key, Node root)
    {
        RootLevel = root.Level;
        if (_steps.Length <= RootLevel)
        {
            _steps = new Step[RootLevel * 2];
        }

        _minKey = _nextLeafKey = default;
        root = root.IsLeaf ? root : ledger.Writable(root);
        var node = root;
        while (!node.IsLeaf)
        {
            int index = node.ChildIndexFor(key);
            _steps[node.Level] = new Step(node, index);
            _minKey = node.Cells[index];
            _nextLeafKey = index + 1 < node.Count ? node.Cells[index + 1] : _nextLeafKey;

            var child = node.Child(index, ledger.Source);
            if (!child.IsLeaf && child.Generation != ledger.Generation)
            {
                child = ledger.Writable(child);
                node.Attach(index, child);
            }

            node = child;
        }

        _steps[0].Node = node;
        _generation = ledger.Generation;
        return root;
    }

    private record struct Step(Node Node, int Index);
}
