using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>A dictionary, in a member of that type or of one of its interfaces.</summary>
internal sealed class MapCodec<TMap, TKey, TValue>(ValueCodec<TKey> keys, ValueCodec<TValue> values) : ValueCodec<TMap?>
    where TMap : class, IEnumerable<KeyValuePair<TKey, TValue>>
    where TKey : notnull
{
    internal override ValueCodec Inner => values;

    internal override ValueCodec KeyCodec => keys;

    public override void Write(RecordWriter writer, TMap? value)
    {
        if (value is null)
        {
            default(CollectionHeader).Write(writer.Bytes);
            return;
        }

        if (value is not Dictionary<TKey, TValue> map || map.GetType() != typeof(Dictionary<TKey, TValue>))
        {
            throw writer.Sliced(value.GetType(), typeof(TMap), "Copy it into a Dictionary.");
        }

        var withHidden = HashedCollections.BeginWrite(new MapEntries<TKey, TValue>(map), writer);
        var entries = (ICollection<KeyValuePair<TKey, TValue>>?)withHidden ?? map;
        writer.Parts?.Add(map);
        writer.EnsureRoom(entries.Count);
        new CollectionHeader(HashedCollections.KindOf(map.Comparer, writer), entries.Count).Write(writer.Bytes);
        foreach (var entry in entries)
        {
            keys.Write(writer, entry.Key);
            values.Write(writer, entry.Value);
        }
    }

    public override TMap? Read(ref RecordReader reader)
    {
        var header = CollectionHeader.Read(ref reader.Bytes);
        if (header.Kind == CollectionKind.Null)
        {
            return null;
        }

        var map = new Dictionary<TKey, TValue>(header.Count, HashedCollections.ComparerOf<TKey>(header.Kind));
        var entries = new KeyValuePair<TKey, TValue>[header.Count];
        bool keysHoldReferences = false;
        for (int i = 0; i < entries.Length; i++)
        {
            int referencesBefore = reader.ReferenceCount;
            var key = keys.Read(ref reader) ?? throw new CorruptDataException("a record holds a dictionary with a null key");
            keysHoldReferences |= reader.ReferenceCount != referencesBefore;
            entries[i] = new(key, values.Read(ref reader));
        }

        HashedCollections.Fill<TKey>(new MapEntries<TKey, TValue>(map, entries), keysHoldReferences, ref reader);
        return (TMap)(object)map;
    }
}
