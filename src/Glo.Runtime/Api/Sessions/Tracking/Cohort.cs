using System.Runtime;
using System.Runtime.InteropServices;
using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>
/// Instances that the collector may find unreachable but cannot free. Nothing refers to a cohort, so a collection clears the
/// short weak handles of those of its instances that the program has dropped. Its finalizer then keeps them all in memory.
/// </summary>
internal sealed class Cohort
{
    public const int Capacity = 1024;

    private volatile bool _isRetired;

    ~Cohort()
    {
        if (!_isRetired)
        {
            GC.ReRegisterForFinalize(this);
        }
    }

    public List<WeakSlot> Slots { get; } = new(Capacity);

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Usage", "CA1816", Justification = "This is what ends its life.")]
    public void Retire()
    {
        _isRetired = true;
        GC.SuppressFinalize(this);
        Slots.Clear();
    }
}

/// <summary>An instance in a cohort, with the handles that tell whether the program can still edit it.</summary>
internal struct WeakSlot(IPersistent instance)
{
    /// <summary>Keeps the instance reachable while the program holds one of its lists or other mutable parts.</summary>
    private DependentHandle[]? _parts;

    public IPersistent Instance { get; } = instance;

    public ObjId Id { get; } = instance.State.Id;

    public WeakGCHandle<IPersistent> Handle { get; private set; } = new(instance);

    public readonly bool IsFree => !Handle.IsAllocated;

    public readonly bool Guards(List<object> parts)
    {
        if (parts.Count != (_parts?.Length ?? 0))
        {
            return false;
        }

        for (int i = 0; i < parts.Count; i++)
        {
            if (!ReferenceEquals(_parts![i].Target, parts[i]))
            {
                return false;
            }
        }

        return true;
    }

    public void Guard(List<object> parts)
    {
        FreeParts();
        _parts = parts.Count == 0 ? null : new DependentHandle[parts.Count];
        for (int i = 0; i < parts.Count; i++)
        {
            _parts![i] = new DependentHandle(parts[i], Instance);
        }
    }

    public void Free()
    {
        FreeParts();
        Handle.Dispose();
        Handle = default;
    }

    private void FreeParts()
    {
        foreach (ref var part in _parts.AsSpan())
        {
            part.Dispose();
        }

        _parts = null;
    }
}
