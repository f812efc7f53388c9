using Glo.Model;

namespace Glo.Engine;

/// <summary>Writes and removes records, and updates their indexes. Each call ends with <see cref="FinishAsync"/>.</summary>
internal sealed class RecordEditor
{
    private static readonly List<IndexKey> NoKeys = [];

    private readonly Transaction _transaction;
    private readonly ReferenceChanges _references;
    private readonly UniqueKeys _uniqueKeys;
    private readonly IndexKeys _oldKeys = new(), _newKeys = new();
    private readonly List<FoundReference> _oldReferences = [], _newReferences = [];
    private readonly ByteWriter _key = new(), _row = new();

    public RecordEditor(Transaction transaction)
    {
        _transaction = transaction;
        _references = new ReferenceChanges(transaction);
        _uniqueKeys = new UniqueKeys(transaction);
        Collections = new LazyCollectionEditor(transaction, _references);
    }

    public LazyCollectionEditor Collections { get; }

    /// <summary>The indexes that the caller fills itself.</summary>
    public Predicate<IndexSchema>? LeavesOut { get; init; }

    public void Reset()
    {
        if (!_references.IsEmpty)
        {
            _references.Clear();
        }

        if (!_uniqueKeys.IsEmpty)
        {
            _uniqueKeys.Clear();
        }

        _transaction.Blobs.Begin();
    }

    /// <summary>Replaces one record by another. Either may be absent.</summary>
    public void Change(ClassSchema type, in StoredRecord before, in StoredRecord after)
    {
        var id = after.Exists ? after.Id : before.Id;
        bool wasCommitted = WriteRow(type, id, before.Exists, after);

        // A committed record's index entries are committed too, except in a schema change, which builds new indexes.
        bool hadCommittedKeys = wasCommitted && !_transaction.IsSchemaChange;
        _transaction.EnsureWithinLimit();
        foreach (var index in type.Indexes)
        {
            if (!index.IsOfLazyCollection && LeavesOut?.Invoke(index) != true)
            {
                ChangeKeys(index, id, before, after, hadCommittedKeys);
            }
        }

        foreach (var member in type.ReferenceMembers)
        {
            if (!member.Type.IsLazyCollection)
            {
                ChangeReferences(member, id, before, after);
            }
        }

        if (type.MayHoldBlobs)
        {
            _transaction.Blobs.Change(type, id, before, after);
        }
    }

    /// <summary>Adds a stored record to an index that is being built.</summary>
    public void AddToIndex(IndexSchema index, in StoredRecord record) =>
        ChangeKeys(index, record.Id, default, record, hadCommittedKeys: false);

    /// <summary>Skips the check that the targets of the references added so far exist.</summary>
    public void ForgetReferences() => _references.Clear();

    /// <summary>Locks and checks the targets of the new references, then reserves and inserts the new unique keys.</summary>
    public async ValueTask FinishAsync(Call call)
    {
        if (!_references.IsEmpty)
        {
            await _references.SecureTargetsAsync(call).ConfigureAwait(false);
        }

        if (_transaction.Blobs.HasTaken)
        {
            _transaction.Blobs.Verify();
        }

        if (!_uniqueKeys.IsEmpty)
        {
            await _uniqueKeys.InsertAsync(call).ConfigureAwait(false);
        }

        Reset();
    }

    private static bool IsUnchanged(MemberSchema member, in StoredRecord before, in StoredRecord after) =>
        before.Exists && after.Exists
            && Values.Slice(before.Members.Span, member).SequenceEqual(Values.Slice(after.Members.Span, member));

    private static void Collect(MemberSchema member, in StoredRecord record, List<FoundReference> into)
    {
        into.Truncate(0);
        if (record.Exists)
        {
            StoredReferences.Collect(record.Members.Span, member, into);
        }
    }

    /// <summary>Returns whether this replaces or removes a committed row.</summary>
    private bool WriteRow(ClassSchema type, ObjId id, bool existed, in StoredRecord record)
    {
        _key.Clear();
        _key.WriteCounterKey(id.Counter);
        if (!record.Exists)
        {
            return _transaction.Overlay.Delete(type.Table, _key.Written);
        }

        _row.Clear();
        _transaction.Records.Format.Write(_row, record);
        if (existed)
        {
            return _transaction.Overlay.Update(type.Table, _key.Written, _row.Written);
        }

        _transaction.Overlay.Insert(type.Table, _key.Written, _row.Written);
        return false;
    }

    private void ChangeKeys(IndexSchema index, ObjId id, in StoredRecord before, in StoredRecord after, bool hadCommittedKeys)
    {
        if (index.Parts is [var only] && IsUnchanged(only.Path[0], before, after))
        {
            return;
        }

        var oldKeys = before.Exists ? _oldKeys.Derive(index, before.Members.Span) : NoKeys;
        var newKeys = after.Exists ? _newKeys.Derive(index, after.Members.Span) : NoKeys;

        // Both lists are sorted, so one merge finds the keys that only one of them has.
        int o = 0, n = 0;
        while (o < oldKeys.Count || n < newKeys.Count)
        {
            int order = o == oldKeys.Count ? 1
                : n == newKeys.Count ? -1
                : oldKeys[o].Bytes.Span.SequenceCompareTo(newKeys[n].Bytes.Span);
            if (order < 0 && hadCommittedKeys)
            {
                _transaction.Overlay.DeleteCommittedEntry(index.Table, _key.MakeEntry(oldKeys[o].Bytes.Span, id));
            }
            else if (order < 0)
            {
                _transaction.Overlay.Delete(index.Table, _key.MakeEntry(oldKeys[o].Bytes.Span, id));
            }
            else if (order > 0 && index.IsUnique && !newKeys[n].HasNull && !_transaction.IsSchemaChange)
            {
                _uniqueKeys.Add(index, newKeys[n].Bytes.Span, id);
            }
            else if (order > 0)
            {
                _transaction.Overlay.InsertEntry(index.Table, _key.MakeEntry(newKeys[n].Bytes.Span, id));
            }

            o = order <= 0 ? o + 1 : o;
            n = order >= 0 ? n + 1 : n;
        }
    }

    private void ChangeReferences(MemberSchema member, ObjId id, in StoredRecord before, in StoredRecord after)
    {
        if (IsUnchanged(member, before, after))
        {
            return;
        }

        Collect(member, before, _oldReferences);
        Collect(member, after, _newReferences);
        bool hasBoth = _oldReferences.Count > 0 && _newReferences.Count > 0;
        var added = hasBoth ? [.. _newReferences.Except(_oldReferences)] : _newReferences;
        var removed = hasBoth ? [.. _oldReferences.Except(_newReferences)] : _oldReferences;
        foreach (var (target, kind) in added)
        {
            _references.Added(member, id, target, kind.IsDependent);
        }

        foreach (var (target, kind) in removed)
        {
            _references.Removed(target, kind.IsDependent);
        }
    }
}
