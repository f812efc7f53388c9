using Glo.Infrastructure;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>
/// Finds out which of the instances that a read reaches, and that the session already has, are to be brought up to date.
/// </summary>
internal sealed class LoadedObjects(
    ClassBindings classes, IdentityMap map, TransactionState transaction, Freshness freshness, ChangeDetector detector)
{
    /// <summary>All that were reached, so that none is collected before the read has given it to its referrer.</summary>
    private readonly List<IPersistent> _reached = [];

    private readonly List<(IPersistent Instance, ObjId Id)> _toCheck = [];
    private readonly List<FoundReference> _references = [];
    private int _checked;

    /// <summary>The state that is read, or null if the read leaves the objects behind references as they are.</summary>
    public long? Commit { get; private set; }

    public List<(IPersistent Instance, StoredRecord Record)> ToUpdate { get; } = [];

    public bool HasUnchecked => _checked < _toCheck.Count;

    public bool IsSettled => ToUpdate.Count == 0 && !HasUnchecked;

    /// <summary>Starts a tracked read of a state. In a transaction, the objects behind references stay as they are.</summary>
    public void Begin(IRecordLookup view)
    {
        Commit = transaction.IsOpen ? null : view.Commit;
        freshness.NoteRead(Commit ?? 0);
    }

    /// <summary>The session's instance for a record that was asked for.</summary>
    public IPersistent? Read(in StoredRecord record)
    {
        var known = map.Find(record.Id, Threshold, Commit ?? 0, out bool mayBeStale);
        if (known is not null)
        {
            Compare(known, record, followsReferences: mayBeStale);
        }

        return known;
    }

    /// <summary>The session's instance for a reference.</summary>
    public IPersistent? Reach(ObjId id)
    {
        var known = map.Find(id, Threshold, Commit ?? 0, out bool mayBeStale);
        if (mayBeStale)
        {
            _toCheck.Add((known!, id));
        }
        else if (known is not null && ToUpdate.Count > 0)
        {
            _reached.Add(known);
        }

        return known;
    }

    public async ValueTask CheckLevelAsync(IRecordLookup view, Call call)
    {
        if (!HasUnchecked)
        {
            return;
        }

        var level = _toCheck[_checked..];
        _checked += level.Count;
        List<StoredRecord> records = new(level.Count);
        await view.LoadAsync(level.ConvertAll(each => each.Id), records, call).ConfigureAwait(false);
        for (int i = 0; i < level.Count; i++)
        {
            Compare(level[i].Instance, records[i], followsReferences: true);
        }
    }

    /// <summary>A failed read has marked instances as compared that it did not get to update.</summary>
    public void Abandon()
    {
        if (Commit is not null)
        {
            map.InvalidateAll();
        }
    }

    public void Clear()
    {
        ToUpdate.Truncate(0);
        _reached.Truncate(0);
        _toCheck.Truncate(0);
        (_checked, Commit) = (0, null);
    }

    private long Threshold => Commit is { } commit ? Math.Min(freshness.LastForeignCommit, commit) : 0;

    private void Compare(IPersistent known, in StoredRecord record, bool followsReferences)
    {
        // An enumeration may deliver an older state than the instance has, and an instance without a revision is still empty.
        var revision = known.State.Revision;
        if (revision != record.Revision && revision.IsStored && record.Revision.Version >= revision.Version
            && transaction.MayUpdate(record.Id) && !detector.HasEdits(known))
        {
            ToUpdate.Add((known, record));
        }
        else if (followsReferences && record.Exists)
        {
            foreach (var member in classes.Of(record.Id).Schema.ReferenceMembers)
            {
                StoredReferences.Collect(record.Members.Span, member, _references);
            }

            foreach (var reference in _references)
            {
                if (!reference.Kind.IsLazy)
                {
                    Reach(reference.Target);
                }
            }

            _references.Truncate(0);
        }
    }
}
