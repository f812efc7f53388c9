using Glo.Common;
using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>
/// A view that hands out no record while another session holds it exclusively. If it had to wait before it has handed out
/// anything, and may move, it starts again, once, on the latest state. Otherwise it goes on with its own, which is consistent.
/// </summary>
internal sealed class GuardedView(RecordTables records, ILocker locker, bool isFixed, Action<LocalView> end)
    : LocalView(records, end)
{
    /// <summary>A remote reader learns of exclusive locks as it reads, so it has to read first.</summary>
    private readonly bool _isRemote = records.Tables.IsRemote;
    private readonly bool _isFixed = isFixed;
    private bool _hasDelivered = isFixed;

    /// <summary>The objects that nobody held when the state was pinned, whoever has taken them since.</summary>
    private HashSet<ObjId>? _served;

    private bool MayDenyReads => locker.MayDenyReads;

    public override ValueTask<StoredRecord> LoadAsync(ObjId id, Call call)
    {
        if (_isRemote && !_isFixed && Records.Schema.FindClass(id.ClassId)?.LoadsOthers != true)
        {
            Tables.ExpectLastRead();
        }

        return _isRemote || MayDenyReads
            ? GuardAsync(id, static (view, id, call) => view.LoadUnguarded(id, call), call)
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
        for (int first = into.Count; ids.Count > 0; into.Truncate(first))
        {
            await base.LoadAsync(ids, into, call).ConfigureAwait(false);
            if (!await MustStartAgainAsync(ids, call).ConfigureAwait(false))
            {
                return;
            }
        }
    }

    public override async ValueTask<bool> AreReadableAsync(List<ObjId> ids, Call call) =>
        !MayDenyReads || await locker.IsFreeAsync(ids, mode: null, call).ConfigureAwait(false);

    public override ValueTask<IRecordStream> OpenAsync(Query query, Call call) => new(new GuardedStream(this, query));

    public override void Dispose()
    {
        (_hasDelivered, _served) = (false, null);
        base.Dispose();
    }

    private ValueTask<StoredRecord> LoadUnguarded(ObjId id, Call call) => base.LoadAsync(id, call);

    private ValueTask<StoredRecord> FindUnguarded(IndexSchema index, ReadOnlyMemory<byte> key, Call call) =>
        base.FindAsync(index, key, call);

    private ValueTask<IRecordStream> OpenUnguarded(Query query, Call call) => base.OpenAsync(query, call);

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
        while (await MustStartAgainAsync([record.Id], call).ConfigureAwait(false));
        return record;
    }

    private async ValueTask<bool> MustStartAgainAsync(IEnumerable<ObjId> ids, Call call)
    {
        if (locker.MayDenyReads)
        {
            var waitedFor = await WaitUntilReadableAsync(ids, call).ConfigureAwait(false);
            if (waitedFor.Count > 0 && !_hasDelivered)
            {
                (_served, _hasDelivered) = (waitedFor, true);
                return true;
            }
        }

        _hasDelivered = true;
        return false;
    }

    private ValueTask<HashSet<ObjId>> WaitUntilReadableAsync(IEnumerable<ObjId> ids, Call call) =>
        locker.WaitUntilReadableAsync(ids.Except(_served ?? []), () => _hasDelivered ? default : Tables.PinNowAsync(call), call);

    private sealed class GuardedStream(GuardedView view, Query query) : IRecordStream
    {
        private IRecordStream? _stream;

        public async ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call)
        {
            for (int first = into.Count; ; into.Truncate(first), _stream = null)
            {
                _stream ??= await view.OpenUnguarded(query, call).ConfigureAwait(false);
                bool hasRead = await _stream.ReadAsync(into, limit, call).ConfigureAwait(false);
                if (!await view.MustStartAgainAsync(
                    view.MayDenyReads ? into.Skip(first).Select(record => record.Id) : [], call).ConfigureAwait(false))
                {
                    return hasRead;
                }
            }
        }
    }
}
