using Glo.Common;
using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// The entries of an import's indexes on values, which go in last and in order. Put in as they come, each batch would rewrite
/// pages all over every index.
/// </summary>
internal sealed class DeferredIndexes(DatabaseSchema schema) : IDisposable
{
    private readonly Dictionary<long, IndexSchema> _byTable = schema.Indexes.ToDictionary(index => (long)index.Table.Value);
    private readonly KeySorter _sorter = new(runBytes: 4 * 1024 * 1024);
    private readonly IndexKeys _keys = new();
    private readonly ByteWriter _item = new();

    /// <summary>Those of references are needed at once, to check owners.</summary>
    public static bool Takes(IndexSchema index) => !index.IsOfReferences;

    public void Add(ClassSchema type, in StoredRecord record)
    {
        foreach (var index in type.Indexes)
        {
            foreach (var key in Takes(index) ? _keys.Derive(index, record.Members.Span) : [])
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
            var (index, entry) = Split(item);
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

    private (IndexSchema Index, ReadOnlyMemory<byte> Entry) Split(byte[] item)
    {
        var reader = new ByteReader(item);
        return (_byTable[reader.ReadCounterKey()], item.AsMemory(reader.Position..^1));
    }
}
