using System.Runtime.InteropServices;
using Glo.Model;

namespace Glo.Engine;

/// <summary>The objects of a class and its subclasses, in the order of their ids.</summary>
internal sealed class TableScan(QueryRun run, ClassSchema type, bool descending, KeyRange[]? ids = null) : RecordStream
{
    private readonly List<Row> _rows = [];
    private readonly RangeScan _scan = new(run.Records.Tables, SegmentsOf(type, ids ?? [KeyRange.All]), descending);

    public TableScan(RecordTables records, ClassSchema type, bool descending, KeyRange[]? ids = null)
        : this(new QueryRun(records, Limits.QueryMemory), type, descending, ids)
    {
    }

    public override QueryRun Run => run;

    public override bool IsDescending => descending;

    public override IEnumerable<string> Plan =>
        [$"{(ids is null ? "Scan" : "Seek ids of")} {type}{(descending ? " backwards" : "")}"];

    public override RecordStream Reverse() => new TableScan(run, type, !descending, ids);

    public override RecordStream Within(KeyRange keys) =>
        new TableScan(run, type, descending, Array.ConvertAll(ids ?? [KeyRange.All], range => range.Intersect(keys)));

    public override async ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call)
    {
        _rows.Clear();
        bool hasRead = await _scan.ReadAsync(_rows, limit, call).ConfigureAwait(false);
        Decode(into);
        return hasRead;
    }

    public override async ValueTask<Batch> ReadBatchAsync(int limit, Call call)
    {
        _rows.Clear();
        return await _scan.ReadAsync(_rows, limit, call).ConfigureAwait(false)
            ? Frame.Take(_rows, _scan.ClassId, run.Records.Format)
            : default;
    }

    /// <inheritdoc cref="RangeScan.CountAsync"/>
    public ValueTask<long> CountAsync(long enough, Call call) => _scan.CountAsync(enough, call);

    public override ValueTask<long> SkipAsync(long count, Call call) => _scan.SkipAsync(count, call);

    private void Decode(List<StoredRecord> into)
    {
        var format = run.Records.Format;
        foreach (ref readonly var row in CollectionsMarshal.AsSpan(_rows))
        {
            into.Add(format.Read(IdKeys.IdOfRow(_scan.ClassId, row.Key), row));
        }
    }

    public static Segment[] SegmentsOf(ClassSchema type, KeyRange[] ids) =>
        [.. type.Extent.SelectMany(_ => ids, (each, range) => new Segment(each.Table, RowsOf(each, range), each.Id))];

    /// <summary>An id's key is its class and then its row's key.</summary>
    private static KeyRange RowsOf(ClassSchema concrete, KeyRange ids) =>
        ids.Equals(KeyRange.All) ? ids : ids.Behind(IdKeys.CounterKey(concrete.Id));
}
