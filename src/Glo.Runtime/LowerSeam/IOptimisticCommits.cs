namespace Glo.LowerSeam;

/// <summary>
/// A range must hold exactly one row with this value. An empty value matches any row, and null requires that there is none.
/// </summary>
internal readonly record struct RowPrecondition(TableId Table, KeyRange Range, byte[]? Value);

/// <summary>What an optimistic attempt assumed instead of locking and reading it.</summary>
internal sealed class Preconditions
{
    /// <summary>Locks that must be free.</summary>
    public List<LockRequest> Locks { get; } = [];

    /// <summary>Hashes of keys that nobody may have reserved.</summary>
    public List<ulong> Keys { get; } = [];

    public List<RowPrecondition> Rows { get; } = [];
}

/// <summary>Commits that check their own preconditions, which saves the round trips to lock and to read.</summary>
internal interface IOptimisticCommits
{
    /// <summary>Whether a session may make an optimistic attempt now.</summary>
    bool Suits(ILocker locker);

    /// <summary>The cached state of a row, if there is one. It may be stale.</summary>
    Row Recall(TableId table, ReadOnlySpan<byte> key);

    /// <summary>
    /// Like <see cref="ITableStore.CommitAsync"/> for changes that delete no object. It changes nothing and returns null if a
    /// precondition fails, a concurrent commit has the same one, or the changes are too large.
    /// </summary>
    ValueTask<long?> TryCommitAsync(ChangeSet changes, Preconditions preconditions, Call call);
}
