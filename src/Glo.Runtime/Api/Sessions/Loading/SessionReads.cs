using Glo.Common;
using Glo.Infrastructure;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>The calls of a session that read.</summary>
internal sealed class SessionReads(SessionCore session)
{
    /// <summary>How many enumerations may still load objects from the state at their start.</summary>
    public int OpenEnumerations { get; set; }

    public async ValueTask<T?> GetAsync<T>(ObjId id, bool isTracked, Call call)
        where T : class
    {
        using var scope = session.Enter(call, "get");
        session.Measurement?.NoteClass(session.Classes.NameOf(id));
        try
        {
            using var view = session.Source.Read();
            return IsA<T>(id) && await view.LoadAsync(id, call).ConfigureAwait(false) is { Exists: true } record
                ? (T)await session.Loader.LoadAsync(record, view, isTracked, call).ConfigureAwait(false)
                : null;
        }
        catch (Exception exception)
        {
            session.NoteFailure(exception);
            throw;
        }
    }

    public async ValueTask<T?> FindAsync<T, TKey>(
        IndexSchema index, ValueCodec<TKey> codec, TKey key, bool isTracked, Call call)
        where T : class
    {
        using var scope = session.Enter(call, "find");
        session.Measurement?.NoteClass(session.Classes.Find(typeof(T))?.Schema.Name);
        try
        {
            using var view = session.Source.Read();
            var sought = session.ChangeDetector.WriteKey(codec, key, index);
            return await view.FindAsync(index, sought, call).ConfigureAwait(false) is { Exists: true } record && IsA<T>(record.Id)
                ? (T)await session.Loader.LoadAsync(record, view, isTracked, call).ConfigureAwait(false)
                : null;
        }
        catch (Exception exception)
        {
            session.NoteFailure(exception);
            throw;
        }
    }

    /// <summary>Asks the database one question, about its latest state.</summary>
    public async ValueTask<TResult> AskAsync<TResult>(
        Query query, Func<IRecordView, Query, Call, ValueTask<TResult>> question, Call call)
    {
        using var scope = session.Enter(call, "query");
        session.Measurement?.NoteClass(query.Class.Name);
        try
        {
            using var view = session.Source.Read();
            return await question(view, query, call).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            session.NoteFailure(exception);
            throw;
        }
    }

    /// <summary>Reads all results in one call. No user code runs in between, so it needs no view of its own.</summary>
    public async ValueTask<List<T>> ListAsync<T>(Query query, bool isTracked, Call call)
    {
        using var scope = session.Enter(call, "query");
        session.Measurement?.NoteClass(query.Class.Name);
        try
        {
            using var view = session.Source.Read();
            var stream = await view.OpenAsync(query, call).ConfigureAwait(false);
            List<StoredRecord> records = [];
            List<object?> instances = [];
            for (; await stream.ReadAsync(records, IRecordStream.Batch, call).ConfigureAwait(false); records.Clear())
            {
                await session.Loader.LoadAsync(records, view, isTracked, instances, call).ConfigureAwait(false);
            }

            return instances.ConvertAll(instance => (T)instance!);
        }
        catch (Exception exception)
        {
            session.NoteFailure(exception);
            throw;
        }
    }

    public async ValueTask<(object? Instance, ReadOnlyMemory<byte> Key)> MoveAsync(
        Query query, CursorMove move, bool isTracked, Call call)
    {
        using var scope = session.Enter(call, "move");
        session.Measurement?.NoteClass(query.Class.Name);
        try
        {
            using var view = session.Source.Read();
            return await view.MoveAsync(query, move, call).ConfigureAwait(false) is { Exists: true } record
                ? (await session.Loader.LoadAsync(record, view, isTracked, call).ConfigureAwait(false), record.OrderKey)
                : default;
        }
        catch (Exception exception)
        {
            session.NoteFailure(exception);
            throw;
        }
    }

    public async ValueTask<ObjInfo> GetInfoAsync(object obj, Call call)
    {
        using var scope = session.Enter(call);
        using var view = session.Source.Read();
        var state = session.AcceptStored(obj, "describe").State;
        var record = await view.LoadAsync(state.Id, call).ConfigureAwait(false);
        return record.Exists
            ? new ObjInfo(
                state.Revision.Version, new(record.CreatedTicks, TimeSpan.Zero), new(state.Revision.ChangedTicks, TimeSpan.Zero))
            : throw Gone(state.Id, "describe");
    }

    public async ValueTask RefreshAsync(object obj, DeepMode depth, Call call)
    {
        using var scope = session.Enter(call, "refresh");
        session.Measurement?.NoteClass(session.Classes.NameOf(obj));
        try
        {
            using var view = session.Source.Read();
            var root = session.AcceptStored(obj, "refresh");
            var reached = await view.ReachAsync([root.State.Id], depth, int.MaxValue, call).ConfigureAwait(false);
            var others = reached!.Select(session.Map.Find).OfType<IPersistent>()
                .Where(instance => !ReferenceEquals(instance, root));
            var updates = await ReadAgainAsync([root, .. others], view, call).ConfigureAwait(false);
            if (!updates[0].Record.Exists)
            {
                session.Transactions.NoteGone(root.State.Id);
                throw Gone(root.State.Id, "refresh");
            }

            await session.Loader.UpdateAsync(updates.Where(IsBehindOrEdited), view, overwritesEdits: true, call)
                .ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            session.NoteFailure(exception);
            throw;
        }
    }

    /// <summary>
    /// Within a call, updates the session's instances of some objects, and one more, unless they have edits. Returns false,
    /// having updated none, if it would have to wait for an exclusive lock and is not to.
    /// </summary>
    public async ValueTask<bool> BringUpToDateAsync(IEnumerable<ObjId> ids, IPersistent? also, bool waits, Call call)
    {
        using var view = session.Source.Read();
        IRecordLookup lookup = waits ? view : new NoWaitLookup(view, session.Connection.Locks);
        var loaded = ids.Select(session.Map.Find).Where(instance => !ReferenceEquals(instance, also)).Append(also)
            .OfType<IPersistent>();
        try
        {
            var updates = await ReadAgainAsync([.. loaded], lookup, call).ConfigureAwait(false);
            updates.RemoveAll(update => !update.Record.Exists || update.Instance.State.Revision == update.Record.Revision
                || session.ChangeDetector.HasEdits(update.Instance));
            await session.Loader.UpdateAsync(updates, lookup, overwritesEdits: false, call).ConfigureAwait(false);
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

    private bool IsBehindOrEdited((IPersistent Instance, StoredRecord Record) update) => update.Record.Exists
        && (update.Instance.State.Revision != update.Record.Revision || session.ChangeDetector.HasEdits(update.Instance)
            || session.ChangeDetector.SawClosedSession);

    private bool IsA<T>(ObjId id) =>
        session.Classes.Find(id)?.Mapping.Type is { } type && (type == typeof(T) || typeof(T).IsAssignableFrom(type));

    private ObjectDeletedException Gone(ObjId id, string verb) =>
        new($"Cannot {verb} {session.Classes.Schema.Describe(id)}: it has been deleted. "
            + "Stop using the instance, or insert it with StoreAsNew.", id);
}
