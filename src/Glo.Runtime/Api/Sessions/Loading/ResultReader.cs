using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>Enumerates a selection from a view of its own, so that the loop may store and delete.</summary>
internal sealed class ResultReader<T>(
    ClassBindings classes, CallGate gate, IReadConnection source, ObjectLoader loader, TransactionState transaction,
    StoredObjects objects, Func<StoredObjects, Call, ValueTask<Query>> resolve, bool isTracked,
    IncludePath[] includes, CancellationToken token) : ResultEnumerator<T>(token)
{
    private const int FirstBatch = 16;

    private readonly List<StoredRecord> _records = [];
    private readonly List<object?> _instances = [];
    private FixedView? _view;
    private IRecordStream? _stream;
    private int _writesAtLoad;
    private int _batch = FirstBatch;
    private int _next;
    private bool _hasEnded;

    public override void Dispose()
    {
        _hasEnded = true;
        objects.Dispose();
        _view?.Dispose();
        (_view, _stream) = (null, null);
    }

    public override bool TryAdvance()
    {
        // A tracked instance shows the loop's writes by itself. A copy that was made before them has to be made again.
        if (_next == _instances.Count || (!isTracked && transaction.WriteCount != _writesAtLoad))
        {
            return false;
        }

        Current = (T)_instances[_next++]!;
        return true;
    }

    public override async ValueTask<bool> FetchAsync(Call call)
    {
        if (_hasEnded)
        {
            return false;
        }

        // Captured values are read outside the call, since getting one may use the session.
        var query = _stream is null ? await resolve(objects, call).ConfigureAwait(false) : null;
        bool hasMoved = await ReadInCallAsync(query, call).ConfigureAwait(false);
        await IncludePath.LoadAsync(includes, _instances, call).ConfigureAwait(false);
        return hasMoved;
    }

    private async ValueTask<bool> ReadInCallAsync(Query? query, Call call)
    {
        using var scope = gate.Enter(call, "query");
        gate.Measurement?.NoteClass(classes.Find(typeof(T))?.Schema.Name);
        try
        {
            return await ReadBatchAsync(query, call).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            gate.NoteFailure(exception);
            throw;
        }
    }

    private async ValueTask<bool> ReadBatchAsync(Query? query, Call call)
    {
        if (_view is null)
        {
            _view = objects.TakeView() ?? new FixedView(source, loader, transaction);
            _writesAtLoad = _view.WritesAtStart;
        }

        bool hasWritten = _writesAtLoad != transaction.WriteCount;
        _writesAtLoad = transaction.WriteCount;
        _records.RemoveRange(0, _next);
        _instances.Clear();
        _next = 0;
        _stream ??= await _view.Records.OpenAsync(query!, call).ConfigureAwait(false);
        if (_records.Count == 0 && !await _stream.ReadAsync(_records, _batch, call).ConfigureAwait(false))
        {
            Dispose();
            return false;
        }

        _batch = Math.Min(_batch * 4, IRecordStream.Batch);
        try
        {
            await LoadAsync(_view, hasWritten && !isTracked ? 1 : _records.Count, call).ConfigureAwait(false);
        }
        catch
        {
            _instances.Clear();
            throw;
        }

        return TryAdvance();
    }

    /// <summary>Which objects match is fixed at the start. After a write, their values are read again.</summary>
    private async ValueTask LoadAsync(FixedView start, int count, Call call)
    {
        if (transaction.WriteCount == start.WritesAtStart)
        {
            await loader.LoadAsync(_records, start.Records, isTracked, _instances, call).ConfigureAwait(false);
            return;
        }

        using var present = source.Read();
        var lookup = new PresentOrPast(present, start.Records);
        List<StoredRecord> records = new(count);
        await lookup.LoadAsync([.. _records.Take(count).Select(record => record.Id)], records, call).ConfigureAwait(false);
        await loader.LoadAsync(records, lookup, isTracked, _instances, call).ConfigureAwait(false);
    }

    /// <summary>Gives an object that has been deleted as it was.</summary>
    private sealed class PresentOrPast(IRecordLookup present, IRecordLookup past) : IRecordLookup
    {
        public long Commit => present.Commit;

        public async ValueTask LoadAsync(List<ObjId> ids, List<StoredRecord> into, Call call)
        {
            int first = into.Count;
            await present.LoadAsync(ids, into, call).ConfigureAwait(false);
            List<int> gone = [.. Enumerable.Range(0, ids.Count).Where(i => !into[first + i].Exists)];
            List<StoredRecord> earlier = [];
            await past.LoadAsync(gone.ConvertAll(i => ids[i]), earlier, call).ConfigureAwait(false);
            foreach (var (i, record) in gone.Zip(earlier))
            {
                into[first + i] = record;
            }
        }
    }
}
