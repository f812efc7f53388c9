using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>
/// The instance that a session has for each stored object. It holds the latest instances and the edited ones. The rest go to
/// <see cref="WeakInstances"/>, which lets go of one only after it has seen it both unreachable and unchanged.
/// </summary>
internal sealed class IdentityMap(SharedDatabase database, TransactionState transaction) : IDisposable
{
    private const int MinHeld = 4096;

    /// <summary>A record counts as one extra instance per this many bytes.</summary>
    private const int BytesPerInstance = 1024;

    private readonly Dictionary<ObjId, Entry> _entries = [];

    /// <summary>The instances that are held strongly, and some that have been removed since.</summary>
    private readonly List<IPersistent> _held = [];

    private HashSet<ObjId>? _deleted;
    private WeakInstances? _weak;
    private long _weightUntilAging = MinHeld;

    /// <summary>How many of the held instances were there at the last aging.</summary>
    private int _due;

    /// <summary>How many instances there are, with those that the program has dropped since the last sweep.</summary>
    public int Count => _entries.Count;

    public ChangeScanner Changes => field ??= new ChangeScanner(database, this);

    /// <summary>Null until an update has replaced something.</summary>
    public ReplacedParts? Replaced { get; private set; }

    public IEnumerable<IPersistent> Instances =>
        _entries.Keys.Select(id => _entries[id].Instance ?? Find(id)).OfType<IPersistent>();

    public IPersistent? Find(ObjId id) => Find(id, 0, 0, out _);

    /// <summary>
    /// Finds an instance. If it was last compared with its record before the commit <paramref name="staleBefore"/>, the caller
    /// has to compare it, and it counts as compared at <paramref name="comparedAt"/>.
    /// </summary>
    public IPersistent? Find(ObjId id, long staleBefore, long comparedAt, out bool mayBeStale)
    {
        while (true)
        {
            ref var entry = ref CollectionsMarshal.GetValueRefOrNullRef(_entries, id);
            if (Unsafe.IsNullRef(ref entry))
            {
                mayBeStale = false;
                return null;
            }

            if (entry.Instance is { } instance)
            {
                mayBeStale = entry.ComparedAt < staleBefore;
                entry.ComparedAt = mayBeStale ? comparedAt : entry.ComparedAt;
                entry.WasDropped = false;
                return instance;
            }

            // The program has dropped it. The sweep either removes the entry or makes it usable again.
            _weak!.Sweep(mayRelease: !transaction.IsOpen);
        }
    }

    /// <summary>Whether an instance that the caller can reach is the session's own, and no copy.</summary>
    public bool IsOwn(IPersistent instance) =>
        _entries.TryGetValue(instance.State.Id, out var entry) && ReferenceEquals(entry.Instance, instance);

    public void Set(ObjId id, IPersistent instance, long comparedAt = 0)
    {
        _entries[id] = new Entry { Held = instance, ComparedAt = comparedAt };
        _held.Add(instance);
    }

    /// <summary>Notes that an instance was read or written, which brings the next aging nearer.</summary>
    public void NoteUse(int bytes) => _weightUntilAging -= 1 + (bytes / BytesPerInstance);

    /// <summary>Removes an instance, and returns whether it was the session's for that id.</summary>
    public bool Remove(ObjId id, IPersistent instance) => ReferenceEquals(Find(id), instance) && Forget(id);

    /// <summary>Whether the session knows that the object is gone, so that edits to its instance are not to be saved.</summary>
    public bool IsDeleted(ObjId id) => _deleted?.Contains(id) == true;

    /// <summary>Returns whether there is an instance that was not marked yet.</summary>
    public bool MarkDeleted(ObjId id) => _entries.ContainsKey(id) && (_deleted ??= []).Add(id);

    public void UnmarkDeleted(ObjId id) => _deleted?.Remove(id);

    /// <inheritdoc cref="ReplacedParts.Add(ObjId, ChangeSnapshot, Dictionary{int, KeptValue}?)"/>
    public void NoteReplaced(ObjId owner, ChangeSnapshot before, Dictionary<int, KeptValue>? kept) =>
        (Replaced ??= new ReplacedParts(database, this)).Add(owner, before, kept);

