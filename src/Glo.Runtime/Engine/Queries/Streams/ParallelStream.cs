using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// Counts the matches in a large class, or finds the first few of an order, with the help of a second thread. Both run their own
/// copy of the stages on morsels of the class. Whatever else is asked of it, one thread does.
/// </summary>
internal sealed class ParallelStream : RecordStream
{
    /// <summary>A smaller scan is over before a second thread has done much.</summary>
    public const int MinRows = 16 * 1024;

    public const int MaxWanted = 1024;

    private readonly ClassSchema _type;
    private readonly Func<RecordStream, RecordStream> _stages;
    private readonly RecordStream _serial;
    private readonly long _wanted;
    private Queue<StoredRecord>? _results;
    private bool _hasStarted;

    public ParallelStream(TableScan scan, ClassSchema type, Func<RecordStream, RecordStream> stages, long wanted) =>
        (_type, _stages, _serial, _wanted) = (type, stages, stages(scan), wanted);

    public override QueryRun Run => _serial.Run;

    public override bool IsDescending => _serial.IsDescending;

    public override IEnumerable<string> Plan => _serial.Plan;

    public override RecordStream KeySource => _serial.KeySource;

    public override RecordStream Reverse() => _serial.Reverse();

    public override RecordStream Within(KeyRange keys) => _serial.Within(keys);

    public override async ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call)
    {
        if (TryStart(_serial is SortStream))
        {
            var (own, helped) = await RunAsync(ReadWantedAsync, call).ConfigureAwait(false);
            own.AddRange(helped ?? []);
            own.Sort((x, y) => x.OrderKey.Span.SequenceCompareTo(y.OrderKey.Span));
            _results = new(own.Take((int)_wanted));
        }

        if (_results is null)
        {
            return await _serial.ReadAsync(into, limit, call).ConfigureAwait(false);
        }

        int count = Math.Min(limit, _results.Count);
        for (int i = 0; i < count; i++)
        {
            into.Add(_results.Dequeue());
        }

        return count > 0;
    }

    public override ValueTask<Batch> ReadBatchAsync(int limit, Call call)
    {
        if (_serial is SortStream || _results is not null)
        {
            return base.ReadBatchAsync(limit, call);
        }

        _hasStarted = true;
        return _serial.ReadBatchAsync(limit, call);
    }

    public override async ValueTask<long> SkipAsync(long count, Call call)
    {
        if (!TryStart(count == long.MaxValue && _serial is FilterStream))
        {
            return await base.SkipAsync(count, call).ConfigureAwait(false);
        }

        _results = [];
        var (own, helped) = await RunAsync((stream, call) => stream.SkipAsync(long.MaxValue, call), call).ConfigureAwait(false);
        return own + helped;
    }

    private bool TryStart(bool isSuited)
    {
        bool starts = isSuited && !_hasStarted && Run.Records.Tables.Share() is not null;
        _hasStarted |= isSuited || _serial is FilterStream;
        return starts;
    }

    private async ValueTask<List<StoredRecord>> ReadWantedAsync(RecordStream sorted, Call call) =>
        await new WindowStream(sorted, 0, _wanted).ReadAllAsync(call).ConfigureAwait(false);

    private async ValueTask<(T Own, T? Helped)> RunAsync<T>(Func<RecordStream, Call, ValueTask<T>> work, Call call)
    {
        var shared = Run.Records.Tables.Share()!;
        var morsels = new Morsels(shared, TableScan.SegmentsOf(_type, [KeyRange.All]));
        var helper = SecondCore<T>.Offer(() => Work(Call.OnPool(call.Token)));
        T own;
        T? helped;
        try
        {
            own = Work(call);
        }
        finally
        {
            // The state must stay pinned until the helper has stopped reading it.
            helped = await helper.JoinAsync(call.Uncancellable).ConfigureAwait(false);
        }

        return (own, helped);

        T Work(Call call)
        {
            var records = new RecordTables(shared, Run.Records.Format);
            try
            {
                return Call.Result(work(_stages(new MorselScan(new QueryRun(records, Run.Memory / 2), morsels)), call));
            }
            finally
            {
                morsels.Stop();
                records.ReleaseAll();
            }
        }
    }
}
