namespace Glo.Api;

/// <summary>How a read waits. A read during a store goes through <paramref name="Within"/>, as the session is busy.</summary>
internal readonly record struct BlobRead(Call Call, IBlobReader? Within = null);

/// <summary>Bytes that never change.</summary>
internal abstract class BlobSource
{
    /// <summary>At least one of the bytes at an offset. They are good until the next read.</summary>
    public abstract ValueTask<ReadOnlyMemory<byte>> ReadSomeAsync(long offset, BlobRead read);
}
