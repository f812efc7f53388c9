using Glo.Common;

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
        bool hasRemoved = removed.MoveNext();
        foreach (var added in Added.Reader.Rows())
        {
            for (int order; hasRemoved && (order = removed.Current.Key.SequenceCompareTo(added.Key)) <= 0;)
            {
                if (order < 0)
                {
                    yield return (removed.Current, true);
                }

                hasRemoved = removed.MoveNext();
            }

            yield return (added, false);
        }

        for (; hasRemoved; hasRemoved = removed.MoveNext())
        {
            yield return (removed.Current, true);
        }
    }
}

/// <summary>The changes of one commit, with the size of their rows.</summary>
internal sealed record ChangeSet(IReadOnlyList<TableChanges> Tables, long Bytes)
{
    /// <summary>The <see cref="ITableStore.Epoch"/> that they were made for, unless they depend on no schema.</summary>
    public long? Epoch { get; init; }

    /// <summary>What they were made on the strength of. The commit may free the claims of the transaction.</summary>
    public ILocker? Locker { get; init; }

    /// <summary>If it is not empty, the store remembers the commit by it until it is told to forget it.</summary>
    public Guid Id { get; init; }

    /// <summary>Whether one of the user's tables gets shorter.</summary>
    public bool Deletes => Tables.Any(table => table.Table != TableId.Store && table.Removed.Count > table.Added.Count);
}
