namespace Glo.Common;

/// <summary>Names an ordered table of byte keys and values. A table that was never written is empty.</summary>
internal readonly record struct TableId(int Value)
{
    public const int Max = 1 << 20;

    /// <summary>A table that is always empty.</summary>
    public static TableId None => new(-1);

    /// <summary>For the store's own use.</summary>
    public static TableId Store => new(0);

    /// <summary>The schemas. Rows are only ever added, so their count serves as the epoch.</summary>
    public static TableId Catalog => new(1);

    public static TableId BlobChunks => new(2);

    public static TableId LooseBlobs => new(3);

    /// <summary>A copy of the catalog, because no record can be salvaged without a schema.</summary>
    public static TableId CatalogCopy => new(4);

    /// <summary>Has a row while an import has not finished.</summary>
    public static TableId Unfinished => new(5);

    /// <summary>The first that the catalog may give to a class or an index. Those below are for Glo itself.</summary>
    public static TableId FirstFree => new(16);

    public bool IsValid => Value is >= 0 and <= Max;
}
