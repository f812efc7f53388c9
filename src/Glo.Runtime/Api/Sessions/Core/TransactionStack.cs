using Glo.Common;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>Keeps a session's instances in step with its transaction as levels begin and end.</summary>
internal sealed class TransactionStack(SessionCore session)
{
    private readonly List<GloTransaction> _levels = [];

    /// <summary>The objects that the transaction changed otherwise than through the session's own instance of them.</summary>
    private readonly HashSet<ObjId> _superseded = [];

    /// <summary>Those of them whose change a rollback has just undone.</summary>
    private readonly HashSet<ObjId> _toRestore = [];

    public bool IsOpen => _levels.Count > 0;

    /// <summary>Changes whenever the session changes what it sees.</summary>
    public int WriteCount { get; private set; }

    public WriteEffects Effects => field ??= new WriteEffects();

    /// <summary>
    /// Whether a read may bring a loaded object up to date. In a transaction only the session's own changes may.
    /// </summary>
    public bool MayUpdate(ObjId id) => !IsOpen || _superseded.Contains(id);

    public void NoteSuperseded(ObjId id)
    {
        session.Freshness.NoteWriteThroughCopy();
        if (IsOpen)
        {
            _superseded.Add(id);
            session.Journal.OnUndo(() => _toRestore.Add(id));
        }
    }

    public GloTransaction Begin()
    {
        using var scope = session.Enter(Call.Blocking);
        session.Connection.Begin();
        _levels.Add(new GloTransaction(this, session.Journal.Mark));
        return _levels[^1];
    }

    public async ValueTask CommitAsync(GloTransaction level, Call call)
    {
        using var scope = session.Enter(call, "commit");
        if (!IsOpen || _levels[^1] != level)
        {
            throw _levels.Contains(level)
                ? new GloException(
                    "Cannot commit: a transaction within this one is still open. Commit or dispose that one first.")
                : HasEnded();
        }

        try
        {
            await session.Connection.CommitAsync(Effects, call).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            AfterFailure(session.Journal.Mark, exception);
            throw;
        }

        _levels.RemoveAt(_levels.Count - 1);
        AfterWrite();
    }

    public async ValueTask RollbackAsync(GloTransaction level, bool mustBeOpen, Call call)
    {
        if (!mustBeOpen && (session.IsClosed || !_levels.Contains(level)))
        {
            return;
        }

        using var scope = session.Enter(call);
        int depth = _levels.IndexOf(level) is >= 0 and var index ? index : throw HasEnded();
        for (; _levels.Count > depth; _levels.RemoveAt(_levels.Count - 1))
        {
            await session.Connection.RollbackAsync(call.Uncancellable).ConfigureAwait(false);
        }

        WriteCount++;
        session.Journal.UndoTo(level.JournalMark);
        List<ObjId> undone = [.. _toRestore];
        _toRestore.Clear();
        ForgetIfEnded();
        if (undone.Count > 0)
        {
            await session.Reads.BringUpToDateAsync(undone, also: null, waits: true, call.Uncancellable).ConfigureAwait(false);
        }
    }

    /// <summary>Ends a call that changed the database.</summary>
    public void AfterWrite()
    {
        WriteCount++;
        foreach (var id in Effects.Deleted)
        {
            session.Journal.MarkDeleted(id);
        }

        foreach (var (before, after) in Effects.Changed)
        {
            NoteSuperseded(after.Id);
            InstanceScrubber.Follow(session, before, after, Effects.DroppedTargets);
        }

        if (Effects.Commit is { } commit)
        {
            session.Freshness.NoteOwnCommit(commit);
        }

        Effects.Clear();
        ForgetIfEnded();
    }

    /// <summary>Notes that another session has deleted an object, so that saving no longer tries to write it.</summary>
    public void NoteGone(ObjId id)
    {
        session.Journal.MarkDeleted(id);
        ForgetIfEnded();
    }

    /// <summary>Ends a call that threw.</summary>
    public void AfterFailure(int journalMark, Exception cause)
    {
        session.NoteFailure(cause);
        Effects.Clear();
        if (cause is CommitOutcomeUnknownException)
        {
            Abandon();
        }
        else
        {
            session.Journal.UndoTo(journalMark);
        }

        if (cause is ObjectDeletedException gone)
        {
            NoteGone(gone.ObjId);
        }
    }

    /// <summary>Gives up a transaction that the connection has ended, or is about to.</summary>
    public void Abandon()
    {
        session.Journal.UndoTo(0);
        _levels.Clear();
        _superseded.Clear();
        _toRestore.Clear();
    }

    private static GloException HasEnded() => new("The transaction has already been committed or rolled back. Begin another.");

    private void ForgetIfEnded()
    {
        if (!IsOpen)
        {
            session.Journal.Commit();
            _superseded.Clear();
        }
    }
}
