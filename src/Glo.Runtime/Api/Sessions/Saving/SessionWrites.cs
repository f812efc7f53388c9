using Glo.Common;
using Glo.Infrastructure;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>The calls of a session that write.</summary>
internal sealed class SessionWrites(SessionCore session)
{
    private readonly StoreWalk _walk = new(session);
    private readonly List<DeleteTarget> _targets = [];

    /// <summary>Stores one object or several.</summary>
    public async ValueTask StoreAsync(
        object? one, List<object>? several, DeepMode depth, Call call, List<IPersistent>? renewed = null)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)depth, (uint)DeepMode.Deep, nameof(depth));
        using var scope = session.Enter(call, "store");
        session.Measurement?.NoteObjects((several ?? [one!]).Select(session.Classes.NameOf));
        await WriteAsync(one, several, depth, renewed, call).ConfigureAwait(false);
    }

    /// <summary>Stores all that has edits, and returns how many objects that wrote.</summary>
    public async ValueTask<int> SaveChangesAsync(Call call)
    {
        using var scope = session.Enter(call, "store");
        var edited = session.Changes.FindEdited();
        session.Measurement?.NoteObjects(edited.Select(session.Classes.NameOf));
        return edited.Count == 0 ? 0 : await WriteAsync(null, edited, DeepMode.Flat, null, call).ConfigureAwait(false);
    }

    public bool HasChanges()
    {
        using var scope = session.Enter(Call.Blocking);
        return session.Changes.IsAnyEdited();
    }

    public async ValueTask StoreAsNewAsync(object obj, Call call)
    {
        ArgumentNullException.ThrowIfNull(obj);
        session.Classes.Of(obj.GetType());
        await StoreAsync(obj, null, DeepMode.Shallow, call, await LoadDependentsAsync(obj, call).ConfigureAwait(false))
            .ConfigureAwait(false);
    }

    public async ValueTask<ObjId> AssignIdAsync(object obj, Call call)
    {
        using var scope = session.Enter(call);
        var instance = session.Accept(obj);
        if (instance.State.Id.IsEmpty)
        {
            var id = new ObjId(
                session.Classes.Of(obj.GetType()).Schema.Id, await session.Ids.TakeAsync(call).ConfigureAwait(false));
            session.Journal.SetState(instance, new ObjState(session.Identity, id, default, 0));
            session.Rehasher.NoteNewId(id);
            session.Transactions.AfterWrite();
        }

        return instance.State.Id;
    }

    /// <summary>Deletes instances, or objects by their boxed ids. Returns whether any was still there.</summary>
    public async ValueTask<bool> DeleteAsync(IReadOnlyList<object> objects, Call call)
    {
        using var scope = session.Enter(call, "delete");
        session.Measurement?.NoteObjects(objects.Select(session.Classes.NameOf));
        var effects = session.Transactions.Effects;
        try
        {
            for (int i = 0; i < objects.Count; i++)
            {
                _targets.Add(objects[i] is ObjId id ? new DeleteTarget(id, default)
                    : TargetOf(session.AcceptStored(objects[i], "delete").State));
            }

            await session.Connection.DeleteAsync(_targets, effects, call).ConfigureAwait(false);

            // Also those that were gone already, and those that an earlier server does not list.
            foreach (var target in _targets)
            {
                session.Journal.MarkDeleted(target.Id);
            }
        }
        catch (Exception exception)
        {
            session.Transactions.AfterFailure(session.Journal.Mark, exception);
            throw;
        }
        finally
        {
            _targets.Truncate(0);
        }

        bool hasDeleted = effects.DeletedCount > 0;
        session.Transactions.AfterWrite();
        return hasDeleted;

        static DeleteTarget TargetOf(in ObjState state) => new(state.Id, state.Revision);
    }

    private async ValueTask<int> WriteAsync(
        object? one, List<object>? several, DeepMode depth, List<IPersistent>? renewed, Call call)
    {
        int mark = session.Journal.Mark, roots = several?.Count ?? 1, written;
        try
        {
            renewed?.ForEach(session.Journal.Detach);
            _walk.Begin(depth, roots);
            for (int i = 0; i < roots; i++)
            {
                while (!_walk.TryAddRoot(several is null ? one! : several[i]))
                {
                    await session.Ids.RefillAsync(roots - i, call).ConfigureAwait(false);
                }
            }

            await _walk.RunAsync(call).ConfigureAwait(false);
            await session.Connection.StoreAsync(_walk.Batch, session.Transactions.Effects, call).ConfigureAwait(false);
            _walk.MarkStored();
            written = _walk.Batch.Writes.Count;
        }
        catch (Exception exception)
        {
            session.Transactions.AfterFailure(mark, exception);
            throw;
        }
        finally
        {
            _walk.End();
        }

        session.Transactions.AfterWrite();
        return written;
    }

    /// <summary>An instance and all its dependents, with the lazy ones loaded.</summary>
    private async ValueTask<List<IPersistent>> LoadDependentsAsync(object root, Call call)
    {
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        var pending = new Queue<object>([root]);
        while (pending.TryDequeue(out object? next))
        {
            if (next is LazyLink link)
            {
                pending.Enqueue(await link.LoadAsync(call).ConfigureAwait(false));
            }
            else if (next is LazyEntries entries)
            {
                await entries.LoadAllAsync(call).ConfigureAwait(false);
                entries.InMemory.Select(slot => slot.Target).OfType<object>().ToList().ForEach(pending.Enqueue);
            }
            else if (next is IPersistent instance && seen.Add(instance))
            {
                using var scope = session.Enter(call);
                session.ChangeDetector.Look(instance)?.Dependents.ForEach(pending.Enqueue);
            }
        }

        return [.. seen.Cast<IPersistent>()];
    }
}
