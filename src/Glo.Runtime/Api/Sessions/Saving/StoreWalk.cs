using Glo.Common;
using Glo.Infrastructure;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>
/// Finds what a store must write. Writing an instance is what reveals its references, so one pass does both. A pass that
/// lacks something for which it would have to wait is repeated once that is there.
/// </summary>
internal sealed class StoreWalk : IReferenceSink
{
    private readonly SessionCore _session;
    private readonly RecordWriter _writer;
    private readonly BlobWrites _blobs;
    private readonly StoreQueue _queue = new();
    private readonly List<(Reached Reached, ulong Fingerprint)> _written = [];
    private readonly List<(LazyEntries Entries, LazyMember Member)> _collections = [];

    /// <summary>The sets and dictionaries whose keys may hash otherwise once they have ids.</summary>
    private readonly List<HashedEntries> _hashed = [];

    /// <summary>Stored objects from which the depth goes on through references that have not been loaded.</summary>
    private readonly List<ObjId> _frontier = [];

    private DeepMode _depth;
    private bool _hasGivenIds;

    // The pass over one instance.
    private Reached _current;
    private List<EntriesEdit>? _edits;
    private int _ordinal;
    private int _missingIds;
    private LazyEntries? _missingEntries;
    private bool _hasEditedCollection;

    public StoreWalk(SessionCore session)
    {
        _session = session;
        _writer = new RecordWriter(this);
        _blobs = new BlobWrites(session);
    }

    public WriteBatch Batch { get; } = new();

    public void Begin(DeepMode depth, int roots)
    {
        _depth = depth;
        _queue.MakeRoomFor(roots);
        _written.EnsureCapacity(roots);
        Batch.Writes.EnsureCapacity(roots);
    }

    /// <summary>Returns false if the object needs an id and there is none to give.</summary>
    public bool TryAddRoot(object obj) => !Reach(obj, isCovered: true, isRoot: true).IsEmpty;

    public async ValueTask RunAsync(Call call)
    {
        for (bool isCovering = true; ;)
        {
            while (isCovering ? _queue.TryTakeCovered(out _current) : _queue.TryTakeAny(out _current))
            {
                while (!TryWriteCurrent())
                {
                    await SupplyAsync(call).ConfigureAwait(false);
                }
            }

            if (_frontier.Count > 0)
            {
                await CoverBeyondFrontierAsync(call).ConfigureAwait(false);
            }
            else if (!isCovering)
            {
                break;
            }
            else
            {
                isCovering = false;
            }
        }

        if (!_blobs.IsEmpty)
        {
            Batch.Blobs.AddRange(_blobs.Contents);
        }

        if (_queue.HasSecondInstances
            && Batch.Writes.CountBy(write => write.Id).FirstOrDefault(id => id.Value > 1) is { Value: > 1, Key: var twice })
        {
            throw new ConflictException(
                $"Cannot store {_session.Classes.Schema.Describe(twice)}: two instances of it have edits. Make them in one.",
                twice);
        }
    }

    /// <summary>Tells the instances what the database now has.</summary>
    public void MarkStored()
    {
        for (int i = 0; i < _written.Count; i++)
        {
            var ((instance, _, _, isFreshId), fingerprint) = _written[i];
            var (id, expected) = (Batch.Writes[i].Id, Batch.Writes[i].Expected);
            var state = new ObjState(_session.Identity, id, Batch.Revisions[i], fingerprint);
            if (isFreshId)
            {
                instance.State = state; // The journal has it already, from when it got its id.
            }
            else
            {
                _session.Journal.SetState(instance, state);
            }

            _session.Map.NoteUse(Batch.Writes[i].Members.Length);
            if (!expected.IsStored)
            {
                _session.Map.Set(id, instance);
            }
            else if (!ReferenceEquals(_session.Map.Find(id), instance))
            {
                _session.Transactions.NoteSuperseded(id);
            }
        }

        foreach (var (entries, member) in _collections)
        {
            _session.Journal.OnUndo(entries.MarkSaved(_session.Loader.TrackedLazy, member));
        }

        if (_hasGivenIds && _hashed.Count > 0)
        {
            _session.Rehasher.CheckNowAndOnUndo([.. _hashed]);
        }

        _blobs.MarkStored();
    }