    public void InvalidateAll()
    {
        foreach (var id in _entries.Keys)
        {
            CollectionsMarshal.GetValueRefOrNullRef(_entries, id).ComparedAt = 0;
        }
    }

    /// <summary>Lets go of what it can. For the start of a call, when no instance is half loaded.</summary>
    public void Trim()
    {
        Replaced?.ForgetDropped();
        bool isSweepDue = _weak?.IsSweepDue == true;
        if ((!isSweepDue && _weightUntilAging > 0) || transaction.IsOpen)
        {
            return;
        }

        if (isSweepDue)
        {
            _weak!.Sweep(mayRelease: true);
        }

        if (_weightUntilAging <= 0)
        {
            Age();
        }
    }

    /// <summary>Holds an instance strongly again. Returns false if the handle is no longer that of its entry.</summary>
    public bool TryHold(ObjId id, WeakGCHandle<IPersistent> handle, IPersistent instance)
    {
        ref var entry = ref CollectionsMarshal.GetValueRefOrNullRef(_entries, id);
        if (Unsafe.IsNullRef(ref entry) || !entry.Weak.Equals(handle))
        {
            return false;
        }

        (entry.Held, entry.Weak) = (instance, default);
        _held.Add(instance);
        return true;
    }

    /// <summary>Returns whether a sweep has found the instance dropped before, and nothing has asked for it since.</summary>
    public bool NoteDropped(ObjId id)
    {
        ref var entry = ref CollectionsMarshal.GetValueRefOrNullRef(_entries, id);
        if (Unsafe.IsNullRef(ref entry) || entry.WasDropped)
        {
            return true;
        }

        entry.WasDropped = true;
        return false;
    }

    /// <summary>Removes the entry that has a handle, if it still has it.</summary>
    public void Release(ObjId id, WeakGCHandle<IPersistent> handle)
    {
        if (_entries.TryGetValue(id, out var entry) && entry.Weak.Equals(handle))
        {
            Forget(id);
        }
    }

    public void Dispose()
    {
        _entries.Clear();
        _held.Truncate(0);
        _due = 0;
        Interlocked.Exchange(ref _weak, null)?.Dispose();
    }

    private bool Forget(ObjId id)
    {
        UnmarkDeleted(id);
        return _entries.Remove(id);
    }

    /// <summary>
    /// Keeps the due instances that have edits, and holds the others weakly from now on. Later ones wait for the next time: a
    /// loop may be about to edit them, and an edit to a weakly held instance delays the release of others.
    /// </summary>
    private void Age()
    {
        using var pass = Changes.BeginPass();
        var weak = _weak ??= new WeakInstances(this, Changes);
        int kept = 0;
        foreach (var instance in CollectionsMarshal.AsSpan(_held)[.._due])
        {
            ref var entry = ref CollectionsMarshal.GetValueRefOrNullRef(_entries, instance.State.Id);
            if (Unsafe.IsNullRef(ref entry) || !ReferenceEquals(entry.Held, instance))
            {
                continue;
            }

            if (Changes.HasEdits(instance))
            {
                _held[kept++] = instance;
            }
            else
            {
                (entry.Weak, entry.Held) = (weak.Add(instance, Changes.Parts), null);
            }
        }

        weak.EndCohort();
        _held.RemoveRange(kept, _due - kept);
        _due = _held.Count;

        // The kept instances are compared again at each aging. Waiting for as many others keeps the cost linear.
        _weightUntilAging = Math.Max(MinHeld, kept);
    }

    private struct Entry
    {
        public IPersistent? Held;

        /// <summary>Set while <see cref="Held"/> is not. <see cref="WeakInstances"/> owns it.</summary>
        public WeakGCHandle<IPersistent> Weak;

        public long ComparedAt;

        public bool WasDropped;

        public readonly IPersistent? Instance => Held ?? (Weak.TryGetTarget(out var target) ? target : null);
    }
}
