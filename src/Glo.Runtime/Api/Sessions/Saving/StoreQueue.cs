using System.Runtime.InteropServices;
using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>An instance that a store has reached.</summary>
/// <param name="Instance">The instance.</param>
/// <param name="IsCovered">Whether it lies within the depth. One that does not is only here because it is new.</param>
/// <param name="IsRoot">Whether the user passed it.</param>
/// <param name="IsFreshId">Whether it got its id during this store.</param>
internal readonly record struct Reached(IPersistent Instance, bool IsCovered, bool IsRoot, bool IsFreshId);

/// <summary>The instances that a store has yet to write, each once. Those within the depth come first.</summary>
internal sealed class StoreQueue
{
    private const int RetainedCapacity = 1024;

    private readonly Queue<Reached> _covered = [], _onlyNew = [];

    /// <summary>By id, because hashing an instance by reference first has to give it a hash code.</summary>
    private readonly Dictionary<ObjId, Reached> _seen = [];

    private HashSet<object>? _secondInstances;

    /// <summary>Whether two instances of one object were reached.</summary>
    public bool HasSecondInstances => _secondInstances is not null;

    public bool IsCovered(IPersistent instance) =>
        _seen.TryGetValue(instance.State.Id, out var seen) && ReferenceEquals(seen.Instance, instance)
            ? seen.IsCovered
            : _secondInstances?.Contains(instance) == true;

    public void MakeRoomFor(int count)
    {
        _covered.EnsureCapacity(count);
        _seen.EnsureCapacity(count);
    }

    public void Add(ObjId id, Reached reached)
    {
        ref var seen = ref CollectionsMarshal.GetValueRefOrAddDefault(_seen, id, out bool exists);
        if (exists && !ReferenceEquals(seen.Instance, reached.Instance))
        {
            if ((_secondInstances ??= new(ReferenceEqualityComparer.Instance)).Add(reached.Instance))
            {
                _covered.Enqueue(reached);
            }
        }
        else if (!exists || (reached.IsCovered && !seen.IsCovered))
        {
            seen = reached with { IsFreshId = reached.IsFreshId || seen.IsFreshId };
            (reached.IsCovered ? _covered : _onlyNew).Enqueue(seen);
        }
    }

    public bool TryTakeCovered(out Reached reached) => _covered.TryDequeue(out reached);

    public bool TryTakeAny(out Reached reached)
    {
        while (_covered.Count == 0 && _onlyNew.TryDequeue(out reached))
        {
            if (!IsCovered(reached.Instance))
            {
                return true;
            }
        }

        return TryTakeCovered(out reached);
    }

    public void Clear()
    {
        _covered.Clear();
        _onlyNew.Clear();
        _seen.Clear();
        _secondInstances = null;
        if (_seen.Capacity > RetainedCapacity)
        {
            _covered.TrimExcess();
            _onlyNew.TrimExcess();
            _seen.TrimExcess();
        }
    }
}
