using System.Runtime.InteropServices;
using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>
/// The instances that a session holds weakly. When the program has dropped one, it gets a last comparison: it may have been
/// edited since the session stopped holding it.
/// </summary>
internal sealed class WeakInstances(IdentityMap map, ChangeScanner changes) : IDisposable
{
    private readonly List<CohortHandles> _cohorts = [];
    private Cohort? _filling;
    private int _collectionsSeen = GC.CollectionCount(0);

    // A cohort lives until it is retired, so a session that is never closed must still do that.
    ~WeakInstances() => map.Dispose();

    public bool IsSweepDue => GC.CollectionCount(0) != _collectionsSeen;

    /// <summary>Adds an instance to the cohort that <see cref="EndCohort"/> ends, and returns its short weak handle.</summary>
    public WeakGCHandle<IPersistent> Add(IPersistent instance, List<object> parts)
    {
        if (_filling is not { Slots.Count: < Cohort.Capacity })
        {
            _filling = new Cohort();
            _cohorts.Add(new CohortHandles(_filling));
        }

        var slot = new WeakSlot(instance);
        slot.Guard(parts);
        _filling.Slots.Add(slot);
        return slot.Handle;
    }

    public void EndCohort() => _filling = null;

    /// <summary>Takes each dropped instance out of the map, or makes it usable again.</summary>
    public void Sweep(bool mayRelease)
    {
        _collectionsSeen = GC.CollectionCount(0);

        // While these are held no handle is cleared, so the sweep sees all that one collection found unreachable.
        var all = _cohorts.ConvertAll(handles => handles.Cohort);
        var collected = _cohorts.FindAll(handles => handles.WasCollected).ConvertAll(handles => handles.Revive());
        var dropped = Revive(collected);
        if (mayRelease && dropped.Count > 0)
        {
            ReleaseUnlessEdited(dropped);
            Compact(collected);
        }

        GC.KeepAlive(all);
    }

    public void Dispose()
    {
        foreach (var handles in _cohorts)
        {
            foreach (ref var slot in CollectionsMarshal.AsSpan(handles.Cohort.Slots))
            {
                slot.Free();
            }

            handles.Retire();
        }

        _cohorts.Clear();
        GC.SuppressFinalize(this);
    }

    private static List<SlotPosition> Revive(List<Cohort> collected)
    {
        List<SlotPosition> dropped = [];
        foreach (var cohort in collected)
        {
            var slots = CollectionsMarshal.AsSpan(cohort.Slots);
            for (int i = 0; i < slots.Length; i++)
            {
                if (!slots[i].Handle.TryGetTarget(out _))
                {
                    slots[i].Handle.SetTarget(slots[i].Instance);
                    dropped.Add(new SlotPosition(cohort, i));
                }
            }
        }

        return dropped;
    }

    private void ReleaseUnlessEdited(List<SlotPosition> dropped)
    {
        List<IPersistent> staying = [];
        List<SlotPosition> unchanged = new(dropped.Count);
        using (changes.BeginPass())
        {
            foreach (var position in dropped)
            {
                if (MustStay(ref position.Slot))
                {
                    staying.Add(position.Slot.Instance);
                }
                else if (!position.Slot.IsFree)
                {
                    unchanged.Add(position);
                }
            }
        }

        foreach (var position in staying.Count == 0 ? unchanged : OutOfReach(unchanged, staying))
        {
            map.Release(position.Slot.Id, position.Slot.Handle);
            position.Slot.Free();
        }
    }

    /// <summary>
    /// An instance that stays may refer to any other, even through a transient member, which only the collector can tell. So
    /// the others wait until they are found dropped a second time. Even then, the stored references of those that stay count.
    /// </summary>
    private List<SlotPosition> OutOfReach(List<SlotPosition> unchanged, List<IPersistent> staying)
    {
        Dictionary<ObjId, SlotPosition> candidates = [];
        foreach (var position in unchanged)
        {
            if (!map.NoteDropped(position.Slot.Id) || !candidates.TryAdd(position.Slot.Id, position))
            {
                staying.Add(position.Slot.Instance);
            }
        }

        using var pass = changes.BeginPass();
        for (int i = 0; i < staying.Count && candidates.Count > 0; i++)
        {
            foreach (var target in changes.OwnTargetsOf(staying[i]))
            {
                if (candidates.Remove(target.State.Id))
                {
                    staying.Add(target);
                }
            }
        }

        return [.. candidates.Values];
    }

    private bool MustStay(ref WeakSlot slot)
    {
        if (changes.HasEdits(slot.Instance))
        {
            bool isHeld = map.TryHold(slot.Id, slot.Handle, slot.Instance);
            slot.Free();
            return isHeld;
        }

        if (slot.Guards(changes.Parts))
        {
            return false;
        }

        // A part has been replaced by an equal one, which the program may still hold and edit.
        slot.Guard(changes.Parts);
        return true;
    }

    /// <summary>Moves the remaining slots into the oldest cohorts, which the collector visits least often.</summary>
    private void Compact(List<Cohort> collected)
    {
        Cohort? target = null;
        foreach (var cohort in collected)
        {
            cohort.Slots.RemoveAll(slot => slot.IsFree);
            if (target?.Slots.Count + cohort.Slots.Count <= Cohort.Capacity)
            {
                target!.Slots.AddRange(cohort.Slots);
                cohort.Slots.Clear();
            }
            else if (cohort.Slots.Count > 0)
            {
                target = cohort;
            }
        }

        var empty = _cohorts.FindAll(handles => handles.Cohort.Slots.Count == 0);
        _cohorts.RemoveAll(handles => handles.Cohort.Slots.Count == 0);
        empty.ForEach(handles => handles.Retire());
    }

    private readonly record struct SlotPosition(Cohort Cohort, int Index)
    {
        public ref WeakSlot Slot => ref CollectionsMarshal.AsSpan(Cohort.Slots)[Index];
    }

    /// <summary>The long handle always finds the cohort. The short one tells whether a collection has visited it.</summary>
    private readonly struct CohortHandles(Cohort cohort)
    {
        private readonly WeakGCHandle<Cohort> _long = new(cohort, trackResurrection: true);
        private readonly WeakGCHandle<Cohort> _short = new(cohort);

        public Cohort Cohort => _long.TryGetTarget(out var target)
            ? target
            : throw new InvalidOperationException("The runtime freed a cohort that was registered for finalization.");

        public bool WasCollected => !_short.TryGetTarget(out _);

        public Cohort Revive()
        {
            var target = Cohort;
            _short.SetTarget(target);
            return target;
        }

        public void Retire()
        {
            Cohort.Retire();
            _long.Dispose();
            _short.Dispose();
        }
    }
}
