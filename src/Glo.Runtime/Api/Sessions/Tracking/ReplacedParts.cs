using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>
/// Watches the lists and other mutable values that an update has replaced in a session's instances. The program may still hold
/// one and edit it, and saving must then fail rather than miss the edit. Refilling it instead would break loops over it.
/// </summary>
internal sealed class ReplacedParts(SharedDatabase database, IdentityMap map)
{
    private readonly ValueHasher _hasher = new();

    /// <summary>Keeps an entry alive while the program holds any of its parts.</summary>
    private readonly ConditionalWeakTable<object, Entry> _byPart = [];

    /// <summary>The entries that their finalizers have brought back for a last comparison.</summary>
    private readonly ConcurrentQueue<Entry> _dropped = [];

    private readonly Dictionary<ObjId, List<WeakReference<Entry>>> _byOwner = [];

    /// <summary>Keeps the dropped entries that have edits.</summary>
    private readonly HashSet<Entry> _edited = [];

    /// <summary>Notes the values that an instance had in a snapshot, but for those that it has kept.</summary>
    public void Add(ObjId owner, ChangeSnapshot before, Dictionary<int, KeptValue>? kept)
    {
        // A rollback gives earlier values back.
        EntriesOf(owner).FindAll(entry => IsKept(entry.Value)).ForEach(Forget);
        foreach (var value in before.Values.Values.Where(value => !IsKept(value)))
        {
            Add(owner, value);
        }

        bool IsKept(MemberValue value) => kept?.Values.Any(each => ReferenceEquals(each.Value, value.Value)) == true;
    }

    /// <summary>Lets go of the values that the program has dropped without an edit.</summary>
    public void ForgetDropped()
    {
        while (_dropped.TryDequeue(out var entry))
        {
            if (_hasher.Of(entry.Value) == entry.Hash)
            {
                Forget(entry);
            }
            else
            {
                _edited.Add(entry);
            }
        }
    }

    /// <summary>A refresh overwrites unsaved edits, and so gives up these too.</summary>
    public void DiscardEdits(ObjId owner)
    {
        foreach (var entry in EntriesOf(owner))
        {
            entry.Accept(_hasher.Of(entry.Value));
            entry.WasRefreshed = true;
            if (_edited.Contains(entry))
            {
                Forget(entry);
            }
        }
    }

    public bool HasEdits() => _byOwner.Keys.Any(owner => FindEdited(owner) is not null);

    public void ThrowIfAnyEdited()
    {
        foreach (var owner in _byOwner.Keys)
        {
            ThrowIfEdited(owner);
        }
    }

    public void ThrowIfEdited(ObjId owner)
    {
        if (!_byOwner.ContainsKey(owner) || FindEdited(owner) is not { } entry)
        {
            return;
        }

        string message =
            $"Cannot store {database.Classes.Schema.Describe(owner)}: the program has edited an earlier {entry.Value.Member}, "
            + "which was replaced when the object was brought up to date. Refresh the object, and get the member from it again.";

        // A loop that retries conflicts with the same stale value would never end.
        throw entry.WasRefreshed ? new GloException(message) : new ConflictException(message, owner);
    }

    private void Add(ObjId owner, MemberValue value)
    {
        List<object> parts = [];
        ulong hash = _hasher.Of(value, parts);
        if (parts.Count == 0)
        {
            return;
        }

        var entry = new Entry(owner, value, parts, _dropped);
        entry.Accept(hash);
        parts.ForEach(part => _byPart.AddOrUpdate(part, entry));
        _byOwner.TryAdd(owner, []);
        _byOwner[owner].Add(entry.Handle);
    }

    private List<Entry> EntriesOf(ObjId owner) =>
    [
        .. (_byOwner.GetValueOrDefault(owner) ?? []).Select(handle => handle.TryGetTarget(out var entry) ? entry : null)
            .OfType<Entry>(),
    ];

    private Entry? FindEdited(ObjId owner) => map.IsDeleted(owner) ? null : EntriesOf(owner).Find(IsEdited);

    private bool IsEdited(Entry entry)
    {
        ulong hash = _hasher.Of(entry.Value);
        if (hash != entry.Hash && (EqualsSuccessor(entry, hash) || IsInUse(entry)))
        {
            entry.Accept(hash); // The edit is not lost.
        }

        return hash != entry.Hash;
    }

    private bool EqualsSuccessor(Entry entry, ulong hash) =>
        map.Find(entry.Owner) is { } owner && new ChangeDetector(database).TakeSnapshot(owner) is { } present
        && present.Values.Values.Any(value => value.Member == entry.Value.Member && _hasher.Of(value) == hash);

    /// <summary>Whether an instance has the value. After a delete rule one has its blobs, but not their list.</summary>
    private bool IsInUse(Entry entry)
    {
        var detector = new ChangeDetector(database) { Parts = [], Referents = [] };
        foreach (var instance in map.Instances.ToList())
        {
            detector.HasEdits(instance);
        }

        var sought = entry.HasEditedContent ? entry.Parts : entry.Parts[..1];
        return sought.Intersect(detector.Parts, ReferenceEqualityComparer.Instance).Any();
    }

    private void Forget(Entry entry)
    {
        _edited.Remove(entry);
        if (_byOwner.TryGetValue(entry.Owner, out var handles) && handles.Remove(entry.Handle) && handles.Count == 0)
        {
            _byOwner.Remove(entry.Owner);
        }
    }

    private sealed class Entry(ObjId owner, MemberValue value, List<object> parts, ConcurrentQueue<Entry> dropped)
    {
        private long _acceptedContentEdits;

        ~Entry() => dropped.Enqueue(this);

        public ObjId Owner => owner;

        public MemberValue Value => value;

        /// <summary>The outermost first.</summary>
        public List<object> Parts => parts;

        public ulong Hash { get; private set; }

        public bool WasRefreshed { get; set; }

        public WeakReference<Entry> Handle => field ??= new(this, trackResurrection: true);

        /// <summary>Whether one of its blobs or lazy collections has been edited.</summary>
        public bool HasEditedContent => ContentEdits != _acceptedContentEdits;

        private long ContentEdits => parts.Sum(part => (long)((part as Blob)?.Edits ?? (part as LazyEntries)?.Edits ?? 0));

        /// <summary>Counts the value as unedited from now on.</summary>
        public void Accept(ulong hash) => (Hash, _acceptedContentEdits) = (hash, ContentEdits);
    }
}
