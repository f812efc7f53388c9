using Glo.Common;
using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>Keeps a session's sets and dictionaries working when it loads them, or changes the objects in their keys.</summary>
internal sealed class Rehasher(SessionCore session)
{
    /// <summary>The hash code of a key may depend on a set of its own, and so on.</summary>
    private const int MaxRounds = 8;

    private const int MaxRecent = 64;

    private readonly HashSet<int> _ownerClasses = [], _keyClasses = [], _classesHashedById = [];

    /// <summary>Where a new object is most likely to be when it is stored apart from the collection's owner.</summary>
    private readonly Queue<HashedEntries> _recent = [];

    private List<HashedEntries> _due = [];
    private bool _hasKeyChanged, _hasKeyGotId;

    /// <summary>The last object that was found to have equal keys.</summary>
    public ObjId? LastCollision { get; set; }

    /// <summary>Notes a collection that the session has read or written. Returns whether the session can upset it.</summary>
    public bool Meet(HashedEntries entries)
    {
        var keys = session.Classes.KeyClassesOf(entries.Owner);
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
        session.Journal.OnUndo(() => _due.AddRange(collections));
    }

    public void NoteNewMembers(ObjId id) => _hasKeyChanged |= _keyClasses.Contains(id.ClassId);

    public void NoteNewId(ObjId id)
    {
        if (!_hasKeyGotId && _classesHashedById.Contains(id.ClassId))
        {
            _hasKeyGotId = true;
            session.Journal.OnUndo(() => _hasKeyGotId = true);
        }
    }

    /// <summary>Ends a call. Returns the collections that it checked, for <see cref="Finish"/>.</summary>
    public List<HashedEntries>? Settle()
    {
        if (_hasKeyChanged)
        {
            List<IPersistent> owners = [.. session.Map.Instances.Where(each => _ownerClasses.Contains(each.State.Id.ClassId))];
            owners.ForEach(owner => session.ChangeDetector.CollectHashed(owner, _due));
        }

        if (_hasKeyGotId)
        {
            _due.AddRange(_recent);
        }

        (_hasKeyChanged, _hasKeyGotId) = (false, false);
        if (_due.Count == 0)
        {
            return null;
        }

        var collections = _due;
        _due = [];
        RehashUntilStable(collections);
        return collections;
    }

    /// <summary>For after the call's <c>OnLoaded</c> methods, which may compute what hash codes depend on.</summary>
    public void Finish(List<HashedEntries> collections, bool hasProgramRun)
    {
        if (hasProgramRun)
        {
            RehashUntilStable(collections);
        }

        foreach (var entries in collections.Where(entries => entries.HiddenCount > 0))
        {
            LastCollision = entries.Owner;
            session.Database.Logger.KeysCollide(
                session.Classes.Schema.Describe(entries.Owner), TypeNames.Of(entries.CollectionType), entries.HiddenCount);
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
