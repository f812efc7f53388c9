using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>Loads lazy references through a session. Those of an untracked copy give untracked copies.</summary>
internal sealed class SessionLazyLoader(
    SharedDatabase database, CallGate gate, IReadConnection source, ObjectLoader loader, Journal journal, bool isTracked)
    : ILazyLoader
{
    public DatabaseIdentity Database => database.Identity;

    public bool IsClosed => gate.IsClosed;

    public async ValueTask<object?> LoadAsync(ObjId id, Call call)
    {
        using var scope = gate.Enter(call, "load");
        gate.Measurement?.NoteClass(database.Classes.NameOf(id));
        try
        {
            using var view = source.Read();

            // Throws for a class that only a newer program has, which would otherwise look like a deleted object.
            database.Classes.Of(id);
            return await view.LoadAsync(id, call).ConfigureAwait(false) is { Exists: true } record
                ? await loader.LoadAsync(record, view, isTracked, call).ConfigureAwait(false)
                : null;
        }
        catch (Exception exception)
        {
            gate.NoteFailure(exception);
            throw;
        }
    }

    public async ValueTask<object?[]> LoadAsync(ObjId[] ids, Call call)
    {
        using var scope = gate.Enter(call, "load");
        gate.Measurement?.NoteObjects(ids.Cast<object>().Select(database.Classes.NameOf));
        try
        {
            using var view = source.Read();
            List<StoredRecord> records = new(ids.Length);
            List<object?> instances = new(ids.Length);
            await view.LoadAsync([.. ids], records, call).ConfigureAwait(false);
            await loader.LoadAsync(records, view, isTracked, instances, call).ConfigureAwait(false);
            return [.. instances];
        }
        catch (Exception exception)
        {
            gate.NoteFailure(exception);
            throw;
        }
    }

    public async ValueTask<IReadOnlyList<ObjId>> ReadEntriesAsync(LazyMember member, Action onRollback, Call call)
    {
        using var scope = gate.Enter(call);
        journal.OnRollback(onRollback);
        using var view = source.Read();
        return await view.ReadEntriesAsync(member, call).ConfigureAwait(false);
    }

    public async ValueTask<List<IReadOnlyList<ObjId>?>> ReadEntriesAsync(List<LazyMember> members, Action onRollback, Call call)
    {
        using var scope = gate.Enter(call);
        journal.OnRollback(onRollback);
        using var view = source.Read();
        return await view.ReadEntriesAsync(members, call).ConfigureAwait(false);
    }

    public async ValueTask<ReadOnlyMemory<byte>> ReadChunkAsync(long blobId, long chunk, Call call)
    {
        using var scope = gate.Enter(call);
        using var view = source.Read();
        return await view.ReadChunkAsync(blobId, chunk, call).ConfigureAwait(false);
    }

    public async ValueTask<long> CountEntriesAsync(LazyMember member, ObjId target, Call call)
    {
        using var scope = gate.Enter(call);
        using var view = source.Read();
        return await view.CountEntriesAsync(member, target, call).ConfigureAwait(false);
    }
}
