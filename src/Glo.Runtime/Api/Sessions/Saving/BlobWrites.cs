using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>The blobs that a store has to write: the edited ones, and those of which their owner has no copy yet.</summary>
internal sealed class BlobWrites(SharedDatabase database, IReadConnection connection, Journal journal, ILazyLoader lazy)
    : IBlobReader
{
    private readonly Dictionary<(Pieces Content, ObjId Owner), Pending> _pending = [];

    public DatabaseIdentity Database => database.Identity;

    public bool IsClosed => false;

    public IEnumerable<IBlobContent> Contents => _pending.Values;

    public bool IsEmpty => _pending.Count == 0;

    /// <summary>The id to write for a blob, or null if it needs one and there is none to give.</summary>
    public long? Identify(Blob blob, ObjId owner)
    {
        if (blob.Length == 0)
        {
            return 0;
        }

        if (blob.Content.Unedited is { } stored && stored.IdFor(Database, owner) is { } id)
        {
            if (stored.NeedsOpenSession)
            {
                stored.SetCopy(lazy, owner, id);
            }

            return id;
        }

        if (!_pending.TryGetValue((blob.Content, owner), out var pending) && database.Ids.TryTake(out id))
        {
            _pending[(blob.Content, owner)] = pending = new Pending(this, blob, owner, new BlobRef(id, blob.Length));
        }

        return pending?.Blob.Id;
    }

    /// <summary>Lets the blobs read from the database from now on. A rollback gives them back the bytes that they had.</summary>
    public void MarkStored()
    {
        foreach (var (_, instance, owner, stored) in _pending.Values)
        {
            var before = instance.Content;
            var source = before.Unedited;
            if (source is null)
            {
                source = new StoredSource(stored.Length);
                instance.Content = new Pieces(source);
                journal.OnUndo(() => source.Local = before);
                journal.OnCommit(() => before.Scratch?.Dispose());
            }

            source.SetCopy(lazy, owner, stored.Id);
            journal.OnUndo(() => source.RemoveCopy(Database, owner));
        }
    }

    public void Clear() => _pending.Clear();

    /// <summary>Reads a blob that the store copies. The session is in that call already, so this does not enter it.</summary>
    public async ValueTask<ReadOnlyMemory<byte>> ReadChunkAsync(long blobId, long chunk, Call call)
    {
        using var view = connection.Read();
        return await view.ReadChunkAsync(blobId, chunk, call).ConfigureAwait(false);
    }

    private sealed record Pending(IBlobReader Within, Blob Instance, ObjId Owner, BlobRef Blob) : IBlobContent
    {
        public ValueTask ReadAsync(long offset, Memory<byte> into, Call call) =>
            Instance.Content.ReadAsync(offset, into, new BlobRead(call, Within));
    }
}
