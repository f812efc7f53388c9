using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Glo.Infrastructure;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>
/// Turns records into instances. A reference first gets an empty instance, and all empty instances of one level are fetched
/// together, so cycles and long chains need no recursion. If a load fails, none of its instances stays in the session and no
/// loaded one has changed.
/// </summary>
internal sealed class ObjectLoader(
    SharedDatabase database, CallGate gate, IdentityMap map, LoadedObjects loaded, ChangeDetector detector, Rehasher rehasher,
    Func<bool, ILazyLoader> newLazyLoader) : IReferenceSource
{
    private readonly List<(IPersistent Instance, ObjId Id)> _created = [];
    private readonly List<StoredRecord> _records = [];
    private readonly List<ObjId> _ids = [];
    private readonly List<HashedEntries> _fills = [];
    private readonly List<IPersistent> _mayBeInexact = [];
    private Dictionary<ObjId, IPersistent>? _copies;
    private bool _isTracked;
    private bool _overwritesEdits;
    private bool _hasOnLoaded;

    /// <summary>How many enumerations and queries may still load objects from the state at their start.</summary>
    public int FixedViews { get; set; }

    /// <summary>Hears of each tracked object that may have been loaded from such an older state.</summary>
    public Action<ObjId>? OnLoadedFromOldState { get; set; }

    public ILazyLoader TrackedLazy => field ??= newLazyLoader(true);

    private ILazyLoader UntrackedLazy => field ??= newLazyLoader(false);

    private ILazyLoader Lazy => _isTracked ? TrackedLazy : UntrackedLazy;

    public ValueTask<object> LoadAsync(in StoredRecord record, IRecordLookup view, bool isTracked, Call call)
    {
        Begin(view, isTracked);
        try
        {
            var instance = InstanceFor(record);
            int filled = _created.Count;
            if (filled > 0)
            {
                Fill(instance, record);
            }

            return _created.Count == filled && _fills.Count == 0 && loaded.IsSettled
                ? new(Succeed(instance))
                : CompleteAsync(instance, filled, view, call);
        }
        catch
        {
            Fail();
            throw;
        }
    }

    /// <summary>Adds an instance for each record, and null for each that does not exist.</summary>
    public async ValueTask LoadAsync(
        List<StoredRecord> records, IRecordLookup view, bool isTracked, List<object?> into, Call call)
    {
        Begin(view, isTracked);
        try
        {
            int filled = Start(CollectionsMarshal.AsSpan(records), into);
            await CompleteAsync(into, filled, view, call).ConfigureAwait(false);
        }
        catch
        {
            Fail();
            throw;
        }
    }

    /// <summary>Within a call, reads values that may refer to objects, and then loads those.</summary>
    public async ValueTask<T> LoadAsync<T>(Func<IReferenceSource, T> read, IRecordLookup view, bool isTracked, Call call)
        where T : class
    {
        Begin(view, isTracked);
        try
        {
            return (T)await CompleteAsync(read(this), filled: 0, view, call).ConfigureAwait(false);
        }
        catch
        {
            Fail();
            throw;
        }
    }

    /// <summary>Overwrites instances with records, and no others.</summary>
    public async ValueTask UpdateAsync(
        IEnumerable<(IPersistent, StoredRecord)> updates, IRecordLookup view, bool overwritesEdits, Call call)
    {
        (_isTracked, _overwritesEdits) = (true, overwritesEdits);
        loaded.ToUpdate.AddRange([.. updates]);
        await CompleteAsync(this, filled: 0, view, call).ConfigureAwait(false);
    }

    object IReferenceSource.Resolve(ObjId id)
    {
        if (_isTracked)
        {
            return loaded.Reach(id) ?? Create(id);
        }

        _copies ??= _created.DistinctBy(created => created.Id).ToDictionary(created => created.Id, created => created.Instance);
        if (!_copies.TryGetValue(id, out var copy))
        {
            _copies[id] = copy = Create(id);
        }

        return copy;
    }

    object IReferenceSource.ResolveLazy(ObjId id) => new LazyLink(id, Lazy);

    LazyEntries IReferenceSource.ResolveCollection(LazyMember member) => new(Lazy, member);

    Blob IReferenceSource.ResolveBlob(ObjId owner, BlobRef stored) => StoredSource.Open(Lazy, owner, stored);

    void IReferenceSource.FillLast(HashedEntries entries) => _fills.Add(entries);

    private void Begin(IRecordLookup view, bool isTracked)
    {
        _isTracked = isTracked;
        if (isTracked)
        {
            loaded.Begin(view);
        }
    }

    /// <summary>Adds the instances and fills the new ones. Returns how many those are.</summary>
    private int Start(ReadOnlySpan<StoredRecord> records, List<object?> into)
    {
        if (!_isTracked && AreAlikeAndSelfContained(records))
        {
            Copy(records, into.Extend(records.Length));
            return 0;
        }

        int first = into.Count;
        foreach (ref readonly var record in records)
        {
            into.Add(record.Exists ? InstanceFor(record) : null);
        }

        int created = _created.Count;
        for (int i = 0, next = 0; next < created; i++)
        {
            if (ReferenceEquals(into[first + i], _created[next].Instance))
            {
                Fill(_created[next++].Instance, records[i]);
            }
        }

        return created;
    }

    private bool AreAlikeAndSelfContained(ReadOnlySpan<StoredRecord> records)
    {
        foreach (ref readonly var record in records)
        {
            if (!record.Exists || record.Id.ClassId != records[0].Id.ClassId)
            {
                return false;
            }
        }

        return !records.IsEmpty
            && database.Classes.Of(records[0].Id) is { Mapping.HasOnLoaded: false, Schema.LoadsOthers: false };
    }

    /// <summary>Copies that nothing can refer to need no bookkeeping.</summary>
    private void Copy(ReadOnlySpan<StoredRecord> records, Span<object?> into)
    {
        var mapping = database.Classes.Of(records[0].Id).Mapping;
        for (int i = 0; i < records.Length; i++)
        {
            object copy = mapping.Create();
            into[i] = copy;
            Fill(Unsafe.As<IPersistent>(copy), mapping, records[i], kept: null);
        }
    }

    private IPersistent InstanceFor(in StoredRecord record) => (_isTracked ? loaded.Read(record) : null) ?? Create(record.Id);

    private IPersistent Create(ObjId id)
    {
        var mapping = database.Classes.Of(id).Mapping;
        var instance = Unsafe.As<IPersistent>(mapping.Create());
        _hasOnLoaded |= mapping.HasOnLoaded;
        _created.Add((instance, id));
        if (_isTracked)
        {
            map.Set(id, instance, loaded.Commit ?? 0);
        }

        return instance;
    }

    private void Fill(IPersistent instance, in StoredRecord record, Dictionary<int, KeptValue>? kept = null) =>
        Fill(instance, database.Classes.Of(record.Id).Mapping, record, kept);

    private void Fill(IPersistent instance, ClassMapping mapping, in StoredRecord record, Dictionary<int, KeptValue>? kept)
    {
        var members = record.Members.Span;
        var reader = new RecordReader(members, record.Id, this) { Kept = kept };
        mapping.Read(instance, ref reader);
        instance.State = new ObjState(database.Identity, record.Id, record.Revision, Fingerprint.Of(members));
        if (_isTracked)
        {
            map.NoteUse(members.Length);
            if (reader.MayBeInexact)
            {
                _mayBeInexact.Add(instance);
            }
        }
    }

    /// <summary>Fills a throwaway instance, to learn what an update needs and whether it fails.</summary>
    private void Rehearse(IPersistent instance, in StoredRecord record)
    {
        var (fills, inexact) = (_fills.Count, _mayBeInexact.Count);
        Fill((IPersistent)instance.Mapping.Create(), record);
        _fills.Truncate(fills);
        _mayBeInexact.Truncate(inexact);
    }

    private async ValueTask<object> CompleteAsync(object result, int filled, IRecordLookup view, Call call)
    {
        try
        {
            int tried = 0;
            while (tried < loaded.ToUpdate.Count || filled < _created.Count || loaded.HasUnchecked)
            {
                call.Token.ThrowIfCancellationRequested();
                for (; tried < loaded.ToUpdate.Count; tried++)
                {
                    Rehearse(loaded.ToUpdate[tried].Instance, loaded.ToUpdate[tried].Record);
                }

                filled = await FillLevelAsync(filled, view, call).ConfigureAwait(false);
                await loaded.CheckLevelAsync(view, call).ConfigureAwait(false);
            }

            RunFills();
            if (call.IsAsync && !_overwritesEdits)
            {
                // The program may have edited an instance while this call was waiting.
                loaded.ToUpdate.RemoveAll(update => detector.HasEdits(update.Instance));
            }

            var notices = loaded.ToUpdate.Count == 0 ? null : Update();
            Succeed(result);
            notices?.ForEach(gate.AfterCall);
            return result;
        }
        catch
        {
            Fail();
            throw;
        }
    }

    private async ValueTask<int> FillLevelAsync(int first, IRecordLookup view, Call call)
    {
        _ids.Truncate(0);
        _records.Truncate(0);
        for (int i = first; i < _created.Count; i++)
        {
            _ids.Add(_created[i].Id);
        }

        await view.LoadAsync(_ids, _records, call).ConfigureAwait(false);
        for (int i = 0; i < _ids.Count; i++)
        {
            if (!_records[i].Exists)
            {
                throw new CorruptDataException(
                    $"an object refers to {database.Classes.Schema.Describe(_ids[i])}, which is not there");
            }

            Fill(_created[first + i].Instance, _records[i]);
        }

        _records.Truncate(0);
        return first + _ids.Count;
    }

    private List<Action?> Update()
    {
        var snapshots = loaded.ToUpdate.ConvertAll(update =>
        {
            var (instance, record) = update;
            var before = detector.TakeSnapshot(instance);
            bool mayKeep = !detector.SawClosedSession && ReferenceEquals(map.Find(record.Id), instance);
            var kept = mayKeep ? before?.UnchangedIn(record.Members.Span, database.Classes.Of(record.Id).Schema) : null;
            Fill(instance, record, kept);
            if (before is not null)
            {
                map.NoteReplaced(record.Id, before, kept);
            }

            _hasOnLoaded |= instance.Mapping.HasOnLoaded;
            rehasher.NoteNewMembers(record.Id);
            return (instance, before);
        });
        RunFills();
        return snapshots.ConvertAll(each => PropertyChanges.Since(database.Classes, detector, each.instance, each.before));
    }

    private void RunFills()
    {
        for (int i = _fills.Count - 1; i >= 0; i--)
        {
            _fills[i].Rehash();
            rehasher.Register(_fills[i]);
            rehasher.Check(_fills[i]);
        }

        _fills.Truncate(0);
    }

    private object Succeed(object result)
    {
        foreach (var instance in _mayBeInexact)
        {
            detector.AcceptAsRead(instance);
        }

        if (_hasOnLoaded)
        {
            ScheduleOnLoaded();
        }

        if (OnLoadedFromOldState is not null && _isTracked && FixedViews > 0)
        {
            _created.ForEach(created => OnLoadedFromOldState(created.Id));
        }

        Reset();
        return result;
    }

    /// <summary>The later an object was reached the sooner it runs, so that an owner finds its parts ready.</summary>
    private void ScheduleOnLoaded()
    {
        List<IPersistent> instances = [.. loaded.ToUpdate.Select(update => update.Instance)
            .Concat(_created.Select(created => created.Instance)).Reverse()];
        gate.AfterCall(() => instances.ForEach(instance => instance.Mapping.OnLoaded(instance)));
    }

    private void Fail()
    {
        _created.ForEach(created => map.Remove(created.Id, created.Instance));
        loaded.Abandon();
        _fills.Truncate(0);
        Reset();
    }

    private void Reset()
    {
        _created.Truncate(0);
        _mayBeInexact.Truncate(0);
        loaded.Clear();
        _copies = null;
        _overwritesEdits = _hasOnLoaded = false;
    }
}
