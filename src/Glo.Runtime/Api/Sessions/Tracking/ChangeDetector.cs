using Glo.Infrastructure;
using Glo.Model;

namespace Glo.Api;

/// <summary>Serializes instances to compare them, and keys to look them up. It gives no ids and changes nothing.</summary>
internal sealed class ChangeDetector(SharedDatabase database) : IReferenceSink
{
    private ChangeSnapshot? _snapshot;
    private List<HashedEntries>? _hashed;
    private ObjId _owner;
    private int _collections;
    private bool _hasUnsavedParts;

    /// <summary>Whether the last instance that was serialized has lazy references that can no longer load.</summary>
    public bool SawClosedSession { get; private set; }

    /// <summary>If set, receives what an instance can be edited through: its collections, blobs and embedded values.</summary>
    public List<object>? Parts { get; init; }

    /// <summary>If set, receives the loaded and the new objects that an instance refers to.</summary>
    public List<(IPersistent Target, bool IsDependent)>? Referents { get; init; }

    private RecordWriter Writer => field ??= new RecordWriter(this);

    /// <summary>An instance that cannot be stored as it is has been edited too.</summary>
    public bool HasEdits(IPersistent instance) =>
        !TryWrite(instance, out var members) || _hasUnsavedParts
        || !Fingerprint.Matches(instance.State.Fingerprint, members.Span);

    /// <summary>Makes an instance that has just been read count as unedited, though it would be written otherwise.</summary>
    public void AcceptAsRead(IPersistent instance)
    {
        var state = instance.State;
        if (TryWriteQuietly(instance, out var members) && !Fingerprint.Matches(state.Fingerprint, members.Span))
        {
            instance.State = new ObjState(state.Database!, state.Id, state.Revision, Fingerprint.OfInexact(members.Span));
        }
    }

    /// <summary>Adds an instance's sets and dictionaries whose keys may change.</summary>
    public void CollectHashed(IPersistent instance, List<HashedEntries> into)
    {
        _hashed = into;
        TryWriteQuietly(instance, out _);
        _hashed = null;
    }

    /// <summary>An instance's members with all that they refer to, or null if they cannot be stored.</summary>
    public ChangeSnapshot? TakeSnapshot(IPersistent instance)
    {
        var snapshot = new ChangeSnapshot();
        _snapshot = snapshot;
        Writer.Values = snapshot.Values;
        try
        {
            bool isWritten = TryWrite(instance, out var members);
            snapshot.Members = members.ToArray();
            return isWritten ? snapshot : null;
        }
        finally
        {
            (_snapshot, Writer.Values) = (null, null);
        }
    }

    /// <summary>The bytes are good until the next use of the detector.</summary>
    public ReadOnlyMemory<byte> WriteKey<TKey>(ValueCodec<TKey> codec, TKey key, IndexSchema index)
    {
        Writer.Bytes.Clear();
        return Writer.WriteValue(codec, key, index.Name);
    }

    public byte[] WriteBoxed(ValueCodec codec, object value)
    {
        Writer.Bytes.Clear();
        return Writer.WriteBoxed(codec, value).ToArray();
    }

    ObjId IReferenceSink.Identify(object target, bool isLazy)
    {
        // In a snapshot another database's objects count as new, because StoreAsNew makes them so.
        var state = _snapshot is null ? database.Accept(target).State : (target as IPersistent)?.State ?? default;
        bool isKnown = state.Database == database.Identity;
        _hasUnsavedParts |= !isKnown;
        Referents?.Add(((IPersistent)target, Writer.InDependent));
        return _snapshot?.Add(isKnown ? state.Id : null, target, Writer.InDependent)
            ?? (isKnown ? state.Id : new ObjId(ObjId.MaxClassId, 0));
    }

    ObjId IReferenceSink.IdentifyUnloaded(LazyLink link)
    {
        SawClosedSession |= link.Loader.IsClosed;
        _snapshot?.Add(link, Writer.InDependent);
        return link.Id;
    }

    long IReferenceSink.IdentifyCollection(LazyEntries? entries)
    {
        int ordinal = _collections++;
        _hasUnsavedParts |= entries is not null && (entries.HasEdits || !entries.Saved.Member.IsAt(_owner, ordinal));
        SawClosedSession |= entries?.Saved.Loader?.IsClosed == true;
        _snapshot?.Add(entries, Writer.InDependent);
        if (entries is not null && Referents is not null)
        {
            AddLoadedTargets(entries, Referents);
        }

        return entries is null ? 0 : Math.Max(entries.Saved.Member.Stamp, 1);
    }

    long IReferenceSink.IdentifyBlob(Blob blob)
    {
        var stored = blob.Content.Unedited;
        long? id = blob.Length == 0 ? 0 : stored?.IdFor(database.Identity, _owner);
        _hasUnsavedParts |= id is null;
        Parts?.Add(blob);
        SawClosedSession |= stored?.NeedsOpenSession == true;
        return _snapshot?.Add(id, blob) ?? id ?? 0;
    }

    void IReferenceSink.NoteHashed(HashedEntries entries)
    {
        entries.Owner = _owner;
        _hashed?.Add(entries);
    }

    private void AddLoadedTargets(LazyEntries entries, List<(IPersistent, bool)> referents)
    {
        Parts?.Add(entries);
        foreach (var slot in entries.InMemory)
        {
            if (slot.Target is IPersistent target && (target.State.Database ?? database.Identity) == database.Identity)
            {
                referents.Add((target, Writer.InDependent));
            }
        }
    }

    /// <summary>For work that the program did not ask for, and which an error of its converters must not fail.</summary>
    private bool TryWriteQuietly(IPersistent instance, out ReadOnlyMemory<byte> members)
    {
        try
        {
            return TryWrite(instance, out members);
        }
        catch (Exception)
        {
            members = default;
            return false;
        }
    }

    private bool TryWrite(IPersistent instance, out ReadOnlyMemory<byte> members)
    {
        (_owner, _collections) = (instance.State.Id, 0);
        _hasUnsavedParts = SawClosedSession = false;
        Writer.Bytes.Clear();
        Writer.Parts = Parts;
        try
        {
            members = Writer.WriteObject(instance, instance.Mapping);
            return true;
        }
        catch (GloException)
        {
            members = default;
            return false;
        }
    }
}
