using Glo.Common;
using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Engine;

/// <summary>Builds every index anew from the records and the lazy collections, without reading the old ones.</summary>
internal sealed class IndexBuilder(RecordFormat format, ProgressMeter meter)
{
    private readonly IndexKeys _keys = new();
    private readonly ByteWriter _key = new(), _value = new();

    public void Rebuild(TableSet tables, ITableSink sink)
    {
        tables.CopyTo(sink, [.. tables.Tables.Except(format.Schema.Indexes.Select(index => index.Table))], meter);
        AddIndexes(tables, sink);
    }

    public void AddIndexes(TableSet tables, ITableSink sink)
    {
        meter.Begin("Building indexes", tables.Count(format.Schema.Indexes.SelectMany(SourcesOf)));
        foreach (var index in format.Schema.Indexes)
        {
            // One index at a time is sorted in memory, so that its pages are written once, and full.
            var sorted = new Overlay();
            Action<TableSet, IndexSchema, Overlay> derive = index.IsOfLazyCollection ? FromEntries : FromRecords;
            derive(tables, index, sorted);
            foreach (var row in sorted[index.Table].Added.Rows())
            {
                sink.Put(index.Table, row.Key, row.Value);
            }
        }
    }

    private static IEnumerable<TableId> SourcesOf(IndexSchema index) =>
        index.IsOfLazyCollection ? [index.Parts[0].Path[0].EntriesTable] : index.Class.Extent.Select(type => type.Table);

    private void FromRecords(TableSet tables, IndexSchema index, Overlay sorted)
    {
        foreach (var (type, row) in index.Class.Extent.SelectMany(type => tables.Rows(type.Table), (type, row) => (type, row)))
        {
            var record = format.Read(IdKeys.IdOfRow(type.Id, row.Key), row);
            foreach (var key in _keys.Derive(index, record.Members.Span))
            {
                _key.Clear();
                _key.WriteRaw(key.Bytes.Span);
                _key.WriteIdSuffix(record.Id);
                sorted.InsertEntry(index.Table, _key.Written);
            }

            meter.Advance(1);
        }
    }

    private void FromEntries(TableSet tables, IndexSchema index, Overlay sorted)
    {
        foreach (var row in tables.Rows(index.Parts[0].Path[0].EntriesTable))
        {
            var entry = LazyEntry.Read(row);
            _key.Clear();
            _key.WriteIdKey(entry.Target);
            _key.WriteIdSuffix(LazyEntry.OwnerOf(row));
            _value.Clear();
            Occurrences.Read(sorted[index.Table].Added.Find(_key.Written)).With(entry.Slot).Write(_value);
            sorted.Insert(index.Table, _key.Written, _value.Written);
            meter.Advance(1);
        }
    }
}
