using System.Runtime.InteropServices;
using Glo.Common;

namespace Glo.LowerSeam;

/// <summary>One lock that one session holds on one object.</summary>
internal sealed class Grant(Locker holder, LockRequest request, bool isExplicit, Grant? next)
{
    public Locker Holder => holder;

    public LockRequest Request => request;

    public bool IsExplicit => isExplicit;

    /// <summary>The next lock on the same object.</summary>
    public Grant? Next { get; set; } = next;

    public LockInfo ToInfo() => new(request.Id, request.Mode, holder.Options.Name, isExplicit);
}

/// <summary>Who holds which object. The <see cref="LockTable"/> guards it.</summary>
internal sealed class Grants
{
    private const int RetainedCapacity = 64 * 1024;

    private readonly Dictionary<ObjId, Grant> _byObject = [];
    private volatile int _exclusiveCount;

    /// <summary>Any thread may ask, so that reads need not take the table's lock while nobody denies any.</summary>
    public bool HasExclusive => _exclusiveCount > 0;

    public Observers<Action<LockChange>> Observers { get; } = new();

    public IEnumerable<Grant> All => _byObject.Keys.SelectMany(On);

    public IEnumerable<Grant> On(ObjId id)
    {
        for (var grant = _byObject.GetValueOrDefault(id); grant is not null; grant = grant.Next)
        {
            yield return grant;
        }
    }

    public bool IsFree(LockRequest request, Locker asker)
    {
        _byObject.TryGetValue(request.Id, out var grant);
        while (grant is not null && (grant.Holder == asker || !grant.Request.Mode.ConflictsWith(request.Mode)))
        {
            grant = grant.Next;
        }

        return grant is null;
    }

    /// <summary>
    /// Adds a lock to a session's transaction, unless that has one which is as strong, and so will be freed no sooner.
    /// </summary>
    public void Add(Locker holder, LockRequest request)
    {
        ref var first = ref CollectionsMarshal.GetValueRefOrAddDefault(_byObject, request.Id, out _);
        for (var grant = first; grant is not null; grant = grant.Next)
        {
            if (grant.Holder == holder && !grant.IsExplicit && grant.Request.Mode >= request.Mode)
            {
                return;
            }
        }

        holder.Locks.Add(first = new Grant(holder, request, isExplicit: false, first));
    }

    /// <summary>Whether a session's transaction has no lock that would make a request needless.</summary>
    public bool IsNew(Locker holder, LockRequest request) =>
        !On(request.Id).Any(grant => grant.Holder == holder && !grant.IsExplicit && grant.Request.Mode >= request.Mode);

    public void Add(HeldLock group, ObjId id)
    {
        var grant = new Grant(group.Session, new LockRequest(id, group.Mode), isExplicit: true, _byObject.GetValueOrDefault(id));
        group.Grants[id] = _byObject[id] = grant;
        Announce(ChangeKind.Added, grant);
    }

    public void Remove(Grant grant)
    {
        _byObject.Remove(grant.Request.Id, out var first);
        if (first == grant)
        {
            first = grant.Next;
        }
        else
        {
            var before = first!;
            while (before.Next != grant)
            {
                before = before.Next!;
            }

            before.Next = grant.Next;
        }

        if (first is not null)
        {
            _byObject[grant.Request.Id] = first;
        }
        else if (_byObject.Count == 0 && _byObject.Capacity > RetainedCapacity)
        {
            _byObject.TrimExcess();
        }

        if (grant.IsExplicit)
        {
            Announce(ChangeKind.Removed, grant);
        }
    }

    private void Announce(ChangeKind kind, Grant grant)
    {
        grant.Holder.ExplicitCount += kind == ChangeKind.Added ? 1 : -1;
        _exclusiveCount += grant.Request.Mode != LockMode.Exclusive ? 0 : kind == ChangeKind.Added ? 1 : -1;
        foreach (var observer in Observers.All)
        {
            observer(new LockChange(kind, grant.ToInfo()));
        }
    }
}
