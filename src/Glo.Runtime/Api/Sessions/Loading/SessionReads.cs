using Glo.Infrastructure;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>The calls of a session that read.</summary>
internal sealed class SessionReads(
    SharedDatabase database, CallGate gate, IReadConnection source, ObjectLoader loader, ChangeDetector detector,
    TransactionState transaction)
{
    public SharedDatabase Database => database;

    public async ValueTask<T?> GetAsync<T>(ObjId id, bool isTracked, Call call)
        where T : class
    {
        using var scope = gate.Enter(call, "get");
        gate.Measurement?.NoteClass(database.Classes.NameOf(id));
        try
        {
            using var view = source.Read();
            return IsA<T>(id) && await view.LoadAsync(id, call).ConfigureAwait(false) is { Exists: true } record
                ? (T)await loader.LoadAsync(record, view, isTracked, call).ConfigureAwait(false)
                : null;
        }
        catch (Exception exception)
        {
            gate.NoteFailure(exception);
            throw;
        }
    }

    public async ValueTask<T?> FindAsync<T, TKey>(
        IndexSchema index, ValueCodec<TKey> codec, TKey key, bool isTracked, Call call)
        where T : class
    {
        using var scope = gate.Enter(call, "find");
        gate.Measurement?.NoteClass(database.Classes.Find(typeof(T))?.Schema.Name);
        try
        {
            using var view = source.Read();
            var sought = detector.WriteKey(codec, key, index);
            return await view.FindAsync(index, sought, call).ConfigureAwait(false) is { Exists: true } record && IsA<T>(record.Id)
                ? (T)await loader.LoadAsync(record, view, isTracked, call).ConfigureAwait(false)
                : null;
        }
        catch (Exception exception)
        {
            gate.NoteFailure(exception);
            throw;
        }
    }

    /// <summary>Runs a count, a report or an explanation on the given state, or else the latest.</summary>
    public async ValueTask<TResult> AskAsync<TResult>(
        Query query, Func<IRecordView, Query, Call, ValueTask<TResult>> question, FixedView? state, Call call)
    {
        using var scope = gate.Enter(call, "query");
        gate.Measurement?.NoteClass(query.Class.Name);
        try
        {
            using var latest = state is null ? source.Read() : null;
            var view = latest ?? state!.Records;
            return await question(view, query, call).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            gate.NoteFailure(exception);
            throw;
        }
    }

    /// <summary>Reads all results in one call. No user code runs in between, so it needs no view of its own.</summary>
    public async ValueTask<List<T>> ListAsync<T>(Query query, bool isTracked, FixedView? state, Call call)
    {
        using var scope = gate.Enter(call, "query");
        gate.Measurement?.NoteClass(query.Class.Name);
        try
        {
            using var latest = state is null ? source.Read() : null;
            var view = latest ?? state!.Records;
            var stream = await view.OpenAsync(query, call).ConfigureAwait(false);
            List<StoredRecord> records = [];
            List<object?> instances = [];
            while (await stream.ReadAsync(records, IRecordStream.Batch, call).ConfigureAwait(false))
            {
                await loader.LoadAsync(records, view, isTracked, instances, call).ConfigureAwait(false);
                records.Clear();
            }

            return instances as List<T> ?? instances.ConvertAll(instance => (T)instance!);
        }
        catch (Exception exception)
        {
            gate.NoteFailure(exception);
            throw;
        }
    }

    public async ValueTask<(object? Instance, ReadOnlyMemory<byte> Key)> MoveAsync(
        Query query, CursorMove move, bool isTracked, FixedView? state, Call call)
    {
        using var scope = gate.Enter(call, "move");
        gate.Measurement?.NoteClass(query.Class.Name);
        try
        {
            using var latest = state is null ? source.Read() : null;
            var view = latest ?? state!.Records;
            return await view.MoveAsync(query, move, call).ConfigureAwait(false) is { Exists: true } record
                ? (await loader.LoadAsync(record, view, isTracked, call).ConfigureAwait(false), record.OrderKey)
                : default;
        }
        catch (Exception exception)
        {
            gate.NoteFailure(exception);
            throw;
        }
    }

    public async ValueTask<ObjInfo> GetInfoAsync(object obj, Call call)
    {
        using var scope = gate.Enter(call);
        using var view = source.Read();
        var state = database.AcceptStored(obj, "describe").State;
        var record = await view.LoadAsync(state.Id, call).ConfigureAwait(false);
        var changed = new DateTimeOffset(state.Revision.ChangedTicks, TimeSpan.Zero);
        return record.Exists
            ? new ObjInfo(state.Revision.Version, new DateTimeOffset(record.CreatedTicks, TimeSpan.Zero), changed)
            : throw database.Gone(state.Id, "describe");
    }

    /// <summary>A key of an index, written as its members would be.</summary>
    public byte[] WriteKey<TKey>(ValueCodec<TKey> codec, TKey key, IndexSchema index)
    {
        using var scope = gate.Enter(Call.Blocking);
        return detector.WriteKey(codec, key, index).ToArray();
    }

    public FixedView OpenFixed(Call call)
    {
        using var scope = gate.Enter(call);
        return new FixedView(source, loader, transaction);
    }

    public ResultReader<T> Enumerate<T>(
        StoredObjects objects, Func<StoredObjects, Call, ValueTask<Query>> resolve, bool isTracked,
        IncludePath[] includes, CancellationToken token) =>
        new(database.Classes, gate, source, loader, transaction, objects, resolve, isTracked, includes, token);

    /// <inheritdoc cref="ObjectLoader.LoadAsync{T}"/>
    public ValueTask<T> LoadAsync<T>(Func<IReferenceSource, T> read, IRecordLookup view, bool isTracked, Call call)
        where T : class => loader.LoadAsync(read, view, isTracked, call);

    private bool IsA<T>(ObjId id) =>
        database.Classes.Find(id)?.Mapping.Type is { } type && (type == typeof(T) || typeof(T).IsAssignableFrom(type));
}
