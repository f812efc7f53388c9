namespace Glo.Common;

/// <summary>Makes a new version of a tree. It copies each node that it changes once, and edits the copy in place.</summary>
internal sealed class TreeWriter(Tree start, NodeLedger ledger)
{
    /// <summary>After this many consecutive inserts, a split expects more and leaves the left node full.</summary>
    private const int AscendingRun = 8;

    private const int Underfull = Cells.PageCapacity / 4;

    private readonly TreePath _path = new(ledger);
    private NodeBuilder? _builder;
    private Node? _root = start.Root;
    private int _nextIndex;
    private int _run;

    public long Count { get; private set; } = start.Count;

    /// <summary>The reader is valid until the next edit. Its rows stay valid after that.</summary>
    public TreeReader Reader => new(_root, ledger.Source);

    private NodeBuilder Builder => _builder ??= new NodeBuilder(ledger);

    public static TreeWriter InMemory() => new(Tree.Empty, new NodeLedger(0, null));

    /// <summary>The tree as it is now. It stays so if the ledger is frozen before the next edit.</summary>
    public Tree ToTree() => new(_root, Count, ledger.Source);

    /// <summary>Adds a row or replaces its value, and returns the row that was there.</summary>
    public Row Put(ReadOnlySpan<byte> key, ReadOnlySpan<byte> value) => Put(key, value, out _);

    /// <inheritdoc cref="Put(ReadOnlySpan{byte}, ReadOnlySpan{byte})"/>
    public Row Put(ReadOnlySpan<byte> key, ReadOnlySpan<byte> value, out Row stored)
    {
        _root = _path.MoveTo(key, _root ?? ledger.CreateRoot());
        int index = _path.Leaf.Cells.Search(key, out bool found);
        return PutAt(index, found, key, value, out stored);
    }

    /// <summary>
    /// Like <see cref="Put(ReadOnlySpan{byte}, ReadOnlySpan{byte})"/>, for a caller that keeps no row that this writer has made.
    /// A value of the same length is replaced where it lies, so a full leaf need not be rebuilt.
    /// </summary>
    public void Overwrite(ReadOnlySpan<byte> key, ReadOnlySpan<byte> value)
    {
        _root = _path.MoveTo(key, _root ?? ledger.CreateRoot());
        int index = _path.Leaf.Cells.Search(key, out bool found);
        if (found && _path.Leaf.Cells[index].Value.Length == value.Length)
        {
            _root = _path.MakeLeafWritable();
            value.CopyTo(_path.Leaf.Cells[index].WritableValue);
        }
        else
        {
            PutAt(index, found, key, value, out _);
        }
    }

    /// <summary>Applies one change of a change set, a log record or an undo log, and returns the row that was there.</summary>
    public Row Apply(ReadOnlySpan<byte> key, ReadOnlySpan<byte> value, bool isRemoval) =>
        isRemoval ? Remove(key) : Put(key, value);

    /// <summary>Removes a row, and returns it if it was there.</summary>
    public Row Remove(ReadOnlySpan<byte> key)
    {
        if (_root is null)
        {
            return default;
        }

        _root = _path.MoveTo(key, _root);
        int index = _path.Leaf.Cells.Search(key, out bool found);
        if (!found)
        {
            return default;
        }

        var removed = _path.Leaf.Cells[index];
        ledger.RowBytes -= key.Length + removed.Value.Length;
        Count--;
        _path.AddRows(-1);
        if (_path.Leaf.Count == 1)
        {
            DropLeaf();
        }
        else
        {
            _root = _path.MakeLeafWritable();
            _path.Leaf.Cells.RemoveAt(index);
            MergeIfUnderfull(level: 0);
        }

        return removed;
    }

    /// <summary>The first key of a node. For a leaf, the shortest prefix of it that is above all keys of the left one.</summary>
    private static ReadOnlySpan<byte> Separator(Node left, Node right)
    {
        var first = right.Cells[0].Key;
        return right.IsLeaf ? first[..(first.CommonPrefixLength(left.Cells[left.Count - 1].Key) + 1)] : first;
    }

    private Row PutAt(int index, bool found, ReadOnlySpan<byte> key, ReadOnlySpan<byte> value, out Row stored)
    {
        var previous = found ? _path.Leaf.Cells[index] : default;
        ledger.RowBytes += found ? value.Length - previous.Value.Length : key.Length + value.Length;
        if (!found)
        {
            Count++;
            _path.AddRows(1);
            _run = index == _nextIndex ? _run + 1 : 0;
            _nextIndex = index + 1;
        }

        if (_path.Leaf.Cells.HasRoomFor(Cells.SizeOf(key.Length, value.Length)))
        {
            _root = _path.MakeLeafWritable();
            if (found)
            {
                _path.Leaf.Cells.RemoveAt(index);
            }

            _path.Leaf.Cells.Insert(index, key, value);
            stored = _path.Leaf.Cells[index];
        }
        else
        {
            stored = Rebuild(index, found, key, value);
        }

        return previous;
    }

