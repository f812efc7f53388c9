namespace Glo.LowerSeam;

/// <summary>
/// What a transaction did to one table. <paramref name="Removed"/> has the keys of the committed rows that are gone or
/// replaced, and <paramref name="Added"/> the rows that are new or replace them. So a count is a sum of three counts.
/// </summary>
internal sealed record TableChanges(TableId Table, Tree Added, Tree Removed)
{
    /// <summary>Each changed key once, in order.</summary>
    public IEnumerable<(Row Row, bool IsRemoval)> InKeyOrder()
    {
        using var removed = Removed.Reader.Rows().GetEnumerator();
        using var added = Added.Reader.Rows().GetEnumerator();
        bool hasRemoved = removed.MoveNext(), hasAdded = added.MoveNext();
        while (hasRemoved || hasAdded)
        {
            // A key on both sides is a replaced row, and only the added one is reported.
            int order = !hasAdded ? -1 : !hasRemoved ? 1 : removed.Current.Key.SequenceCompareTo(added.Current.Key);
            yield return order < 0 ? (removed.Current, true) : (added.Current, false);
            if (order <= 0)
            {
                hasRemoved = removed.MoveNext();
            }

            if (order >= 0)
            {
                hasAdded = added.MoveNext();
            }
        }
    }
}

/// <summary>The changes of one commit, with the size of their rows.</summary>
internal sealed record ChangeSet(IReadOnlyList<TableChanges> Tables, long Bytes)
{
    /// <summary>The <see cref="ITableStore.Epoch"/> that the changes were made for. Null if they depend on no schema.</summary>
    public long? Epoch { get; init; }

    /// <summary>Holds the locks and key reservations that the changes rely on. The commit may release them.</summary>
    public ILocker? Locker { get; init; }

    /// <summary>If not empty, the store keeps a receipt under this id until <see cref="ITableStore.ForgetCommit"/>.</summary>
    public Guid Id { get; init; }

    /// <summary>Whether one of the user's tables gets shorter.</summary>
    public bool Deletes => Tables.Any(table => table.Table != TableId.Store && table.Removed.Count > table.Added.Count);
}