    public void End()
    {
        _hasGivenIds = false;
        _hashed.Truncate(0);
        Batch.Clear();
        _queue.Clear();
        _blobs.Clear();
        _written.Truncate(0);
        _collections.Truncate(0);
        _frontier.Truncate(0);
        _writer.Bytes.Clear();
        (_current, _edits, _missingEntries) = (default, null, null);
    }

    ObjId IReferenceSink.Identify(object target, bool isLazy) => Reach(target, Covers(isLazy), isRoot: false);

    ObjId IReferenceSink.IdentifyUnloaded(LazyLink link)
    {
        _session.EnsureOwn(link.Loader.Database, "The target of a lazy reference,", link.Id);
        link.Loader = link.Loader.IsClosed ? _session.Loader.TrackedLazy : link.Loader;
        return ReachUnloaded(link.Id);
    }

    long IReferenceSink.IdentifyCollection(LazyEntries? entries)
    {
        var member = new LazyMember(_current.Instance.State.Id, _ordinal++, _current.Instance.State.Revision.Version + 1);
        if (entries is null)
        {
            (_edits ??= []).Add(new EntriesEdit(member.Ordinal, Replaces: true, []));
            return 0;
        }

        var saved = entries.Saved;
        bool isOwn = saved.Member.IsAt(member.Owner, member.Ordinal) && saved.Loader?.Database == _session.Identity;
        member = isOwn ? saved.Member : member;
        if (!isOwn && !entries.AreIdsLoaded)
        {
            _missingEntries = entries;
            return 0;
        }

        if (isOwn && saved.Loader!.IsClosed)
        {
            entries.Rebind(_session.Loader.TrackedLazy);
        }

        if (!isOwn || entries.HasEdits)
        {
            bool replaces = !isOwn || saved.IsRewritten;
            ObjId[] targets = [.. (replaces ? entries.InMemory : saved.Appended).Select(slot => ReachEntry(slot, entries))];
            (_edits ??= []).Add(new EntriesEdit(member.Ordinal, replaces, targets));
            _collections.Add((entries, member));
            _hasEditedCollection = true;
        }

        CoverEntries(entries, member.Owner);
        return member.Stamp;
    }

    long IReferenceSink.IdentifyBlob(Blob blob)
    {
        long? id = _blobs.Identify(blob, _current.Instance.State.Id);
        _missingIds += id is null ? 1 : 0;
        return id ?? 0;
    }

    void IReferenceSink.NoteHashed(HashedEntries entries)
    {
        entries.Owner = _current.Instance.State.Id;
        if (_session.Rehasher.Meet(entries))
        {
            _hashed.Add(entries);
        }
    }

    private bool Covers(bool isLazy) => _current.IsCovered && _depth.Follows(_writer.InDependent, isLazy);

    /// <summary>
    /// Queues an object if it is new or within the depth. Returns its id, or the empty one if there is none to give.
    /// </summary>
    private ObjId Reach(object target, bool isCovered, bool isRoot)
    {
        ArgumentNullException.ThrowIfNull(target, "obj");
        var type = _session.Classes.Of(target.GetType()).Schema;
        var instance = (IPersistent)target;
        ref var state = ref instance.State;
        _session.EnsureOwn(state.Database, type.Name, state.Id);
        bool isFreshId = state.Id.IsEmpty;
        if (isFreshId)
        {
            if (!_session.Ids.TryTake(out long counter))
            {
                _missingIds++;
                return default;
            }

            _session.Journal.SetState(instance, new ObjState(_session.Identity, new ObjId(type.Id, counter), default, 0));
            _session.Rehasher.NoteNewId(state.Id);
            _hasGivenIds = true;
        }

        if (isCovered || !state.Revision.IsStored)
        {
            _queue.Add(state.Id, new Reached(instance, isCovered, isRoot, isFreshId));
        }

        return state.Id;
    }

