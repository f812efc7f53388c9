using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// The blobs that a transaction writes and releases. None is freed before the commit, so that a blob can move between owners in
/// any order of stores.
/// </summary>
internal sealed class BlobChanges(ITableStore store, Transaction transaction)
{
    private readonly List<(ObjId Owner, BlobRef Blob)> _taken = [];

    private readonly HashSet<BlobRef> _written = [];

    /// <summary>The large blobs that may be loose after the transaction, whether it commits or not.</summary>
    private readonly List<long> _toSweep = [];

    public bool HasTaken => _taken.Count > 0;

    public bool HasLeftovers => _toSweep.Count > 0;

    /// <summary>Writes the blobs that come with one call, which its records may then take.</summary>
    public ValueTask WriteAsync(List<IBlobContent> contents, Call call)
    {
        _written.Clear();
        return contents.Count == 0 ? default : WriteAllAsync(contents, call);
    }

    private async ValueTask WriteAllAsync(List<IBlobContent> contents, Call call)
    {
        await ReserveAsync(contents.ConvertAll(content => content.Blob.Id), call).ConfigureAwait(false);
        foreach (var content in contents)
        {
            _written.Add(content.Blob);
            if (content.Blob.IsSmall)
            {
                await BlobTables.WriteAsync(transaction.Overlay, content, 0, content.Blob.ChunkCount, call).ConfigureAwait(false);
                transaction.EnsureWithinLimit();
                continue;
            }

            _toSweep.Add(content.Blob.Id);
            await BlobTables.StageAsync(store, content, call).ConfigureAwait(false);
            transaction.Overlay.Delete(TableId.LooseBlobs, BlobTables.KeyOf(content.Blob.Id));
        }
    }

    public void Begin() => _taken.Truncate(0);

    public void ForgetLeftovers() => _toSweep.Clear();

    public void Change(ClassSchema type, ObjId owner, in StoredRecord before, in StoredRecord after)
    {
        HashSet<BlobRef> had = StoredBlobs.In(before, type), has = StoredBlobs.In(after, type);
        _taken.AddRange(has.Except(had).Select(blob => (owner, blob)));
        transaction.ReleasedBlobs.AddRange(had.Except(has).Select(blob => (owner, blob)));
    }

    /// <summary>An owner may only take a blob that came with this call, or that it released in this transaction.</summary>
    public void Verify()
    {
        HashSet<(ObjId, BlobRef)>? released = null;
        foreach (var (owner, blob) in _taken)
        {
            if (_written.Remove(blob))
            {
                continue;
            }

            released ??= [.. transaction.ReleasedBlobs];
            if (!released.Contains((owner, blob)))
            {
                throw new GloException(
                    $"Cannot store {transaction.Schema.Describe(owner)}: it holds a blob whose bytes were freed by an earlier "
                    + "store. Give it a new Blob.");
            }
        }
    }

    /// <summary>At the commit, frees the blobs that their owners have not taken back.</summary>
    public async ValueTask FreeReleasedAsync(Call call)
    {
        var byOwner = transaction.ReleasedBlobs.ToLookup(entry => entry.Owner, entry => entry.Blob);
        transaction.Reader.Pin();
        await transaction.Records.ReadAheadAsync(byOwner.Select(released => released.Key), call).ConfigureAwait(false);
        foreach (var released in byOwner)
        {
            var owner = await transaction.Records.LoadAsync(released.Key, call).ConfigureAwait(false);
            var kept = owner.Exists ? StoredBlobs.In(owner, transaction.Schema.ClassOf(owner.Id)) : [];
            released.Except(kept).ToList().ForEach(Free);
        }
    }

    public async ValueTask SweepAsync(Call call)
    {
        await BlobTables.SweepAsync(store, _toSweep, call.Uncancellable).ConfigureAwait(false);
        _toSweep.Clear();
    }

    private async ValueTask ReserveAsync(List<long> ids, Call call)
    {
        var reservation = await transaction.Locker.ReserveAsync(ids.ConvertAll(BlobTables.LockKeyOf), call).ConfigureAwait(false);
        var probes = new Probes();
        foreach (long id in ids)
        {
            probes.Key.WriteRaw(BlobTables.KeyOf(id, 0));
            probes.Add(TableId.BlobChunks);
        }

        transaction.Reader.Pin();
        await transaction.Reader.FindAsync(probes, call).ConfigureAwait(false);
        transaction.Reader.Release();
        if (reservation.Refused is not null || Enumerable.Range(0, ids.Count).Any(i => probes[i].Exists))
        {
            throw RecordRules.Refused("a new blob has the id of another");
        }
    }

    private void Free(BlobRef blob)
    {
        if (!blob.IsSmall)
        {
            _toSweep.Add(blob.Id);
            transaction.Overlay.Insert(TableId.LooseBlobs, BlobTables.KeyOf(blob.Id), []);
            return;
        }

        for (long chunk = 0; chunk < blob.ChunkCount; chunk++)
        {
            transaction.Overlay.Delete(TableId.BlobChunks, BlobTables.KeyOf(blob.Id, chunk));
        }
    }
}
