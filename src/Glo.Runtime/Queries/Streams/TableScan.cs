using Glo.Binary;
using Glo.Indexing;
using Glo.Records;
using Glo.Schema;
using Glo.Threading;
using Glo.Transactions;
using Glo.Trees;

namespace Glo.Queries;

/// <summary>The objects of a class and its subclasses, in the order of their ids.</summary>
internal sealed class TableScan(RecordTables records, ClassSchema type, bool descending, KeyRange[]? ids = null) : RecordStream
{
    private readonly List<Row> _rows = [];
    private readonly RangeScan _scan = new(
        records.Tables,
        [.. type.Extent.SelectMany(
            _ => ids ?? [KeyRange.All], (concrete, range) =>
                new Segment(concrete.Table, CountersOf(concrete, range), concrete.Id))],
        descending);

    public override bool IsDescending => descending;

    public override IEnumerable<string> Plan =>
        [$"{(ids is null ? "Scan" : "Seek ids of")} {type}{(descending ? " backwards" : "")}"];

    public override RecordStream Reverse() => new TableScan(records, type, !descending, ids);

    public override RecordStream Within(KeyRange keys) =>
        new TableScan(records, type, descending, Array.ConvertAll(ids ?? [KeyRange.All], range => range.Intersect(keys)));

    public override async ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call)
    {
        _rows.Clear();
        bool hasRows = await _scan.ReadAsync(_rows, limit, call).ConfigureAwait(false);
        foreach (var row in _rows)
        {
            into.Add(records.Format.Read(IdKeys.IdOfRow(_scan.ClassId, row.Key), row));
        }

        return hasRows;
    }

    /// <inheritdoc cref="RangeScan.CountAsync"/>
    public ValueTask<long> CountAsync(long enough, Call call) => _scan.CountAsync(enough, call);

    public override ValueTask<long> SkipAsync(long count, Call call) => _scan.SkipAsync(count, call);

    /// <summary>An id's key is its class and then its row's key.</summary>
    private static KeyRange CountersOf(ClassSchema concrete, KeyRange ids)
    {
        if (ids.Equals(KeyRange.All))
        {
            return ids;
        }

        var prefix = new ByteWriter(8);
        prefix.WriteCounterKey(concrete.Id);
        return ids.Behind(prefix.Written);
    }
}
