using Glo.Common;
using Glo.Model;

namespace Glo.Api;

/// <summary>Loads lazy references through a session. Those of an untracked copy give untracked copies.</summary>
internal sealed class SessionLazyLoader(SessionCore session, bool isTracked) : ILazyLoader
{
    public DatabaseIdentity Database => session.Identity;

    public bool IsClosed => session.IsClosed;

    public async ValueTask<object?> LoadAsync(ObjId id, Call call)
    {
        using var scope = session.Enter(call, "load");
        session.Measurement?.NoteClass(session.Classes.NameOf(id));
        try
        {
            using var view = session.Source.Read();

            // A class that only a newer program has is an error of its own, and no sign that the object was deleted.
            session.Classes.Of(id);
            return await view.LoadAsync(id, call).ConfigureAwait(false) is { Exists: true } record
                ? await session.Loader.LoadAsync(record, view, isTracked, call).ConfigureAwait(false)
                : null;
        }
        catch (Exception exception)
        {
            session.NoteFailure(exception);
            throw;
        }
    }

    public async ValueTask<object?[]> LoadAsync(ObjId[] ids, Call call)
    {
        using var scope = session.Enter(call, "load");
        session.Measurement?.NoteObjects(ids.Cast<object>().Select(session.Classes.NameOf));
        try
        {
            using var view = session.Source.Read();
            List<StoredRecord> records = new(ids.Length);
            List<object?> instances = new(ids.Length);
            await view.LoadAsync([.. ids], records, call).ConfigureAwait(false);
            await session.Loader.LoadAsync(records, view, isTracked, instances, call).ConfigureAwait(false);
            return [.. instances];
        }
        catch (Exception exception)
        {
            session.NoteFailure(exception);
            throw;
        }
    }

    public async ValueTask<IReadOnlyList<ObjId>> ReadEntriesAsync(LazyMember member, Action onRollback, Call call)
    {
        using var scope = session.Enter(call);
        if (session.Transactions.IsOpen)
        {
            session.Journal.OnUndo(onRollback);
        }

        using var view = session.Source.Read();
        return await view.ReadEntriesAsync(member, call).ConfigureAwait(false);
    }

    public async ValueTask<ReadOnlyMemory<byte>> ReadChunkAsync(long blobId, long chunk, Call call)
    {
        using var scope = session.Enter(call);
        using var view = session.Source.Read();
        return await view.ReadChunkAsync(blobId, chunk, call).ConfigureAwait(false);
    }

    public async ValueTask<long> CountEntriesAsync(LazyMember member, ObjId target, Call call)
    {
        using var scope = session.Enter(call);
        using var view = session.Source.Read();
        return await view.CountEntriesAsync(member, target, call).ConfigureAwait(false);
    }
}
