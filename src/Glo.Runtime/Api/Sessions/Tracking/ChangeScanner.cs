using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>
/// Tells whether there is anything to save for one of a session's instances. That includes edits to the copies that it refers
/// to, such as a record made by <c>with</c>, because nothing else knows of those.
/// </summary>
internal sealed class ChangeScanner(SharedDatabase database, IdentityMap map)
{
    // A detector of its own, because a sweep can start in the middle of a load.
    private readonly ChangeDetector _detector = new(database) { Parts = [], Referents = [] };
    private readonly Queue<IPersistent> _pending = [];
    private readonly List<IPersistent> _sharedCopies = [];
    private HashSet<IPersistent>? _seen;

    /// <summary>Many instances may refer to one copy, which a pass compares once.</summary>
    private Dictionary<IPersistent, bool>? _sharedCopyHasEdits;

    private List<IPersistent>? _editedCopies, _ownTargets;

    /// <summary>The lists and other mutable parts of the last compared instance. The program may hold only those.</summary>
    public List<object> Parts => _detector.Parts!;

    /// <summary>Starts a series of comparisons, during which no code of the program edits anything.</summary>
    public Pass BeginPass() => new(this);

    /// <summary>The instances and copies that saving has to write.</summary>
    public List<object> FindEdited()
    {
        List<IPersistent> instances = [.. map.Instances];
        using var pass = BeginPass();
        _editedCopies = [];
        List<object> edited = [.. instances.Where(HasEdits)];
        edited.AddRange(_editedCopies);
        return edited;
    }

    public bool IsAnyEdited()
    {
        List<IPersistent> instances = [.. map.Instances];
        using var pass = BeginPass();
        return instances.Exists(HasEdits);
    }

    /// <summary>The session's instances that one refers to, directly or through copies and new objects.</summary>
    public List<IPersistent> OwnTargetsOf(IPersistent instance)
    {
        _ownTargets ??= [];
        _ownTargets.Clear();
        HasEdits(instance);
        return _ownTargets;
    }

    public bool HasEdits(IPersistent instance)
    {
        Parts.Clear();
        if (map.IsDeleted(instance.State.Id))
        {
            return false;
        }

        bool hasEdits = HasEditsWithDependents(instance, isCopy: false);
        if (_sharedCopies.Count > 0)
        {
            int ownParts = Parts.Count;
            hasEdits |= AnySharedCopyHasEdits();
            Parts.RemoveRange(ownParts, Parts.Count - ownParts);
        }

        _seen = null;
        return hasEdits;
    }

    private bool AnySharedCopyHasEdits()
    {
        bool any = false;
        _sharedCopyHasEdits ??= new(ReferenceEqualityComparer.Instance);
        for (int i = 0; i < _sharedCopies.Count; i++)
        {
            var copy = _sharedCopies[i];
            if (!_sharedCopyHasEdits.TryGetValue(copy, out bool hasEdits))
            {
                hasEdits = HasEditsWithDependents(copy, isCopy: true);
                _sharedCopyHasEdits[copy] = hasEdits;
            }

            any |= hasEdits;
        }

        _sharedCopies.Clear();
        return any;
    }

    /// <summary>Compares an instance, the copies among its dependents, and the new objects that those reach.</summary>
    private bool HasEditsWithDependents(IPersistent root, bool isCopy)
    {
        bool hasEdits = Compare(root, isCopy);
        while (_pending.TryDequeue(out var next))
        {
            hasEdits |= Compare(next, isCopy: next.State.Revision.IsStored);
        }

        return hasEdits;
    }

    private bool Compare(IPersistent instance, bool isCopy)
    {
        bool hasEdits = Differs(instance);
        if (hasEdits && isCopy)
        {
            _editedCopies?.Add(instance);
        }

        foreach (var (target, isDependent) in _detector.Referents!)
        {
            Follow(target, isDependent, fromCopy: isCopy);
        }

        _detector.Referents.Clear();
        return hasEdits;
    }

    private bool Differs(IPersistent instance)
    {
        try
        {
            return _detector.HasEdits(instance) || !instance.State.Revision.IsStored;
        }
        catch (Exception)
        {
            // A converter refuses the value, or another thread is editing it. Saving reports that, and no other call should.
            return true;
        }
    }

    private void Follow(IPersistent target, bool isDependent, bool fromCopy)
    {
        if (map.IsOwn(target))
        {
            _ownTargets?.Add(target);
            return;
        }

        if (map.IsDeleted(target.State.Id))
        {
            return;
        }

        if (isDependent || !target.State.Revision.IsStored)
        {
            if ((_seen ??= new(ReferenceEqualityComparer.Instance)).Add(target))
            {
                Parts.Add(target);
                _pending.Enqueue(target);
            }
        }
        else if (!fromCopy)
        {
            // What a copy merely refers to belongs to wherever the copy came from.
            _sharedCopies.Add(target);
        }
    }

    internal readonly struct Pass(ChangeScanner scanner) : IDisposable
    {
        public void Dispose()
        {
            scanner.Parts.Truncate(0);
            (scanner._sharedCopyHasEdits, scanner._editedCopies, scanner._ownTargets) = (null, null, null);
        }
    }
}
