using Glo.Infrastructure;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>The calls of a session that store.</summary>
internal sealed class SessionStores(
    SharedDatabase database, CallGate gate, IConnection connection, IdentityMap map, Journal journal,
    TransactionStack transactions, StoreWalk walk)
{
    public async ValueTask StoreAsync(StoreRoots roots, DeepMode depth, Call call)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)depth, (uint)DeepMode.Deep, nameof(depth));
        using var scope = gate.Enter(call, "store");
        gate.Measurement?.NoteObjects(roots.ToList().Select(database.Classes.NameOf));
        await WriteAsync(roots, depth, call).ConfigureAwait(false);
    }

    /// <summary>Stores all that has edits, and returns how many objects that wrote.</summary>
    public async ValueTask<int> SaveChangesAsync(Call call)
    {
        using var scope = gate.Enter(call, "store");
        map.Replaced?.ThrowIfAnyEdited();
        var edited = map.Changes.FindEdited();
        gate.Measurement?.NoteObjects(edited.Select(database.Classes.NameOf));
        return edited.Count == 0 ? 0 : await WriteAsync(StoreRoots.Several(edited), DeepMode.Flat, call).ConfigureAwait(false);
    }

    public bool HasChanges()
    {
        using var scope = gate.Enter(Call.Blocking);
        return map.Changes.IsAnyEdited() || map.Replaced?.HasEdits() == true;
    }

    public async ValueTask StoreAsNewAsync(object obj, Call call)
    {
        ArgumentNullException.ThrowIfNull(obj);
        database.Classes.Of(obj.GetType()); // Throws for a class that is not persistent.
        var renewed = await LoadDependentsAsync(obj, call).ConfigureAwait(false);
        await StoreAsync(StoreRoots.One(obj) with { Renewed = renewed }, DeepMode.Shallow, call).ConfigureAwait(false);
    }

    public async ValueTask<ObjId> AssignIdAsync(object obj, Call call)
    {
        using var scope = gate.Enter(call);
        var instance = database.Accept(obj);
        if (instance.State.Id.IsEmpty)
        {
            long counter = await database.Ids.TakeAsync(call).ConfigureAwait(false);
            walk.GiveId(instance, new ObjId(database.Classes.Of(obj.GetType()).Schema.Id, counter));
            transactions.AfterWrite();
        }

        return instance.State.Id;
    }

    /// <summary>Turns instances into records, hands those over the upper seam, and tells the instances the outcome.</summary>
    private async ValueTask<int> WriteAsync(StoreRoots roots, DeepMode depth, Call call)
    {
        int mark = journal.Mark;
        int written;
        try
        {
            roots.Renewed?.ForEach(journal.Detach);
            var batch = await walk.BuildBatchAsync(roots, depth, call).ConfigureAwait(false);
            await connection.StoreAsync(batch, transactions.Effects, call).ConfigureAwait(false);
            walk.MarkStored(transactions);
            written = batch.Writes.Count;
        }
        catch (Exception exception)
        {
            transactions.AfterFailure(mark, exception);
            throw;
        }
        finally
        {
            walk.Clear();
        }

        transactions.AfterWrite();
        return written;
    }

    /// <summary>An instance and all its dependents, with the lazy ones loaded.</summary>
    private async ValueTask<List<IPersistent>> LoadDependentsAsync(object root, Call call)
    {
        var detector = new ChangeDetector(database);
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
                using var scope = gate.Enter(call);
                detector.TakeSnapshot(instance)?.Dependents.ForEach(pending.Enqueue);
            }
        }

        return [.. seen.Cast<IPersistent>()];
    }
}
