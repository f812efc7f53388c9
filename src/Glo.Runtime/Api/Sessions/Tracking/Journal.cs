using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>
/// What a transaction did to the hidden state of instances, so that a rollback or a failed call can take it back.
/// </summary>
internal sealed class Journal(IdentityMap map, TransactionState transaction)
{
    private static readonly object Deletion = new();

    private readonly ChunkedStack<Entry> _entries = new();
    private readonly List<Action> _onCommit = [];

    public int Mark => _entries.Count;

    public void SetState(IPersistent instance, in ObjState state)
    {
        _entries.Push(new Entry(instance, instance.State));
        instance.State = state;
    }

    /// <summary>Makes an instance a new object again.</summary>
    public void Detach(IPersistent instance)
    {
        var id = instance.State.Id;
        if (map.Remove(id, instance))
        {
            OnUndo(() => map.Set(id, instance));
        }

        SetState(instance, default);
    }

    /// <summary>Notes that an object is gone, so that edits to its instance no longer count as unsaved.</summary>
    public void MarkDeleted(ObjId id)
    {
        if (map.MarkDeleted(id))
        {
            _entries.Push(new Entry(Deletion, new ObjState(null!, id, default, 0)));
        }
    }

    /// <summary>Notes that another session has deleted an object. Outside a transaction that is final.</summary>
    public void NoteGone(ObjId id)
    {
        MarkDeleted(id);
        if (!transaction.IsOpen)
        {
            Commit();
        }
    }

    public void UndoTo(int mark)
    {
        while (_entries.Count > mark)
        {
            var (subject, before) = _entries.Pop();
            if (subject is Action undo)
            {
                undo();
                continue;
            }

            if (subject == Deletion)
            {
                map.UnmarkDeleted(before.Id);
                continue;
            }

            var instance = (IPersistent)subject;
            if (!before.Revision.IsStored)
            {
                map.Remove(instance.State.Id, instance);
            }

            instance.State = before;
        }
    }

    public void Commit()
    {
        _onCommit.ForEach(action => action());
        _onCommit.Truncate(0);
        _entries.Clear();
    }

    public void OnUndo(Action undo) => _entries.Push(new Entry(undo, default));

    /// <summary>Like <see cref="OnUndo"/>, for a read, which outside a transaction has nothing to undo.</summary>
    public void OnRollback(Action undo)
    {
        if (transaction.IsOpen)
        {
            OnUndo(undo);
        }
    }

    /// <summary>Runs an action at the outermost commit, unless this point is undone first.</summary>
    public void OnCommit(Action action)
    {
        _onCommit.Add(action);
        OnUndo(() => _onCommit.RemoveAt(_onCommit.Count - 1));
    }

    /// <summary>An instance with its earlier state, a deletion with its id, or an action.</summary>
    private readonly record struct Entry(object Subject, ObjState Before);
}