    /// <summary>Puts a row into a leaf that has no room for it in place, and returns it.</summary>
    private Row Rebuild(int index, bool replaces, ReadOnlySpan<byte> key, ReadOnlySpan<byte> value)
    {
        var leaf = _path.Leaf;
        bool ascends = !replaces && (_run >= AscendingRun || (index == leaf.Count && _path.IsAtLastLeaf));
        int size = Cells.SizeOf(key.Length, value.Length);
        bool isFull = leaf.Count > 0 && leaf.Cells.Used + size > Cells.PageCapacity;
        if (index == leaf.Count && isFull && (ascends || leaf.Count == 1))
        {
            var next = ledger.Create(Cells.WithRoomFor(size, count: 1, key.Length), level: 0);
            next.Cells.Append(key, value);
            _nextIndex = 1;
            Replace(level: 0, [leaf, next], ascends);
            return next.Cells[0];
        }

        var row = Row.Copy(key, value);
        Builder.AddRange(leaf, 0, index);
        Builder.Add(row);
        Builder.AddRange(leaf, replaces ? index + 1 : index, leaf.Count);
        ledger.Discard(leaf);
        Replace(level: 0, Builder.Build(level: 0, ascends ? index + 1 : null), ascends);
        return row;
    }

    /// <summary>Replaces the path's node at a level with some nodes, and splits the branches above as needed.</summary>
    private void Replace(int level, List<Node> nodes, bool ascends)
    {
        _path.Invalidate();
        for (int above = level + 1; above <= _path.RootLevel; above++)
        {
            var parent = _path.NodeAt(above);
            int index = _path.IndexAt(above);
            parent.SetChild(index, nodes[0]);
            if (nodes.Count == 1 || (nodes.Count == 2 && TryInsertAfter(parent, index, nodes[0], nodes[1])))
            {
                return;
            }

            Builder.AddRange(parent, 0, index + 1);
            AddAllButFirst(nodes);
            Builder.AddRange(parent, index + 1, parent.Count);
            ledger.Discard(parent);
            nodes = Builder.Build(above, ascends ? index + nodes.Count : null);
        }

        while (nodes.Count > 1)
        {
            Builder.AddChild([], nodes[0]);
            AddAllButFirst(nodes);
            nodes = Builder.Build(nodes[0].Level + 1);
        }

        _root = nodes[0];
    }

    private static bool TryInsertAfter(Node parent, int index, Node left, Node right)
    {
        var separator = Separator(left, right);
        if (!parent.Cells.HasRoomFor(Cells.SizeOf(separator.Length, Node.ChildSize)))
        {
            return false;
        }

        parent.InsertChild(index + 1, separator, right);
        return true;
    }

    private void AddAllButFirst(List<Node> nodes)
    {
        for (int i = 1; i < nodes.Count; i++)
        {
            Builder.AddChild(Separator(nodes[i - 1], nodes[i]), nodes[i]);
        }
    }

    private void DropLeaf()
    {
        _path.Invalidate();
        ledger.Discard(_path.Leaf);
        if (_path.RootLevel == 0)
        {
            _root = null;
            return;
        }

        // A branch's first key must stay its lower bound, so the second leaf moves into the first slot.
        var parent = _path.NodeAt(1);
        int index = _path.IndexAt(1);
        if (index == 0)
        {
            parent.SetChild(0, parent.Child(1, ledger.Source));
            index = 1;
        }

        parent.RemoveChild(index);
        MergeIfUnderfull(level: 1);
    }

    /// <summary>
    /// Joins the path's node at a level with a sibling if they fit one page, or if it is a branch with one child.
    /// </summary>
    private void MergeIfUnderfull(int level)
    {
        var node = _path.NodeAt(level);
        bool mustMerge = !node.IsLeaf && node.Count == 1;
        if (level == _path.RootLevel)
        {
            if (mustMerge)
            {
                ledger.Discard(node);
                _root = node.Child(0, ledger.Source);
            }

            return;
        }

        if (!mustMerge && node.Cells.Used >= Underfull)
        {
            return;
        }

        var parent = _path.NodeAt(level + 1);
        int leftIndex = Math.Max(_path.IndexAt(level + 1) - 1, 0);
        Node left = parent.Child(leftIndex, ledger.Source), right = parent.Child(leftIndex + 1, ledger.Source);
        if (mustMerge || left.Cells.Used + (long)right.Cells.Used <= Cells.PageCapacity)
        {
            Merge(level, leftIndex, left, right);
        }
    }

    private void Merge(int level, int leftIndex, Node left, Node right)
    {
        Builder.AddRange(left, 0, left.Count);
        Builder.AddRange(right, 0, right.Count);
        ledger.Discard(left);
        ledger.Discard(right);
        var nodes = Builder.Build(level);

        _path.NodeAt(level + 1).RemoveChild(leftIndex + 1);
        _path.SetIndexAt(level + 1, leftIndex);
        Replace(level, nodes, ascends: false);
        if (nodes.Count == 1)
        {
            MergeIfUnderfull(level + 1);
        }
    }
}
