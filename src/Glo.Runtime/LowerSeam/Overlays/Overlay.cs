namespace Glo.LowerSeam;

/// <summary>The changes that lie over one table, as <see cref="TableChanges"/> describes them.</summary>
internal readonly struct TableOverlay(TreeReader added, TreeReader removed)
{
    public TreeReader Added { get; } = added;

    public TreeReader Removed { get; } = removed;

    public bool IsEmpty => Added.IsEmpty && Removed.IsEmpty;

    /// <summary>What a probe finds, given what it found among the committed rows.</summary>
    public Row Resolve(ReadOnlySpan<byte> prefix, Row committed) =>
        Added.Find(prefix) is { Exists: true } own ? own
        : committed.Exists && Removed.Contains(committed.Key) ? default
        : committed;

    /// <summary>By how many rows the changes make a range longer.</summary>
    public long Growth(KeyRange range) => Added.Count(range) - Removed.Count(range);
}

internal interface IOverlay
{
    bool IsEmpty { get; }

    TableOverlay this[TableId table] { get; }
}

/// <summary>
/// A transaction's changes, in trees of their own that lie over the shared ones. The caller knows whether a row is there,
/// and holds the lock that keeps other sessions from changing that.
/// </summary>
internal sealed class Overlay : IOverlay
{
    private const int Empty = -1;

    private readonly Dictionary<int, Edits> _tables = [];
    private readonly List<Undo> _undo = [];
    private NodeLedger _ledger = new(0, null);
    private bool _keepsUndo;

    public bool IsEmpty => _tables.Count == 0;

    /// <summary>The size of all keys and values.</summary>
    public long Bytes => _ledger.RowBytes;

    public TableOverlay this[TableId table] =>
        _tables.TryGetValue(table.Value, out var edits) ? new(edits.Added.Tree.Reader, edits.Removed.Tree.Reader) : default;

    /// <summary>A savepoint, valid until <see cref="ForgetUndo"/>. One of an empty overlay needs no undo log.</summary>
    public int Mark()
    {
        _keepsUndo |= !IsEmpty;
        return IsEmpty ? Empty : _undo.Count;
    }

    public void Insert(TableId table, ReadOnlySpan<byte> key, ReadOnlySpan<byte> value) => Put(Edit(table).Added, key, value);

    /// <summary>Inserts an index's entry, which has no value.</summary>
    public void InsertEntry(TableId table, ReadOnlySpan<byte> key) => PutLater(Edit(table).Added, key);

    /// <summary>Deletes an index entry that is known to be committed, which saves a search among the added ones.</summary>
    public void DeleteCommittedEntry(TableId table, ReadOnlySpan<byte> key) => PutLater(Edit(table).Removed, key);

    /// <summary>Returns whether the row was a committed one, rather than the transaction's own.</summary>
    public bool Update(TableId table, ReadOnlySpan<byte> key, ReadOnlySpan<byte> value)
    {
        var edits = Edit(table);
        bool wasOwn = Put(edits.Added, key, value);
        if (!wasOwn)
        {
            wasOwn = Put(edits.Removed, key, []);
        }

        return !wasOwn;
    }

    /// <inheritdoc cref="Update"/>
    public bool Delete(TableId table, ReadOnlySpan<byte> key)
    {
        var edits = Edit(table);
        if (edits.Added.Tree.Remove(key) is not { Exists: true } own)
        {
            return !Put(edits.Removed, key, []);
        }

        RecordUndo(new Undo(edits.Added, own, WasThere: true));
        return false;
    }

    public void RollBackTo(int mark)
    {
        if (mark == Empty)
        {
            Clear();
            return;
        }

        for (int i = _undo.Count - 1; i >= mark; i--)
        {
            var (side, row, wasThere) = _undo[i];
            side.Tree.Apply(row.Key, row.Value, isRemoval: !wasThere);
        }

        _undo.Truncate(mark);
    }

    public void ForgetUndo() => _undo.Truncate(0);

    public void Clear()
    {
        if (!IsEmpty)
        {
            _tables.Clear();
            _ledger = new NodeLedger(0, null);
            _keepsUndo = false;
            ForgetUndo();
        }
    }

    /// <summary>A snapshot of the changes, which later ones do not affect. This copies no row.</summary>
    public IOverlay Freeze() => new Frozen(ToChangeSet().Tables.ToDictionary(changes => changes.Table));

    public ChangeSet ToChangeSet()
    {
        var tables = new List<TableChanges>(_tables.Count);
        foreach (var (table, (added, removed)) in _tables)
        {
            if (added.Tree.Count + removed.Tree.Count > 0)
            {
                tables.Add(new TableChanges(new TableId(table), added.Tree.ToTree(), removed.Tree.ToTree()));
            }
        }

        _ledger.Freeze();
        return new ChangeSet(tables, Bytes);
    }

    private Edits Edit(TableId table) =>
        _tables.TryGetValue(table.Value, out var edits) ? edits : _tables[table.Value] = new Edits(new(_ledger), new(_ledger));

    /// <summary>Returns whether the tree had the key.</summary>
    private bool Put(Side side, ReadOnlySpan<byte> key, ReadOnlySpan<byte> value)
    {
        var previous = side.Tree.Put(key, value, out var stored);
        RecordUndo(new Undo(side, previous.Exists ? previous : stored, previous.Exists));
        return previous.Exists;
    }

    private void PutLater(Side side, ReadOnlySpan<byte> key)
    {
        _ledger.RowBytes += key.Length;
        RecordUndo(new Undo(side, side.Pending.Add(key), WasThere: false));
    }

    private void RecordUndo(in Undo undo)
    {
        if (_keepsUndo)
        {
            _undo.Add(undo);
        }
    }

    /// <summary>A row to put back, or to take out if it was not there.</summary>
    private readonly record struct Undo(Side Side, Row Row, bool WasThere);

    private sealed record Edits(Side Added, Side Removed);

    /// <summary>The rows that were added to a table, or the keys of those that were removed.</summary>
    private sealed class Side(NodeLedger ledger)
    {
        private readonly TreeWriter _tree = new(Common.Tree.Empty, ledger);
        private PendingKeys? _pending;

        public PendingKeys Pending => _pending ??= new PendingKeys();

        public TreeWriter Tree
        {
            get
            {
                if (_pending is { IsEmpty: false })
                {
                    // PutLater has counted the size of these keys already.
                    long bytes = ledger.RowBytes;
                    _pending.MoveInto(_tree);
                    ledger.RowBytes = bytes;
                }

                return _tree;
            }
        }
    }

    private sealed class Frozen(Dictionary<TableId, TableChanges> tables) : IOverlay
    {
        public bool IsEmpty => tables.Count == 0;

        public TableOverlay this[TableId table] =>
            tables.TryGetValue(table, out var changes) ? new TableOverlay(changes.Added.Reader, changes.Removed.Reader) : default;
    }
}
