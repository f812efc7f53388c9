using Glo.Common;

namespace Glo.LowerSeam;

/// <summary>What a range of a table must hold.</summary>
/// <param name="Table">The table.</param>
/// <param name="Range">The keys.</param>
/// <param name="Value">The value of its only row, or empty for any. Null if it must have no row.</param>
internal readonly record struct RowPrecondition(TableId Table, KeyRange Range, byte[]? Value);

/// <summary>What changes were made on without claiming or reading it.</summary>
internal sealed class Preconditions
{
    /// <summary>Locks that must be free.</summary>
    public List<LockRequest> Locks { get; } = [];

    /// <summary>Hashes of keys that nobody may have reserved.</summary>
    public List<ulong> Keys { get; } = [];

    public List<RowPrecondition> Rows { get; } = [];
}

/// <summary>Commits that check their premises themselves, which spares a store the round trips to claim and to read.</summary>
internal interface IOptimisticCommits
{
    /// <summary>Whether a session may try one now.</summary>
    bool Suits(ILocker locker);

    /// <summary>A row as it was when this process last saw it, if it remembers that.</summary>
    Row Recall(TableId table, ReadOnlySpan<byte> key);

    /// <summary>
    /// Like <see cref="ITableStore.CommitAsync"/> for changes that delete no object. It changes nothing and returns null if a
    /// premise does not hold, another commit has the same, or the changes are too large.
    /// </summary>
    ValueTask<long?> TryCommitAsync(ChangeSet changes, Preconditions preconditions, Call call);
}
