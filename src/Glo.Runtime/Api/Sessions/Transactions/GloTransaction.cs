using Glo.Api;

namespace Glo;

/// <summary>
/// A transaction of a session, or a level within one. The session sees its changes at once, and other sessions after the
/// outermost commit.
/// </summary>
public sealed class GloTransaction : IDisposable, IAsyncDisposable
{
    private readonly TransactionStack _stack;

    internal GloTransaction(TransactionStack stack, int journalMark) => (_stack, JournalMark) = (stack, journalMark);

    internal int JournalMark { get; }

    /// <summary>
    /// Makes the changes durable, or for an inner level, part of the level around it. If it throws, the level stays open.
    /// </summary>
    /// <exception cref="CommitOutcomeUnknownException">
    /// The changes may or may not be durable. The transaction has ended.
    /// </exception>
    /// <exception cref="ReferencedObjectException">
    /// A dependent object has lost its owner, but another object refers to it.
    /// </exception>
    /// <exception cref="GloException">The transaction has ended, or has an open level within it.</exception>
    public void Commit() => Call.Finish(_stack.CommitAsync(this, Call.Blocking));

    /// <inheritdoc cref="Commit"/>
    public ValueTask CommitAsync(CancellationToken cancellationToken = default) =>
        _stack.CommitAsync(this, Call.Async(cancellationToken));

    /// <summary>
    /// Undoes the changes, and those of the levels within. Members keep the values that the program gave them. Ids, versions
    /// and what counts as edited go back, so the objects can be stored again.
    /// </summary>
    /// <exception cref="GloException">The transaction has ended.</exception>
    public void Rollback() => Call.Finish(_stack.RollbackAsync(this, mustBeOpen: true, Call.Blocking));

    /// <inheritdoc cref="Rollback"/>
    public ValueTask RollbackAsync(CancellationToken cancellationToken = default) =>
        _stack.RollbackAsync(this, mustBeOpen: true, Call.Async(cancellationToken));

    /// <summary>Rolls back unless the transaction has ended.</summary>
    public void Dispose() => Call.Finish(_stack.RollbackAsync(this, mustBeOpen: false, Call.Blocking));

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync() => _stack.RollbackAsync(this, mustBeOpen: false, Call.Async(CancellationToken.None));
}
