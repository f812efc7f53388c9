using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>Keeps a session's sets and dictionaries working when it loads them, or changes the objects in their keys.</summary>
internal sealed class Rehasher(SharedDatabase database, CallGate gate, IdentityMap map, Journal journal, ChangeDetector detector)
{
    /// <summary>The hash code of a key may depend on a set of its own, and so on.</summary>
    private const int MaxRounds = 8;

    private const int MaxRecent = 64;

    private readonly HashSet<int> _ownerClasses = [], _keyClasses = [], _classesHashedById = [];

    /// <summary>Recently seen collections, which are checked again when a new key object gets its id.</summary>
    private readonly Queue<HashedEntries> _recent = [];

    private List<HashedEntries> _due = [];
    private bool _hasKeyChanged, _hasKeyGotId;

    /// <summary>The last object that was found to have equal keys.</summary>
    public ObjId? LastCollision { get; set; }

    /// <summary>Notes a collection that was read or written. Returns whether its keys' hash codes can change.</summary>
    public bool Register(HashedEntries entries)
    {
        var keys = database.Classes.KeyClassesOf(entries.Owner);
        if (_ownerClasses.Add(entries.Owner.ClassId))
        {
            _keyClasses.UnionWith(keys.All.Select(type => type.Id));
            _classesHashedById.UnionWith(keys.HashedById.Select(type => type.Id));
        }

        if (keys.HashedById.Length > 0)
        {
            _recent.Enqueue(entries);
            if (_recent.Count > MaxRecent)
            {
                _recent.Dequeue();
            }
        }

        return keys.All.Count > 0;
    }

    /// <summary>Has a collection checked at the end of the call.</summary>
    public void Check(HashedEntries entries) => _due.Add(entries);

    /// <summary>For the collections of a store that gave ids, which a rollback takes away again.</summary>
    public void CheckNowAndOnUndo(HashedEntries[] collections)
    {
        _due.AddRange(collections);
        journal.OnUndo(() => _due.AddRange(collections));
    }

    public void NoteNewMembers(ObjId id) => _hasKeyChanged |= _keyClasses.Contains(id.ClassId);

    public void NoteNewId(ObjId id)
    {
        if (!_hasKeyGotId && _classesHashedById.Contains(id.ClassId))
        {
            _hasKeyGotId = true;
            journal.OnUndo(() => _hasKeyGotId = true);
        }
    }

    /// <summary>Rehashes what the call that is ending has affected.</summary>
    public void Settle()
    {
        if (_hasKeyChanged)
        {
            List<IPersistent> owners = [.. map.Instances.Where(each => _ownerClasses.Contains(each.State.Id.ClassId))];
            owners.ForEach(owner => detector.CollectHashed(owner, _due));
        }

        if (_hasKeyGotId)
        {
            _due.AddRange(_recent);
        }

        _hasKeyChanged = _hasKeyGotId = false;
        if (_due.Count > 0)
        {
            RehashDue();
        }
    }

    private void RehashDue()
    {
        var collections = _due;
        _due = [];
        RehashUntilStable(collections);
        if (gate.HasAfterCall)
        {
            // The call's OnLoaded methods may compute what hash codes depend on.
            gate.AfterCall(() => RehashUntilStable(collections));
        }

        gate.AfterCall(() => LogCollisions(collections));
    }

    private void LogCollisions(List<HashedEntries> collections)
    {
        foreach (var entries in collections.Where(entries => entries.HiddenCount > 0))
        {
            LastCollision = entries.Owner;
            database.Logger.KeysCollide(
                database.Classes.Schema.Describe(entries.Owner), TypeNames.Of(entries.CollectionType), entries.HiddenCount);
        }
    }

    private static void RehashUntilStable(List<HashedEntries> collections)
    {
        bool hasChanged = true;
        for (int round = 0; hasChanged && round < MaxRounds; round++)
        {
            hasChanged = false;
            foreach (var entries in collections)
            {
                hasChanged |= entries.Rehash();
            }
        }
    }
}
