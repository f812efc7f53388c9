using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>All tables as one commit left them. It never changes.</summary>
internal sealed class StoreState
{
    private readonly Tree?[] _trees;

    private StoreState(long commit, Tree?[] trees)
    {
        (Commit, _trees) = (commit, trees);
        Epoch = this[TableId.Catalog].Count;
    }

    public static StoreState Empty { get; } = new(0, []);

    public long Commit { get; }

    public long Epoch { get; }

    /// <summary>The tables that have rows.</summary>
    public IEnumerable<(TableId Id, Tree Tree)> Tables =>
        _trees.Select((_, id) => (Id: new TableId(id), Tree: this[new TableId(id)])).Where(table => table.Tree.Count > 0);

    public Tree this[TableId table] => ((uint)table.Value < (uint)_trees.Length ? _trees[table.Value] : null) ?? Tree.Empty;

    public TableSet ToTableSet() => new(new StateReader(this), [.. Tables.Select(table => table.Id)]);

    public StoreState With(long commit, IReadOnlyList<(TableId Id, Tree Tree)> changed)
    {
        var trees = new Tree?[changed.Aggregate(_trees.Length, (length, table) => Math.Max(length, table.Id.Value + 1))];
        _trees.CopyTo(trees, 0);
        foreach (var (id, tree) in changed)
        {
            trees[id.Value] = tree;
        }

        return new StoreState(commit, trees);
    }
}
