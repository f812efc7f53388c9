using Glo.Protocol;
using Glo.UpperSeam;

namespace Glo.Server;

/// <summary>A blob that a client is storing. What did not come with the request is asked for as the database needs it.</summary>
internal sealed class PulledBlob(Rpc.NewBlob blob, ServerSession client) : IBlobContent
{
    /// <summary>Whole chunks, within the smallest message limit that a server can have.</summary>
    private const int PartBytes = 15 * BlobRef.ChunkSize;

    private ReadOnlyMemory<byte> _part = blob.Content.Memory;
    private long _partOffset;

    public BlobRef Blob { get; } = new(blob.Id, blob.Length);

    public static void Fill(WriteBatch batch, Rpc.Store store, ServerSession client)
    {
        batch.Writes.AddRange(store.Writes.Select(Wire.ToWrite));
        batch.Unchanged.AddRange(store.Unchanged.ToIds());
        batch.Blobs.AddRange(store.Blobs.Select(blob => new PulledBlob(blob, client)));
    }

    public async ValueTask ReadAsync(long offset, Memory<byte> into, Call call)
    {
        call.Token.ThrowIfCancellationRequested();
        if (offset < _partOffset || offset + into.Length > _partOffset + _part.Length)
        {
            int length = (int)Math.Min(PartBytes, Blob.Length - offset);
            _part = await client.PullAsync(new Rpc.BlobWanted { Id = Blob.Id, Offset = offset, Length = length });
            _partOffset = offset;
        }

        _part.Slice((int)(offset - _partOffset), into.Length).CopyTo(into);
        _part = offset + into.Length == Blob.Length ? default : _part;
    }
}
