namespace Glo.Common;

/// <summary>What a collection was in the program, so that a member of an interface type gets the same back.</summary>
internal enum CollectionKind
{
    Null,
    List,
    Array,
    Hashed,
    HashedOrdinal,
    HashedIgnoreCase,

    /// <summary>An array of several dimensions. Their lengths follow the header.</summary>
    Grid,

    /// <summary>A <see cref="CursorList{T}"/>. Its modes follow the header.</summary>
    Cursor,
}

/// <summary>Precedes the elements of every collection, as the one number count × 8 + kind.</summary>
internal readonly record struct CollectionHeader(CollectionKind Kind, int Count, CursorListModes Modes = default)
{
    private const int KindBits = 3;

    public bool HasDistinctElements =>
        Kind is >= CollectionKind.Hashed and <= CollectionKind.HashedIgnoreCase || Modes.HasFlag(CursorListModes.Unique);

    public static CollectionHeader Read(ref ByteReader reader)
    {
        ulong header = reader.ReadUnsigned();

        // Every element takes at least a byte, so a false count cannot make a reader allocate more than the record's size.
        if (header >> KindBits > (ulong)reader.Remaining)
        {
            ByteReader.Malformed("a collection that is longer than the record");
        }

        var kind = (CollectionKind)(header & ((1 << KindBits) - 1));
        var modes = kind == CollectionKind.Cursor
            ? reader.ReadAtMost((ulong)(CursorListModes.Unique | CursorListModes.Owning))
            : 0;
        return new CollectionHeader(kind, (int)(header >> KindBits), (CursorListModes)modes);
    }

    public void Write(ByteWriter writer)
    {
        writer.WriteUnsigned(((ulong)Count << KindBits) | (uint)Kind);
        if (Kind == CollectionKind.Cursor)
        {
            writer.WriteUnsigned((ulong)Modes);
        }
    }
}
