using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>
/// A view that waits for exclusive locks on the records that it returns. If it is not fixed and waits before its first result, it
/// restarts once on the latest state. Otherwise it keeps its own state, which is consistent.
/// </summary>
internal sealed class GuardedView(RecordTables records, ILocker locker, bool isFixed, Action<LocalView> end)
    : LocalView(records, end)
{
    /// <summary>A remote reader learns of exclusive locks as it reads, so it has to read first.</summary>
    private readonly bool _isRemote = records.Tables.IsRemote;
    private readonly bool _isFixed = isFixed;
    private bool _hasDelivered = isFixed;

    /// <summary>The objects that were unlocked when the state was pinned. A later lock on them causes no second wait.</summary>
    private HashSet<ObjId>? _cleared;

    private bool MayDenyReads => locker.MayDenyReads;

    public override ValueTask<StoredRecord> LoadAsync(ObjId id, Call call)
    {
        if (_isRemote && !_isFixed && Records.Schema.FindClass(id.ClassId)?.LoadsOthers != true)
        {
            Tables.ExpectLastRead();
        }

        return _isRemote || MayDenyReads
            ? GuardAsync(id, static (view, id, call) => view.Records.LoadAsync(id, call), call)
            : Delivered(base.LoadAsync(id, call));
    }

    public override ValueTask<StoredRecord> FindAsync(IndexSchema index, ReadOnlyMemory<byte> key, Call call) =>
        _isRemote || MayDenyReads
            ? GuardAsync((index, key), static (view, sought, call) => view.FindUnguarded(sought.index, sought.key, call), call)
            : Delivered(base.FindAsync(index, key, call));

    public override ValueTask<StoredRecord> MoveAsync(Query query, CursorMove move, Call call) =>
        GuardAsync((query, move), static (view, to, call) => CursorMover.MoveAsync(view.Records, to.query, to.move, call), call);

    public override async ValueTask LoadAsync(List<ObjId> ids, List<StoredRecord> into, Call call)
    {
        int first = into.Count;
        while (ids.Count > 0)
        {
            await base.LoadAsync(ids, into, call).ConfigureAwait(false);
            if (!await MustRestartAsync(ids, call).ConfigureAwait(false))
            {
                return;
            }

            into.Truncate(first);
        }
    }

    public override async ValueTask<bool> AreReadableAsync(List<ObjId> ids, Call call) =>
        !MayDenyReads || await locker.IsFreeAsync(ids, mode: null, call).ConfigureAwait(false);

    public override ValueTask<IRecordStream> OpenAsync(Query query, Call call) => new(new GuardedStream(this, query));

    public override IReportStream Open(Report report)
    {
        // The objects that it names are loaded in its middle, which must not move the view to another state.
        _hasDelivered = true;
        return base.Open(report);
    }

    public override void Dispose()
    {
        _hasDelivered = false;
        _cleared = null;
        base.Dispose();
    }

    private ValueTask<StoredRecord> FindUnguarded(IndexSchema index, ReadOnlyMemory<byte> key, Call call) =>
        base.FindAsync(index, key, call);

    private ValueTask<StoredRecord> Delivered(ValueTask<StoredRecord> record)
    {
        _hasDelivered = true;
        return record;
    }

    private async ValueTask<StoredRecord> GuardAsync<T>(
        T input, Func<GuardedView, T, Call, ValueTask<StoredRecord>> read, Call call)
    {
        StoredRecord record;
        do
        {
            record = await read(this, input, call).ConfigureAwait(false);
        }
        while (await MustRestartAsync([record.Id], call).ConfigureAwait(false));
        return record;
    }

    private async ValueTask<bool> MustRestartAsync(IEnumerable<ObjId> ids, Call call)
    {
        if (MayDenyReads)
        {
            var waitedFor = await WaitUntilReadableAsync(ids, call).ConfigureAwait(false);
            if (waitedFor.Count > 0 && !_hasDelivered)
            {
                _cleared = waitedFor;
                _hasDelivered = true;
                return true;
            }
        }

        _hasDelivered = true;
        return false;
    }

    private ValueTask<HashSet<ObjId>> WaitUntilReadableAsync(IEnumerable<ObjId> ids, Call call) =>
        locker.WaitUntilReadableAsync(ids.Except(_cleared ?? []), () => _hasDelivered ? default : Tables.PinNowAsync(call), call);

    private sealed class GuardedStream(GuardedView view, Query query) : IRecordStream
    {
        private RecordStream? _stream;

        public async ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call)
        {
            int first = into.Count;
            while (true)
            {
                _stream ??= await Planner.PlanAsync(view.Records, query, Purpose.Read, call).ConfigureAwait(false);
                bool hasRead = await _stream.ReadAsync(into, limit, call).ConfigureAwait(false);
                var ids = view.MayDenyReads ? into.Skip(first).Select(record => record.Id) : [];
                if (!await view.MustRestartAsync(ids, call).ConfigureAwait(false))
                {
                    return hasRead;
                }

                into.Truncate(first);
                _stream = null;
            }
        }
    }
}
