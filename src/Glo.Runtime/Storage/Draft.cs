using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>The next state under construction, copy-on-write. To roll it back, drop it.</summary>
internal sealed class Draft(StoreState start, long commit, INodeSource source, long? generation = null)
{
    private readonly Dictionary<TableId, TreeWriter> _edited = [];

    public NodeLedger Ledger { get; } = new(generation ?? commit, source);

    public long Commit => commit;

    public TreeWriter Edit(TableId table) =>
        _edited.TryGetValue(table, out var writer) ? writer : _edited[table] = new TreeWriter(start[table], Ledger);

    public void Apply(ChangeSet changes)
    {
        foreach (var tableChanges in changes.Tables)
        {
            var table = Edit(tableChanges.Table);
            foreach (var (row, isRemoval) in tableChanges.InKeyOrder())
            {
                if (isRemoval)
                {
                    table.Remove(row.Key);
                }
                else
                {
                    table.Overwrite(row.Key, row.Value);
                }
            }
        }
    }

    public StoreState ToState() => start.With(commit, [.. _edited.Select(table => (table.Key, table.Value.ToTree()))]);
}
