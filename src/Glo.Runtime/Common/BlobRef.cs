namespace Glo.Common;

/// <summary>
/// What a record holds of a blob. The bytes under an id never change, and belong to one object. An empty blob needs no id.
/// </summary>
internal readonly record struct BlobRef(long Id, long Length)
{
    /// <summary>With its key and its block's header, a chunk fills 16 pages.</summary>
    public const int ChunkSize = 65_400;

    public long ChunkCount => (Length + ChunkSize - 1) / ChunkSize;

    /// <summary>
    /// A small blob is part of its owner's commit. A larger one is written before it and freed after it, in parts.
    /// </summary>
    public bool IsSmall => ChunkCount <= 4;
}
