using System.Buffers.Binary;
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
            // Each index is sorted first, so that its pages are written once, and full.
            using var sorter = new KeySorter(runBytes: 256 * 1024 * 1024);
            Action<TableSet, IndexSchema, KeySorter, ITableSink> build = index.IsOfLazyCollection ? FromEntries : FromRecords;
            build(tables, index, sorter, sink);
        }
    }

    private static IEnumerable<TableId> SourcesOf(IndexSchema index) =>
        index.IsOfLazyCollection ? [index.Parts[0].Path[0].EntriesTable] : index.Class.Extent.Select(type => type.Table);

    private void FromRecords(TableSet tables, IndexSchema index, KeySorter sorter, ITableSink sink)
    {
        foreach (var (type, row) in index.Class.Extent.SelectMany(type => tables.Rows(type.Table), (type, row) => (type, row)))
        {
            var record = format.Read(IdKeys.IdOfRow(type.Id, row.Key), row);
            foreach (var key in _keys.Derive(index, record.Members.Span))
            {
                sorter.Add(_key.MakeEntry(key.Bytes.Span, record.Id));
            }

            meter.Advance(1);
        }

        foreach (byte[] entry in sorter.InOrder())
        {
            sink.Put(index.Table, entry, []);
        }
    }

    /// <summary>Sorts the entries by target, owner and slot, and writes one row for all slots of a target and owner.</summary>
    private void FromEntries(TableSet tables, IndexSchema index, KeySorter sorter, ITableSink sink)
    {
        foreach (var row in tables.Rows(index.Parts[0].Path[0].EntriesTable))
        {
            var entry = LazyEntry.Read(row);
            _key.Clear();
            _key.WriteIdKey(entry.Target);
            _key.WriteIdSuffix(LazyEntry.OwnerOf(row));
            BinaryPrimitives.WriteInt64BigEndian(_key.Append(sizeof(long)), entry.Slot);
            sorter.Add(_key.Written);
            meter.Advance(1);
        }

        byte[] link = [];
        Occurrences occurrences = default;
        foreach (byte[] item in sorter.InOrder())
        {
            if (!item.AsSpan(..^sizeof(long)).SequenceEqual(link))
            {
                Flush();
                link = item[..^sizeof(long)];
            }

            occurrences = occurrences.With(BinaryPrimitives.ReadInt64BigEndian(item.AsSpan(link.Length)));
        }

        Flush();

        void Flush()
        {
            if (occurrences.Count > 0)
            {
                _value.Clear();
                occurrences.Write(_value);
                sink.Put(index.Table, link, _value.Written);
                occurrences = default;
            }
        }
    }
}
