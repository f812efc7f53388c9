namespace Glo.Api;

/// <summary>The way from a blob to the database that has its bytes.</summary>
internal interface IBlobReader
{
    DatabaseIdentity Database { get; }

    bool IsClosed { get; }

    /// <summary>The bytes of a chunk, or none if the blob has been freed.</summary>
    ValueTask<ReadOnlyMemory<byte>> ReadChunkAsync(long blobId, long chunk, Call call);
}
