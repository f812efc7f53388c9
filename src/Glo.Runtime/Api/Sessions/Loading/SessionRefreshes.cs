using Glo.Infrastructure;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>Reads loaded objects again.</summary>
internal sealed class SessionRefreshes(
    SharedDatabase database, CallGate gate, IReadConnection source, IdentityMap map, Journal journal, ObjectLoader loader,
    ChangeDetector detector)
{
    public async ValueTask RefreshAsync(object obj, DeepMode depth, Call call)
    {
        using var scope = gate.Enter(call, "refresh");
        gate.Measurement?.NoteClass(database.Classes.NameOf(obj));
        try
        {
            using var view = source.Read();
            var root = database.AcceptStored(obj, "refresh");
            var reached = await view.ReachAsync([root.State.Id], depth, int.MaxValue, call).ConfigureAwait(false);
            var updates = await ReadAgainAsync([root, .. LoadedAmong(reached!, except: root)], view, call).ConfigureAwait(false);
            if (!updates[0].Record.Exists)
            {
                journal.NoteGone(root.State.Id);
                throw database.Gone(root.State.Id, "refresh");
            }

            await loader.UpdateAsync(updates.Where(IsStaleOrEdited), view, overwritesEdits: true, call).ConfigureAwait(false);
            updates.ForEach(update => map.Replaced?.DiscardEdits(update.Instance.State.Id));
        }
        catch (Exception exception)
        {
            gate.NoteFailure(exception);
            throw;
        }
    }

    /// <summary>
    /// Within a call, updates the session's instances of some objects, and one more, unless they have edits. Returns false,
    /// having updated none, if it would have to wait for an exclusive lock and is not to.
    /// </summary>
    public async ValueTask<bool> BringUpToDateAsync(IEnumerable<ObjId> ids, IPersistent? also, bool waits, Call call)
    {
        using var view = source.Read();
        IRecordLookup lookup = waits ? view : new NoWaitLookup(view, ((IConnection)source).Locks);
        List<IPersistent> instances = [.. LoadedAmong(ids, except: also)];
        if (also is not null)
        {
            instances.Add(also);
        }

        try
        {
            var updates = await ReadAgainAsync(instances, lookup, call).ConfigureAwait(false);
            await loader.UpdateAsync(updates.Where(IsStaleAndUnedited), lookup, overwritesEdits: false, call)
                .ConfigureAwait(false);
            return true;
        }
        catch (LockException) when (!waits)
        {
            return false;
        }
    }

    private static async ValueTask<List<(IPersistent Instance, StoredRecord Record)>> ReadAgainAsync(
        List<IPersistent> instances, IRecordLookup view, Call call)
    {
        List<StoredRecord> records = new(instances.Count);
        await view.LoadAsync(instances.ConvertAll(instance => instance.State.Id), records, call).ConfigureAwait(false);
        return [.. instances.Zip(records)];
    }

    private IEnumerable<IPersistent> LoadedAmong(IEnumerable<ObjId> ids, IPersistent? except) =>
        ids.Select(map.Find).OfType<IPersistent>().Where(instance => !ReferenceEquals(instance, except));

    private bool IsStaleAndUnedited((IPersistent Instance, StoredRecord Record) update) =>
        update.Record.Exists && update.Instance.State.Revision != update.Record.Revision && !detector.HasEdits(update.Instance);

    private bool IsStaleOrEdited((IPersistent Instance, StoredRecord Record) update) => update.Record.Exists
        && (update.Instance.State.Revision != update.Record.Revision || detector.HasEdits(update.Instance)
            || detector.SawClosedSession);
}
