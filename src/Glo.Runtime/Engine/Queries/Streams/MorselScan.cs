using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Engine;

/// <summary>Hands out some tables in short ranges, so that a thread that starts late or runs slowly just takes fewer.</summary>
internal sealed class Morsels(ITableReader shared, Segment[] segments)
{
    private const int Rows = 2048;

    private readonly Lock _lock = new();
    private readonly List<Row> _last = [];
    private int _done;

    public Segment? Take()
    {
        lock (_lock)
        {
            if (_done == segments.Length)
            {
                return null;
            }

            var rest = segments[_done];
            _last.Clear();
            Call.Finish(shared.ScanAsync(rest.Table, rest.Range, new ScanWindow(1, false, Rows - 1), _last, Call.Blocking));
            if (_last.Count == 0)
            {
                _done++;
                return rest;
            }

            segments[_done] = rest with { Range = rest.Range.After(_last[0].Key, descending: false) };
            return rest with { Range = rest.Range.Through(_last[0].Key, descending: false) };
        }
    }

    public void Stop()
    {
        lock (_lock)
        {
            _done = segments.Length;
        }
    }
}

/// <summary>The objects of the morsels that one thread gets, in the order of their ids.</summary>
internal sealed class MorselScan(QueryRun run, Morsels morsels) : RecordStream
{
    private readonly List<Row> _rows = [];
    private RangeScan _scan = new(run.Records.Tables, [], descending: false);

    public override QueryRun Run => run;

    public override bool IsDescending => false;

    public override IEnumerable<string> Plan => [];

    public override async ValueTask<Batch> ReadBatchAsync(int limit, Call call)
    {
        _rows.Clear();
        while (!await _scan.ReadAsync(_rows, limit, call).ConfigureAwait(false))
        {
            if (morsels.Take() is not { } next)
            {
                return default;
            }

            _scan = new RangeScan(run.Records.Tables, [next], descending: false);
        }

        return Frame.Take(_rows, _scan.ClassId, run.Records.Format);
    }

    public override async ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call)
    {
        var batch = await ReadBatchAsync(limit, call).ConfigureAwait(false);
        foreach (int row in batch.Rows.Span)
        {
            into.Add(Frame.RecordAt(row));
        }

        return !batch.IsEnd;
    }
}
