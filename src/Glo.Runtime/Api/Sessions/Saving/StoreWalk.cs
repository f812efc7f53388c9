using Glo.Infrastructure;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>
/// Finds what a store must write. Serializing an instance is what reveals its references, so one pass does both. It cannot
/// await, so an instance that lacks ids or a collection's entries is serialized again once those have been fetched.
/// </summary>
internal sealed class StoreWalk(
    SharedDatabase database, IReadConnection source, IdentityMap map, Journal journal, ChangeDetector detector, Rehasher rehasher,
    ILazyLoader lazy) : IReferenceSink
{
    private readonly WriteBatch _batch = new();
    private readonly BlobWrites _blobs = new(database, source, journal, lazy);
    private readonly StoreQueue _queue = new();
    private readonly List<(Reached Reached, ulong Fingerprint)> _written = [];
    private readonly List<(LazyEntries Entries, LazyMember Member)> _collections = [];

    /// <summary>The sets and dictionaries whose keys may hash otherwise once they have ids.</summary>
    private readonly List<HashedEntries> _hashed = [];

    /// <summary>Stored objects behind unloaded lazy references. The walk may have to continue past them.</summary>
    private readonly List<ObjId> _frontier = [];

    private DeepMode _depth;
    private bool _hasGivenIds;

    /// <summary>Whether every object within the depth is serialized. New objects beyond it come afterwards.</summary>
    private bool _isDepthDone;

    // The pass over one instance.
    private Reached _current;
    private List<EntriesEdit>? _edits;
    private int _ordinal;
    private int _missingIds;
    private LazyEntries? _missingEntries;
    private bool _hasEditedCollection;
    private bool _isCurrentUnfinished;

    private RecordWriter Writer => field ??= new RecordWriter(this);

    /// <summary>The records to write, which are good until <see cref="Clear"/>.</summary>
    public async ValueTask<WriteBatch> BuildBatchAsync(StoreRoots roots, DeepMode depth, Call call)
    {
        Begin(depth, roots.Count);
        for (int i = 0; i < roots.Count; i++)
        {
            while (Reach(roots[i], isCovered: true, isRoot: true).IsEmpty)
            {
                await database.Ids.RefillAsync(roots.Count - i, call).ConfigureAwait(false);
            }
        }

        while (!TrySerializeAll())
        {
            var fetching = _isCurrentUnfinished ? FetchMissingAsync(call) : CoverBeyondFrontierAsync(call);
            await fetching.ConfigureAwait(false);
        }

        if (!_blobs.IsEmpty)
        {
            _batch.Blobs.AddRange(_blobs.Contents);
        }

        RefuseDoubleEdits();
        return _batch;
    }

    public void GiveId(IPersistent instance, ObjId id)
    {
        journal.SetState(instance, new ObjState(database.Identity, id, default, 0));
        rehasher.NoteNewId(id);
    }

    /// <summary>Tells the instances what the database now has.</summary>
    public void MarkStored(TransactionStack transaction)
    {
        for (int i = 0; i < _written.Count; i++)
        {
            var ((instance, _, _, isFreshId), fingerprint) = _written[i];
            var (id, expected) = (_batch.Writes[i].Id, _batch.Writes[i].Expected);
            var state = new ObjState(database.Identity, id, _batch.Revisions[i], fingerprint);
            if (isFreshId)
            {
                instance.State = state; // The journal has it already, from when it got its id.
            }
            else
            {
                journal.SetState(instance, state);
            }

            map.NoteUse(_batch.Writes[i].Members.Length);
            if (!expected.IsStored)
            {
                map.Set(id, instance);
            }
            else if (!ReferenceEquals(map.Find(id), instance))
            {
                transaction.NoteSuperseded(id);
            }
        }

        foreach (var (entries, member) in _collections)
        {
            journal.OnUndo(entries.MarkSaved(lazy, member));
        }

        if (_hasGivenIds && _hashed.Count > 0)
        {
            rehasher.CheckNowAndOnUndo([.. _hashed]);
        }

        _blobs.MarkStored();
    }

    public void Clear()
    {
        _hasGivenIds = _isDepthDone = _isCurrentUnfinished = false;
        _hashed.Truncate(0);
        _batch.Clear();
        _queue.Clear();
        _blobs.Clear();
        _written.Truncate(0);
        _collections.Truncate(0);
        _frontier.Truncate(0);
        Writer.Bytes.Clear();
        (_current, _edits, _missingEntries) = (default, null, null);
    }

    ObjId IReferenceSink.Identify(object target, bool isLazy) => Reach(target, Covers(isLazy), isRoot: false);

    ObjId IReferenceSink.IdentifyUnloaded(LazyLink link)
    {
        database.EnsureOwn(link.Loader.Database, "The target of a lazy reference,", link.Id);
        if (link.Loader.IsClosed)
        {
            link.Loader = lazy;
        }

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
        bool isOwn = saved.Member.IsAt(member.Owner, member.Ordinal) && saved.Loader?.Database == database.Identity;
        member = isOwn ? saved.Member : member;
        if (!isOwn && !entries.AreIdsLoaded)
        {
            _missingEntries = entries;
            return 0;
        }

        if (isOwn && saved.Loader!.IsClosed)
        {
            entries.Rebind(lazy);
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
        if (_blobs.Identify(blob, _current.Instance.State.Id) is { } id)
        {
            return id;
        }

        _missingIds++;
        return 0;
    }

    void IReferenceSink.NoteHashed(HashedEntries entries)
    {
        entries.Owner = _current.Instance.State.Id;
        if (rehasher.Register(entries))
        {
            _hashed.Add(entries);
        }
    }

    private void Begin(DeepMode depth, int roots)
    {
        _depth = depth;
        _queue.MakeRoomFor(roots);
        _written.EnsureCapacity(roots);
        _batch.Writes.EnsureCapacity(roots);
    }

    /// <summary>Serializes the queued instances. Returns false if something has to be fetched before it can go on.</summary>
    private bool TrySerializeAll()
    {
        while (_isCurrentUnfinished || TryTakeNext())
        {
            _isCurrentUnfinished = !TrySerializeCurrent();
            if (_isCurrentUnfinished)
            {
                return false;
            }
        }

        return _frontier.Count == 0;
    }

    private bool TryTakeNext()
    {
        if (_queue.TryTakeCovered(out _current))
        {
            return true;
        }

        _isDepthDone |= _frontier.Count == 0;
        return _isDepthDone && _queue.TryTakeAny(out _current);
    }

    private ValueTask FetchMissingAsync(Call call) =>
        _missingEntries is not null ? FetchEntriesAsync(_missingEntries, call) : database.Ids.RefillAsync(_missingIds, call);

    private void RefuseDoubleEdits()
    {
        if (_queue.HasSecondInstances
            && _batch.Writes.CountBy(write => write.Id).FirstOrDefault(id => id.Value > 1) is { Value: > 1, Key: var twice })
        {
            throw new ConflictException(
                $"Cannot store {database.Classes.Schema.Describe(twice)}: two instances of it have edits. Make them in one.",
                twice);
        }
    }

    private bool Covers(bool isLazy) => _current.IsCovered && _depth.Follows(Writer.InDependent, isLazy);

    /// <summary>
    /// Queues an object if it is new or within the depth. Returns its id, or the empty one if there is none to give.
    /// </summary>
    private ObjId Reach(object target, bool isCovered, bool isRoot)
    {
        ArgumentNullException.ThrowIfNull(target, "obj");
        var type = database.Classes.Of(target.GetType()).Schema;
        var instance = (IPersistent)target;
        ref var state = ref instance.State;
        database.EnsureOwn(state.Database, type.Name, state.Id);
        bool isFreshId = state.Id.IsEmpty;
        if (isFreshId)
        {
            if (!database.Ids.TryTake(out long counter))
            {
                _missingIds++;
                return default;
            }

            GiveId(instance, new ObjId(type.Id, counter));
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

        database.EnsureOwn(entries.Saved.Loader?.Database, "An entry of a lazy collection,", slot.Id);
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

    private bool TrySerializeCurrent()
    {
        (_edits, _missingEntries) = (null, null);
        _ordinal = _missingIds = 0;
        _hasEditedCollection = false;
        var instance = _current.Instance;
        map.Replaced?.ThrowIfEdited(instance.State.Id);
        int start = Writer.Bytes.Length, collections = _collections.Count;

        // For each reference this calls back into the IReferenceSink members, which queue its target.
        var members = Writer.WriteObject(instance, instance.Mapping);
        if (_missingIds > 0 || _missingEntries is not null)
        {
            Writer.Bytes.Truncate(start);
            _collections.Truncate(collections);
            return false;
        }

        ref var state = ref instance.State;
        ulong fingerprint = Fingerprint.Of(members.Span);
        if (!state.Revision.IsStored || _hasEditedCollection || fingerprint != state.Fingerprint)
        {
            _batch.Writes.Add(new RecordWrite(state.Id, state.Revision, members, _current.IsFreshId, _edits));
            _written.Add((_current, fingerprint));
            return true;
        }

        Writer.Bytes.Truncate(start);
        if (_current.IsRoot)
        {
            _batch.Unchanged.Add(state.Id);
        }

        return true;
    }

    private async ValueTask FetchEntriesAsync(LazyEntries entries, Call call)
    {
        var saved = entries.Saved;
        database.EnsureOwn(saved.Loader!.Database, "The owner of a lazy collection,", saved.Member.Owner);
        using var view = source.Read();
        entries.SetStoredIds(await view.ReadEntriesAsync(saved.Member, call).ConfigureAwait(false));
    }

    /// <summary>
    /// An object behind an unloaded reference may have been loaded, and edited, by another way. This follows the stored
    /// references if they are fewer than the session's instances. Otherwise it first checks those, which seldom have edits.
    /// </summary>
    private async ValueTask CoverBeyondFrontierAsync(Call call)
    {
        using var view = source.Read();
        var reached = await view.ReachAsync(_frontier, _depth, limit: map.Count, call).ConfigureAwait(false);
        var candidates = reached?.Select(map.Find).OfType<IPersistent>() ?? map.Instances;
        List<IPersistent> edited =
            [.. candidates.Where(instance => !_queue.IsCovered(instance) && detector.HasEdits(instance))];
        if (edited.Count > 0)
        {
            reached ??= await view.ReachAsync(_frontier, _depth, int.MaxValue, call).ConfigureAwait(false);
            edited.FindAll(instance => reached!.Contains(instance.State.Id))
                .ForEach(instance => Reach(instance, isCovered: true, isRoot: false));
        }

        _frontier.Clear();
    }
}
