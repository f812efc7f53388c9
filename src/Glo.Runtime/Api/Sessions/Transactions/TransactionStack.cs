using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>Keeps a session's instances in step with its transaction as levels begin and end.</summary>
internal sealed class TransactionStack(
    CallGate gate, IConnection connection, TransactionState state, Journal journal, Freshness freshness,
    SessionRefreshes refreshes, InstanceScrubber scrubber)
{
    private readonly List<GloTransaction> _levels = state.Levels;

    /// <summary>The superseded objects whose change a rollback has just undone.</summary>
    private readonly HashSet<ObjId> _toRestore = [];

    public WriteEffects Effects { get; } = new();

    public GloTransaction Begin()
    {
        using var scope = gate.Enter(Call.Blocking);
        connection.Begin();
        _levels.Add(new GloTransaction(this, journal.Mark));
        return _levels[^1];
    }

    public async ValueTask CommitAsync(GloTransaction level, Call call)
    {
        using var scope = gate.Enter(call, "commit");
        if (DepthOf(level) != _levels.Count - 1)
        {
            throw new GloException(
                "Cannot commit: a transaction within this one is still open. Commit or dispose that one first.");
        }

        try
        {
            await connection.CommitAsync(Effects, call).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            AfterFailure(journal.Mark, exception);
            throw;
        }

        _levels.RemoveAt(_levels.Count - 1);
        AfterWrite();
    }

    public async ValueTask RollbackAsync(GloTransaction level, bool mustBeOpen, Call call)
    {
        if (!mustBeOpen && (gate.IsClosed || !_levels.Contains(level)))
        {
            return;
        }

        using var scope = gate.Enter(call);
        int depth = DepthOf(level);
        while (_levels.Count > depth)
        {
            await connection.RollbackAsync(call.Uncancellable).ConfigureAwait(false);
            _levels.RemoveAt(_levels.Count - 1);
        }

        state.WriteCount++;
        journal.UndoTo(level.JournalMark);
        List<ObjId> undone = [.. _toRestore];
        _toRestore.Clear();
        ForgetIfEnded();
        if (undone.Count > 0)
        {
            await refreshes.BringUpToDateAsync(undone, also: null, waits: true, call.Uncancellable).ConfigureAwait(false);
        }
    }

    /// <summary>Notes that an object was changed otherwise than through the session's own instance of it.</summary>
    public void NoteSuperseded(ObjId id)
    {
        freshness.NoteWriteThroughCopy();
        if (state.IsOpen)
        {
            state.Superseded.Add(id);
            journal.OnUndo(() => _toRestore.Add(id));
        }
    }

    /// <summary>
    /// The same for many objects, which need not be loaded yet: a rollback undoes what later reads have seen of them.
    /// </summary>
    public void NoteSuperseded(List<ObjId> ids)
    {
        if (ids.Count == 0)
        {
            return;
        }

        freshness.NoteWriteThroughCopy();
        if (state.IsOpen)
        {
            state.Superseded.UnionWith(ids);
            journal.OnUndo(() => _toRestore.UnionWith(ids));
        }
    }

    /// <summary>Ends a call that changed the database.</summary>
    public void AfterWrite()
    {
        state.WriteCount++;
        foreach (var id in Effects.Deleted)
        {
            journal.MarkDeleted(id);
        }

        foreach (var (before, after) in Effects.Changed)
        {
            NoteSuperseded(after.Id);
            scrubber.Follow(before, after, Effects.DroppedTargets);
        }

        if (Effects.Commit is { } commit)
        {
            freshness.NoteOwnCommit(commit);
        }

        Effects.Clear();
        ForgetIfEnded();
    }

    /// <summary>Ends a call that threw.</summary>
    public void AfterFailure(int journalMark, Exception cause)
    {
        gate.NoteFailure(cause);
        Effects.Clear();
        if (cause is CommitOutcomeUnknownException)
        {
            Abandon();
        }
        else
        {
            journal.UndoTo(journalMark);
        }

        if (cause is ObjectDeletedException gone)
        {
            journal.NoteGone(gone.ObjId);
        }
    }

    /// <summary>Gives up a transaction that the connection has ended, or is about to.</summary>
    public void Abandon()
    {
        journal.UndoTo(0);
        _levels.Clear();
        state.Superseded.Clear();
        _toRestore.Clear();
    }

    private int DepthOf(GloTransaction level)
    {
        int depth = _levels.IndexOf(level);
        return depth >= 0
            ? depth
            : throw new GloException("The transaction has already been committed or rolled back. Begin another.");
    }

    private void ForgetIfEnded()
    {
        if (!state.IsOpen)
        {
            journal.Commit();
            state.Superseded.Clear();
        }
    }
}
