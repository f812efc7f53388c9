using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// An import's entries for indexes on values. They are inserted last, in key order, because inserting them batch by batch would
/// rewrite pages all over every index.
/// </summary>
internal sealed class DeferredIndexes(DatabaseSchema schema) : IDisposable
{
    private readonly Dictionary<long, IndexSchema> _byTable = schema.Indexes.ToDictionary(index => (long)index.Table.Value);
    private readonly KeySorter _sorter = new(runBytes: 4 * 1024 * 1024);
    private readonly IndexKeys _keys = new();
    private readonly ByteWriter _item = new();

    /// <summary>Reference indexes cannot be deferred: each batch needs them to check owners.</summary>
    public static bool Takes(IndexSchema index) => !index.IsOfReferences;

    public void Add(ClassSchema type, in StoredRecord record)
    {
        foreach (var index in type.Indexes.Where(Takes))
        {
            foreach (var key in _keys.Derive(index, record.Members.Span))
            {
                _item.Clear();
                _item.WriteCounterKey(index.Table.Value);
                _item.WriteRaw(key.Bytes.Span);
                _item.WriteIdSuffix(record.Id);
                _item.WriteByte(index.IsUnique && !key.HasNull ? (byte)1 : (byte)0);
                _sorter.Add(_item.Written);
            }
        }
    }

    /// <summary>The entries, one index after the other.</summary>
    /// <param name="refuse">Makes the error for two objects that share a unique key.</param>
    public IEnumerable<(IndexSchema Index, ReadOnlyMemory<byte> Entry)> InOrder(Func<string, GloException> refuse)
    {
        (IndexSchema? Index, ReadOnlyMemory<byte> Entry) last = default;
        foreach (byte[] item in _sorter.InOrder())
        {
            // An item is the index's table, the entry, and a byte that says whether the key must be unique.
            var reader = new ByteReader(item);
            var index = _byTable[reader.ReadCounterKey()];
            var entry = item.AsMemory(reader.Position..^1);
            var key = IdKeys.ValueOfEntry(entry.Span);
            if (item[^1] == 1 && index == last.Index && key.SequenceEqual(IdKeys.ValueOfEntry(last.Entry.Span)))
            {
                throw refuse($"{OwnerOf(last.Entry)} and {OwnerOf(entry)} both have "
                    + $"{IndexKeys.Describe(index, key)} in the unique index {index}");
            }

            last = (index, entry);
            yield return (index, entry);
        }
    }

    public void Dispose() => _sorter.Dispose();

    private string OwnerOf(ReadOnlyMemory<byte> entry) => schema.Describe(IdKeys.IdOfEntry(entry.Span));
}
