namespace Glo.Api;

/// <summary>Bytes that are in a database. Each object that holds them has a copy of its own there.</summary>
internal sealed class StoredSource(long length) : BlobSource
{
    private readonly OrderedDictionary<(DatabaseIdentity Database, ObjId Owner), (long Id, IBlobReader Reader)> _copies = [];

    public long Length => length;

    /// <summary>The same bytes outside the database: loaded ahead, or as they were before a store that was rolled back.</summary>
    public Pieces? Local { get; set; }

    public bool NeedsOpenSession => Local is null && _copies.Values.All(copy => copy.Reader.IsClosed);

    /// <summary>A blob that reads its bytes as they are needed.</summary>
    public static Blob Open(IBlobReader reader, ObjId owner, BlobRef stored)
    {
        if (stored.Length == 0)
        {
            return new Blob();
        }

        var source = new StoredSource(stored.Length);
        source.SetCopy(reader, owner, stored.Id);
        return new Blob(new Pieces(source));
    }

    public static GloException Freed() => new(
        "The blob's bytes have been freed, because its owner was deleted or was stored with other bytes. Refresh the owner. "
        + "To move a blob to another owner, store both in one transaction.");

    public long? IdFor(DatabaseIdentity database, ObjId owner) =>
        _copies.TryGetValue((database, owner), out var copy) ? copy.Id : null;

    public void SetCopy(IBlobReader reader, ObjId owner, long id) => _copies[(reader.Database, owner)] = (id, reader);

    public void RemoveCopy(DatabaseIdentity database, ObjId owner) => _copies.Remove((database, owner));

    public override async ValueTask<ReadOnlyMemory<byte>> ReadSomeAsync(long offset, BlobRead read)
    {
        // After a rollback, Local may itself refer to stored bytes that have been freed. Then the copies are tried first.
        for (int i = _copies.Count - 1; i >= 0 && Local?.IsInMemoryOrScratch != true; i--)
        {
            var (id, reader) = _copies.GetAt(i).Value;
            reader = read.Within?.Database == reader.Database ? read.Within : reader;
            bool isLastResort = i == 0 && Local is null;
            var chunk = !reader.IsClosed || isLastResort
                ? await reader.ReadChunkAsync(id, offset / BlobRef.ChunkSize, read.Call).ConfigureAwait(false)
                : default;
            if (!chunk.IsEmpty)
            {
                var rest = chunk[Math.Min(chunk.Length, (int)(offset % BlobRef.ChunkSize))..];
                return rest.IsEmpty ? throw new CorruptDataException($"blob {id} is shorter than its owner says") : rest;
            }
        }

        return await (Local ?? throw Freed()).ReadSomeAsync(offset, read).ConfigureAwait(false);
    }
}
