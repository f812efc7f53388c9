using System.Runtime.InteropServices;
using Glo.Infrastructure;

namespace Glo.Sessions;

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

    /// <summary>
    /// An instance that stays may refer to any of the others, even through a transient member. So if one stays they all do,
    /// and the next collection tells which of them are still unreachable.
    /// </summary>
    private void ReleaseUnlessEdited(List<SlotPosition> dropped)
    {
        bool anyStays = false;
        using (changes.BeginPass())
        {
            foreach (var position in dropped)
            {
                anyStays |= MustStay(ref position.Slot);
            }
        }

        if (anyStays)
        {
            return;
        }

        foreach (var position in dropped)
        {
            ref var slot = ref position.Slot;
            if (!slot.IsFree)
            {
                map.Release(slot.Id, slot.Handle);
                slot.Free();
            }
        }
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

        // It has been given another list, say, and the program may hold that.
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
