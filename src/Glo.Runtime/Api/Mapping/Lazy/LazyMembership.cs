namespace Glo.Api;

/// <summary>Answers in constant time whether an object is among the entries that a lazy set has in memory.</summary>
internal sealed class LazyMembership(LazyEntries entries)
{
    private readonly HashSet<ObjId> _ids = [];

    /// <summary>The entries that had no id when they were seen.</summary>
    private readonly HashSet<object> _newInstances = new(ReferenceEqualityComparer.Instance);

    private int _generation;
    private int _seen;
    private object? _unsavedEntries;

    public bool Contains(LazySlot wanted)
    {
        CatchUp();
        return _ids.Contains(wanted.Id) || (wanted.Target is not null && _newInstances.Contains(wanted.Target));
    }

    private void CatchUp()
    {
        if (_generation != entries.Generation)
        {
            (_generation, _seen) = (entries.Generation, 0);
            _ids.Clear();
            _newInstances.Clear();
        }

        // A store gives the new entries their ids, and starts another list of unsaved ones.
        if (_unsavedEntries != entries.Saved.Appended)
        {
            _unsavedEntries = entries.Saved.Appended;
            _newInstances.RemoveWhere(instance => TryAddId(new LazySlot(instance)));
        }

        var slots = entries.InMemory;
        for (; _seen < slots.Count; _seen++)
        {
            if (!TryAddId(slots[_seen]))
            {
                _newInstances.Add(slots[_seen].Target!);
            }
        }
    }

    private bool TryAddId(LazySlot slot)
    {
        if (!slot.Id.IsEmpty)
        {
            _ids.Add(slot.Id);
        }

        return !slot.Id.IsEmpty;
    }
}
