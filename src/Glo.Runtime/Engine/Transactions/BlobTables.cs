using System.IO.Hashing;
using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// The tables of blobs: a row for each chunk, and a mark for each loose blob, a large one that no committed record holds. A large
/// blob is written before its owner's commit and deleted after it, in separate commits, so it need not fit in memory.
/// </summary>
internal static class BlobTables
{
    private const int ChunksPerCommit = 72;

    public static byte[] KeyOf(long blobId, long? chunk = null)
    {
        var key = new ByteWriter(16);
        key.WriteCounterKey(blobId);
        if (chunk is not null)
        {
            key.WriteCounterKey(chunk.Value);
        }

        return key.Written.ToArray();
    }

    /// <summary>Writes some of a blob's chunks into an overlay.</summary>
    public static async ValueTask WriteAsync(Overlay overlay, IBlobContent content, long firstChunk, long endChunk, Call call)
    {
        var (id, length) = content.Blob;
        byte[] buffer = new byte[Math.Min(length, BlobRef.ChunkSize)];
        for (long chunk = firstChunk; chunk < endChunk; chunk++)
        {
            long offset = chunk * BlobRef.ChunkSize;
            var bytes = buffer.AsMemory(0, (int)Math.Min(buffer.Length, length - offset));
            await content.ReadAsync(offset, bytes, call).ConfigureAwait(false);
            overlay.Insert(TableId.BlobChunks, KeyOf(id, chunk), bytes.Span);
        }
    }

    /// <summary>Commits a large blob, marked as loose.</summary>
    public static async ValueTask StageAsync(ITableStore store, IBlobContent content, Call call)
    {
        var overlay = new Overlay();
        overlay.Insert(TableId.LooseBlobs, KeyOf(content.Blob.Id), []);
        for (long chunk = 0; chunk < content.Blob.ChunkCount; chunk += ChunksPerCommit)
        {
            long end = Math.Min(chunk + ChunksPerCommit, content.Blob.ChunkCount);
            await WriteAsync(overlay, content, chunk, end, call).ConfigureAwait(false);
            await store.CommitAsideAsync(overlay.ToChangeSet(), call).ConfigureAwait(false);
            overlay.Clear();
        }
    }

    /// <summary>The key that a transaction reserves while it writes a blob, so that no sweep deletes the blob.</summary>
    public static ulong LockKeyOf(long blobId) => XxHash3.HashToUInt64(KeyOf(blobId), TableId.LooseBlobs.Value);

    /// <summary>Deletes the loose blobs that no session of any process is writing.</summary>
    public static async ValueTask SweepAbandonedAsync(ITableStore store, Call call)
    {
        var marks = await store.ReadTableAsync(TableId.LooseBlobs, call).ConfigureAwait(false);
        if (marks.Count == 0 || !store.MayWrite)
        {
            return;
        }

        // A schema change reserves no keys, so wait for any that may have written these marks.
        (await store.ExcludeWritersAsync(call).ConfigureAwait(false)).Dispose();
        using var locker = store.Coordinator.Join(new LockerOptions("blob sweep", id => $"{id}", TimeSpan.Zero));
        foreach (long id in marks.ConvertAll(mark => IdKeys.IdOfRow(1, mark.Key).Counter))
        {
            if ((await locker.ReserveAsync([LockKeyOf(id)], call).ConfigureAwait(false)).Refused is null)
            {
                await SweepAsync(store, [id], call).ConfigureAwait(false);
            }
        }
    }

    /// <summary>Deletes those of the blobs that are loose. After a failure, the next open sweeps the rest.</summary>
    public static async ValueTask SweepAsync(ITableStore store, IEnumerable<long> blobIds, Call call)
    {
        using var tables = store.OpenReader();
        try
        {
            foreach (long id in blobIds)
            {
                tables.Pin();
                if (await tables.FindAsync(TableId.LooseBlobs, KeyOf(id), call).ConfigureAwait(false) is { Exists: true } mark)
                {
                    await DeleteAsync(store, tables, mark, call).ConfigureAwait(false);
                }
            }
        }
        catch (GloException)
        {
            // The call that led here has its own outcome, which a failed sweep must not hide.
        }
    }

    private static async ValueTask DeleteAsync(ITableStore store, ITableReader tables, Row mark, Call call)
    {
        var range = KeyRange.StartingWith(mark.Key);
        List<Row> chunks = [];
        do
        {
            var overlay = new Overlay();
            chunks.Clear();
            tables.Pin();
            await tables.ScanAsync(TableId.BlobChunks, range, new(ChunksPerCommit), chunks, call).ConfigureAwait(false);
            tables.Release();
            chunks.ForEach(chunk => overlay.Delete(TableId.BlobChunks, chunk.Key));
            if (chunks.Count < ChunksPerCommit)
            {
                overlay.Delete(TableId.LooseBlobs, mark.Key);
            }

            await store.CommitAsync(overlay.ToChangeSet(), call).ConfigureAwait(false);
        }
        while (chunks.Count == ChunksPerCommit);
    }
}
