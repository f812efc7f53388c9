using System.Runtime.InteropServices;
using Glo.Model;

namespace Glo.Engine;

/// <summary>The objects of a class and its subclasses, in the order of their ids.</summary>
internal sealed class TableScan(RecordTables records, ClassSchema type, bool descending, KeyRange[]? ids = null) : RecordStream
{
    private readonly List<Row> _rows = [];
    private readonly RangeScan _scan = new(records.Tables, SegmentsOf(type, ids ?? [KeyRange.All]), descending);

    /// <summary>Leaves out records that a filter after this stage would drop. A read may then exceed its limit.</summary>
    public NumberPrefilter? Prefilter { get; init; }

    public override bool IsDescending => descending;

    public override IEnumerable<string> Plan =>
        [$"{(ids is null ? "Scan" : "Seek ids of")} {type}{(descending ? " backwards" : "")}"];

    public override RecordStream Reverse() => new TableScan(records, type, !descending, ids) { Prefilter = Prefilter };

    public override RecordStream Within(KeyRange keys) =>
        new TableScan(records, type, descending, Array.ConvertAll(ids ?? [KeyRange.All], range => range.Intersect(keys)))
        {
            Prefilter = Prefilter,
        };

    public override async ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call)
    {
        int before = into.Count;
        while (into.Count == before)
        {
            _rows.Clear();
            if (!await _scan.ReadAsync(_rows, limit, call).ConfigureAwait(false))
            {
                return false;
            }

            Decode(into);
            limit = Prefilter is null ? limit : Math.Min(4 * limit, Batch);
        }

        return true;
    }

    /// <inheritdoc cref="RangeScan.CountAsync"/>
    public ValueTask<long> CountAsync(long enough, Call call) => _scan.CountAsync(enough, call);

    public override ValueTask<long> SkipAsync(long count, Call call) => _scan.SkipAsync(count, call);

    private void Decode(List<StoredRecord> into)
    {
        foreach (ref readonly var row in CollectionsMarshal.AsSpan(_rows))
        {
            if (Prefilter?.Rejects(row.Value, records.Format) != true)
            {
                into.Add(records.Format.Read(IdKeys.IdOfRow(_scan.ClassId, row.Key), row));
            }
        }
    }

    private static Segment[] SegmentsOf(ClassSchema type, KeyRange[] ids) =>
        [.. type.Extent.SelectMany(_ => ids, (each, range) => new Segment(each.Table, RowsOf(each, range), each.Id))];

    /// <summary>An id's key is its class and then its row's key.</summary>
    private static KeyRange RowsOf(ClassSchema concrete, KeyRange ids) =>
        ids.Equals(KeyRange.All) ? ids : ids.Behind(IdKeys.CounterKey(concrete.Id));
}
