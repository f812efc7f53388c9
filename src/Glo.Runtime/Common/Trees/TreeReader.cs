namespace Glo.Common;

/// <summary>The leaf of a key, and the lowest branch above it from which a child leads to later keys.</summary>
internal readonly record struct Descent(Node? Leaf, Node? Fork, int NextChild);

/// <summary>Finds, counts and scans the rows of a tree.</summary>
internal readonly struct TreeReader(Node? root, INodeSource? source)
{
    public bool IsEmpty => root is null;

    public bool Contains(ReadOnlySpan<byte> key) => Find(key) is { Exists: true } row && row.Key.Length == key.Length;

    /// <summary>The first row whose key starts with the prefix.</summary>
    public Row Find(ReadOnlySpan<byte> prefix) => Find(prefix, Descend(prefix));

    /// <summary>Ends a search. A batch descends for several keys first, so that their cache misses overlap.</summary>
    public Row Find(ReadOnlySpan<byte> prefix, Descent descent)
    {
        var key = prefix;
        while (descent.Leaf is { } leaf)
        {
            int index = leaf.Cells.Search(key, out bool found);
            if (index < leaf.Count)
            {
                var row = leaf.Cells[index];
                return found || row.Key.StartsWith(prefix) ? row : default;
            }

            // The row may be the first of the next leaf.
            key = descent.Fork is null ? default : descent.Fork.Cells[descent.NextChild].Key;
            if (descent.Fork is null || !key.StartsWith(prefix))
            {
                break;
            }

            descent = Descend(key);
        }

        return default;
    }

    public Descent Descend(ReadOnlySpan<byte> key)
    {
        Node? node = root, fork = null;
        int nextChild = 0;
        while (node is { IsLeaf: false })
        {
            int child = node.ChildIndexFor(key);
            if (child + 1 < node.Count)
            {
                (fork, nextChild) = (node, child + 1);
            }

            node = node.Child(child, source);
        }

        node?.Cells.PrefetchSlots();
        return new Descent(node, fork, nextChild);
    }

    public long Count(KeyRange range)
    {
        var walk = new Walk(new ScanWindow(Limit: 1, Skip: long.MaxValue), null, source);
        walk.Visit(root, range);
        return long.MaxValue - walk.Skip;
    }

    public void Scan(KeyRange range, ScanWindow window, List<Row> into) => new Walk(window, into, source).Visit(root, range);

    /// <summary>Every row, in order.</summary>
    public IEnumerable<Row> Rows()
    {
        var pending = new Stack<Node>(root is null ? [] : [root]);
        while (pending.TryPop(out var node))
        {
            for (int i = 0; i < node.Count; i++)
            {
                if (node.IsLeaf)
                {
                    yield return node.Cells[i];
                }
                else
                {
                    pending.Push(node.Child(node.Count - 1 - i, source));
                }
            }
        }
    }

    /// <summary>Visits a range. A child that lies wholly within the rows to skip is counted without being loaded.</summary>
    private struct Walk(ScanWindow window, List<Row>? into, INodeSource? source)
    {
        private const int LongScan = 128, LeavesAhead = 8;

        private int _wanted = window.Limit;

        public long Skip { get; private set; } = window.Skip;

        public void Visit(Node? root, KeyRange range)
        {
            if (root is not null && !range.IsEmpty)
            {
                Visit(root, range.From.Span, range.To.Span);
            }
        }

        private void Visit(Node node, ReadOnlySpan<byte> from, ReadOnlySpan<byte> to)
        {
            int end = to.IsEmpty ? node.Count : node.Cells.Search(to, out _);
            if (node.IsLeaf)
            {
                Take(node, from.IsEmpty ? 0 : node.Cells.Search(from, out _), end);
                return;
            }

            int first = from.IsEmpty ? 0 : node.ChildIndexFor(from);
            if (node.Level == 1 && Skip == 0 && _wanted >= LongScan)
            {
                Prefetch(node, first, end);
            }

            for (int step = 0; step < end - first && _wanted > 0; step++)
            {
                int child = window.Descending ? end - 1 - step : first + step;
                var childFrom = child == first ? from : default;
                var childTo = child == end - 1 ? to : default;
                long? skippable = Skip > 0 && childFrom.IsEmpty && childTo.IsEmpty ? node.RowsIn(child) : null;
                if (skippable <= Skip)
                {
                    Skip -= skippable.Value;
                }
                else
                {
                    Visit(node.Child(child, source), childFrom, childTo);
                }
            }
        }

        /// <summary>Finds the leaves of a long scan before it reads any, so that their cache misses overlap.</summary>
        private readonly void Prefetch(Node branch, int first, int end)
        {
            long rows = 0;
            for (int step = 0; step < Math.Min(end - first, LeavesAhead) && rows < _wanted && end - first > 2; step++)
            {
                int child = window.Descending ? end - 1 - step : first + step;
                branch.Child(child, source).Cells.PrefetchSlots();
                rows += branch.RowsIn(child);
            }
        }

        private void Take(Node leaf, int first, int end)
        {
            int skipped = (int)Math.Min(Skip, Math.Max(end - first, 0));
            int taken = Math.Clamp(end - first - skipped, 0, _wanted);
            Skip -= skipped;
            if (taken == 0)
            {
                return;
            }

            _wanted -= taken;
            if (taken > leaf.Count / 2)
            {
                leaf.Cells.PrefetchRows();
            }

            var (index, step) = window.Descending ? (end - 1 - skipped, -1) : (first + skipped, 1);
            leaf.Cells.ReadRows(index, step, into!.Extend(taken));
        }
    }
}
