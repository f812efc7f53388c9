using System.IO.Hashing;
using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>Stores a batch of records: locks them, checks that none has changed since it was read, and writes them.</summary>
internal sealed class StoreOperation(Transaction transaction, RecordEditor editor)
{
    private readonly List<ObjId> _ids = [];
    private readonly List<LockRequest> _locks = [];
    private readonly List<StoredRecord> _current = [];

    public async ValueTask RunAsync(WriteBatch batch, Call call)
    {
        // Blobs go first: they can take long, and need no lock.
        await transaction.Blobs.WriteAsync(batch.Blobs, call).ConfigureAwait(false);

        editor.Reset();
        ListIdsAndLocks(batch);
        await transaction.LockAsync(_locks, call).ConfigureAwait(false);
        if (batch.IsFromClient)
        {
            await ReserveNewIdsAsync(batch, call).ConfigureAwait(false);
        }

        await ReadCurrentAsync(batch, call).ConfigureAwait(false);
        await WriteRecordsAsync(batch, call).ConfigureAwait(false);
        EnsureUnchangedExist(batch);
        await editor.FinishAsync(call).ConfigureAwait(false);
    }

    /// <exception cref="ConflictException">The object has changed.</exception>
    /// <exception cref="ObjectDeletedException">The object is gone.</exception>
    public static void EnsureCurrent(Transaction transaction, ObjId id, Revision expected, in StoredRecord current, string verb)
    {
        if (current.Revision != expected)
        {
            throw current.Exists ? Conflict(transaction, id, expected, current.Revision, verb) : Deleted(transaction, id);
        }
    }

    private static ConflictException Conflict(Transaction transaction, ObjId id, Revision read, Revision found, string verb) =>
        new($"Cannot {verb} {transaction.Schema.Describe(id)}: it has changed since this instance was read (at version "
            + $"{read.Version}; the database has version {found.Version}). Refresh it and make the change again.", id);

    private static ObjectDeletedException Deleted(Transaction transaction, ObjId id) => new(
        $"Cannot store {transaction.Schema.Describe(id)}: it has been deleted. "
        + "To insert it again, under a new id, use StoreAsNew.", id);

    private static bool MayExist(in RecordWrite write, WriteBatch batch) => !write.IsFreshId || batch.IsFromClient;

    private bool IsLookedUp(in RecordWrite write, WriteBatch batch) =>
        MayExist(write, batch) && (write.Expected.IsStored || transaction.Optimistic is null);

    private void ListIdsAndLocks(WriteBatch batch)
    {
        _ids.Truncate(0);
        _locks.Truncate(0);
        _current.Truncate(0);
        foreach (var write in batch.Writes)
        {
            if (IsLookedUp(write, batch))
            {
                _ids.Add(write.Id);
            }
            else if (MayExist(write, batch))
            {
                transaction.Optimistic!.AssumeObject(transaction.Schema.ClassOf(write.Id), write.Id, exists: false);
            }

            if (!write.IsFreshId)
            {
                _locks.Add(new LockRequest(write.Id, LockMode.WriteVsWrite));
            }
        }

        _ids.AddRange(batch.Unchanged);
    }

    /// <summary>A client's ids may not really be new. Two sessions that insert the same id must not both succeed.</summary>
    private async ValueTask ReserveNewIdsAsync(WriteBatch batch, Call call)
    {
        List<ulong> keys = [.. batch.Writes.Where(write => !write.Expected.IsStored)
            .Select(write => XxHash3.HashToUInt64(BitConverter.GetBytes(write.Id.Counter), seed: -write.Id.ClassId))];
        if (keys.Count > 0 && await transaction.ReserveAsync(keys, call).ConfigureAwait(false) is { Refused: var (_, holder) })
        {
            throw RecordRules.Refused($"a new object has the id of one that {holder} is storing");
        }
    }

    private async ValueTask ReadCurrentAsync(WriteBatch batch, Call call)
    {
        transaction.Reader.Pin();
        if (_ids.Count > 0)
        {
            transaction.Optimistic?.RecallsRows = true;
            await transaction.Records.LoadAsync(_ids, _current, call).ConfigureAwait(false);
            transaction.Optimistic?.RecallsRows = false;
        }

        await editor.Collections.ReadAheadAsync(batch.Writes, call).ConfigureAwait(false);
    }

    private async ValueTask WriteRecordsAsync(WriteBatch batch, Call call)
    {
        batch.Revisions.EnsureCapacity(batch.Writes.Count);
        int next = 0;
        long now = transaction.Clock.Now;
        for (int i = 0; i < batch.Writes.Count; i++)
        {
            var write = batch.Writes[i];
            var before = IsLookedUp(write, batch) ? _current[next++] : default;
            EnsureCurrent(transaction, write.Id, write.Expected, before, "store");
            write = write with { Members = transaction.Records.Format.FromSession(write.Id, write.Members, before) };
            bool hasNewEntries = write.Edits is not null && await EditCollectionsAsync(write, call).ConfigureAwait(false);
            batch.Revisions.Add(Write(write, before, hasNewEntries, now));
        }
    }

    /// <summary>The ids of the unchanged objects were listed last.</summary>
    private void EnsureUnchangedExist(WriteBatch batch)
    {
        int missing = _current.FindIndex(_current.Count - batch.Unchanged.Count, record => !record.Exists);
        if (missing >= 0)
        {
            throw Deleted(transaction, _ids[missing]);
        }
    }

    private async ValueTask<bool> EditCollectionsAsync(RecordWrite write, Call call)
    {
        bool hasChanged = false;
        foreach (var edit in write.Edits!)
        {
            var member = transaction.Records.MemberOf(new LazyMember(write.Id, edit.Ordinal));
            hasChanged |= edit.Replaces
                ? await editor.Collections.ReplaceAsync(member, write.Id, edit.Targets, call).ConfigureAwait(false)
                : await editor.Collections.AppendAsync(member, write.Id, edit.Targets, call).ConfigureAwait(false);
        }

        return hasChanged;
    }

    private Revision Write(in RecordWrite write, in StoredRecord before, bool hasNewEntries, long now)
    {
        if (before.Exists && !hasNewEntries && before.Members.Span.SequenceEqual(write.Members.Span))
        {
            return before.Revision;
        }

        var type = transaction.Schema.ClassOf(write.Id);
        if (before.Exists)
        {
            EnsureNoCollectionIsStale(write, before, type);
        }

        var revision = new Revision(before.Revision.Version + 1, now);
        var after = new StoredRecord(write.Id, revision, before.Exists ? before.CreatedTicks : now, write.Members);
        editor.Change(type, before, after);
        return revision;
    }

    /// <summary>Refuses a lazy collection whose stored entries have been replaced since it was loaded.</summary>
    private void EnsureNoCollectionIsStale(in RecordWrite write, in StoredRecord before, ClassSchema type)
    {
        foreach (var member in type.LazyCollections)
        {
            bool isOther = RecordTables.StampIn(before.Members.Span, member) != RecordTables.StampIn(write.Members.Span, member);
            if (isOther && !Replaces(write, member))
            {
                throw transaction.Records.Replaced(member, write.Id);
            }
        }
    }

    private bool Replaces(RecordWrite write, MemberSchema member) =>
        write.Edits is not null && write.Edits.Exists(
            edit => edit.Replaces && transaction.Records.MemberOf(new LazyMember(write.Id, edit.Ordinal)) == member);
}
