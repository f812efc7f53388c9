using Glo.Common;

namespace Glo.Api;

/// <summary>How a read waits, and the session that it is made from within, if any, which cannot be entered again.</summary>
internal readonly record struct BlobRead(Call Call, IBlobReader? Within = null);

/// <summary>Bytes that never change.</summary>
internal abstract class BlobSource
{
    /// <summary>At least one of the bytes at an offset. They are good until the next read.</summary>
    public abstract ValueTask<ReadOnlyMemory<byte>> ReadSomeAsync(long offset, BlobRead read);
}
