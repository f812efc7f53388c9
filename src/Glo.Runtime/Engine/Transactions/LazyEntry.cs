using Glo.Model;

namespace Glo.Engine;

/// <summary>An entry of a stored lazy collection. Slots grow in the order of the entries, and may have gaps.</summary>
internal readonly record struct LazyEntry(long Slot, ObjId Target)
{
    /// <summary>The row's key is the owner and the slot, and its value the target.</summary>
    public static LazyEntry Read(Row row)
    {
        var key = new ByteReader(row.Key);
        var value = new ByteReader(row.Value);
        key.ReadIdKey();
        return new LazyEntry(key.ReadCounterKey(), value.ReadReference());
    }

    public static ObjId OwnerOf(Row row)
    {
        var key = new ByteReader(row.Key);
        return key.ReadIdKey();
    }
}

/// <summary>A row's value in a lazy collection's index: how often the owner holds the target, and within which slots.</summary>
internal readonly record struct Occurrences(long Count, long FirstSlot, long LastSlot)
{
    public static Occurrences Read(Row link)
    {
        var value = new ByteReader(link.Value);
        return link.Exists ? new((long)value.ReadUnsigned(), (long)value.ReadUnsigned(), (long)value.ReadUnsigned()) : default;
    }

    public Occurrences With(long slot) =>
        Count == 0 ? new(1, slot, slot) : new(Count + 1, Math.Min(FirstSlot, slot), Math.Max(LastSlot, slot));

    public void Write(ByteWriter value)
    {
        value.WriteUnsigned((ulong)Count);
        value.WriteUnsigned((ulong)FirstSlot);
        value.WriteUnsigned((ulong)LastSlot);
    }
}
