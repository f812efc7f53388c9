using Glo.Model;

namespace Glo.UpperSeam;

/// <summary>The part of a connection that a snapshot has too. It takes one call at a time. Disposing ends every view.</summary>
internal interface IReadConnection : IDisposable
{
    /// <summary>The latest committed state with this connection's changes over it. Dispose it before the next call.</summary>
    IRecordView Read();

    /// <summary>The same state, but kept as it is now while other calls go on.</summary>
    IRecordView OpenView();

    /// <summary>Ends a wait of the running call, and refuses further ones. Any thread may call this.</summary>
    void Interrupt();
}

/// <summary>
/// A session's connection. A call outside a transaction commits by itself, and a call that throws changes nothing. Disposing
/// rolls back.
/// </summary>
internal interface IConnection : IReadConnection
{
    ILocks Locks { get; }

    /// <summary>Starts a transaction, or a level within the open one.</summary>
    void Begin();

    /// <summary>Ends the innermost level. If that throws, the level stays open, unless the outcome is unknown.</summary>
    ValueTask CommitAsync(WriteEffects effects, Call call);

    /// <summary>Undoes the innermost level.</summary>
    ValueTask RollbackAsync(Call call);

    /// <summary>Stores the batch, and fills its <see cref="WriteBatch.Revisions"/>.</summary>
    ValueTask StoreAsync(WriteBatch batch, WriteEffects effects, Call call);

    ValueTask DeleteAsync(IReadOnlyList<DeleteTarget> targets, WriteEffects effects, Call call);

    /// <summary>Updates or deletes the results of a query, and lists them in <see cref="WriteEffects.Matched"/>.</summary>
    ValueTask ChangeAllAsync(BulkChange change, WriteEffects effects, Call call);
}

/// <summary>New values for all results of a query, or without any, their deletion.</summary>
internal sealed record BulkChange(Query Query, IReadOnlyList<Assignment> Assignments)
{
    public bool Deletes => Assignments.Count == 0;
}