    private ObjId ReachUnloaded(ObjId id)
    {
        if (Covers(isLazy: true))
        {
            _frontier.Add(id);
        }

        return id;
    }

    private ObjId ReachEntry(LazySlot slot, LazyEntries entries)
    {
        if (slot.Target is { } target)
        {
            return Reach(target, Covers(isLazy: true), isRoot: false);
        }

        _session.EnsureOwn(entries.Saved.Loader?.Database, "An entry of a lazy collection,", slot.Id);
        return ReachUnloaded(slot.Id);
    }

    private void CoverEntries(LazyEntries entries, ObjId owner)
    {
        if (!Covers(isLazy: true))
        {
            return;
        }

        foreach (var slot in entries.InMemory)
        {
            ReachEntry(slot, entries);
        }

        if (!entries.AreIdsLoaded)
        {
            _frontier.Add(owner);
        }
    }

    private bool TryWriteCurrent()
    {
        (_edits, _ordinal, _missingIds, _missingEntries, _hasEditedCollection) = (null, 0, 0, null, false);
        var instance = _current.Instance;
        int start = _writer.Bytes.Length, collections = _collections.Count;
        var members = _writer.WriteObject(instance, instance.Mapping);
        if (_missingIds > 0 || _missingEntries is not null)
        {
            _writer.Bytes.Truncate(start);
            _collections.Truncate(collections);
            return false;
        }

        ref var state = ref instance.State;
        ulong fingerprint = Fingerprint.Of(members.Span);
        if (!state.Revision.IsStored || _hasEditedCollection || fingerprint != state.Fingerprint)
        {
            Batch.Writes.Add(new RecordWrite(state.Id, state.Revision, members, _current.IsFreshId, _edits));
            _written.Add((_current, fingerprint));
            return true;
        }

        _writer.Bytes.Truncate(start);
        if (_current.IsRoot)
        {
            Batch.Unchanged.Add(state.Id);
        }

        return true;
    }

    private async ValueTask SupplyAsync(Call call)
    {
        if (_missingEntries is { Saved: var saved } entries)
        {
            _session.EnsureOwn(saved.Loader!.Database, "The owner of a lazy collection,", saved.Member.Owner);
            using var view = _session.Source.Read();
            entries.SetStoredIds(await view.ReadEntriesAsync(saved.Member, call).ConfigureAwait(false));
        }
        else
        {
            await _session.Ids.RefillAsync(_missingIds, call).ConfigureAwait(false);
        }
    }

    /// <summary>
    /// An object behind an unloaded reference may have been loaded, and edited, by another way. This looks from the smaller
    /// side: along the stored references, or among the session's instances, of which usually none has edits.
    /// </summary>
    private async ValueTask CoverBeyondFrontierAsync(Call call)
    {
        using var view = _session.Source.Read();
        var map = _session.Map;
        var reached = await view.ReachAsync(_frontier, _depth, limit: map.Count, call).ConfigureAwait(false);
        var candidates = reached?.Select(map.Find).OfType<IPersistent>() ?? map.Instances;
        List<IPersistent> edited =
            [.. candidates.Where(instance => !_queue.IsCovered(instance) && _session.ChangeDetector.HasEdits(instance))];
        if (edited.Count > 0)
        {
            reached ??= await view.ReachAsync(_frontier, _depth, int.MaxValue, call).ConfigureAwait(false);
            edited.FindAll(instance => reached!.Contains(instance.State.Id))
                .ForEach(instance => Reach(instance, isCovered: true, isRoot: false));
        }

        _frontier.Clear();
    }
}
