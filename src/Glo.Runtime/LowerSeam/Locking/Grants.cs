using System.Runtime.InteropServices;

namespace Glo.LowerSeam;

/// <summary>One lock that one session holds on one object.</summary>
internal sealed class Grant(Locker holder, LockRequest request, bool isExplicit, Grant? next)
{
    /// <summary>The next lock on the same object.</summary>
    public Grant? Next = next;

    public Locker Holder => holder;

    public LockRequest Request => request;

    public bool IsExplicit => isExplicit;

    public bool Satisfies(Locker session, LockMode mode) => holder == session && !isExplicit && request.Mode >= mode;

    public LockInfo ToInfo() => new(request.Id, request.Mode, holder.Options.Name, isExplicit);
}

/// <summary>Who holds which object. The <see cref="LockTable"/> guards it.</summary>
internal sealed class Grants
{
    private const int RetainedCapacity = 64 * 1024;

    private readonly Dictionary<ObjId, Grant> _byObject = [];
    private volatile int _exclusiveCount;

    /// <summary>Any thread may read this, so that reads skip the table's lock while no lock is exclusive.</summary>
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

    public bool IsFree(LockRequest request, Locker session)
    {
        _byObject.TryGetValue(request.Id, out var grant);
        while (grant is not null && (grant.Holder == session || !grant.Request.Mode.ConflictsWith(request.Mode)))
        {
            grant = grant.Next;
        }

        return grant is null;
    }

    /// <summary>Adds a lock to a session's transaction, unless the transaction has one that is at least as strong.</summary>
    public void Add(Locker holder, LockRequest request)
    {
        ref var first = ref CollectionsMarshal.GetValueRefOrAddDefault(_byObject, request.Id, out _);
        for (var grant = first; grant is not null; grant = grant.Next)
        {
            if (grant.Satisfies(holder, request.Mode))
            {
                return;
            }
        }

        first = new Grant(holder, request, isExplicit: false, first);
        holder.Locks.Add(first);
    }

    /// <summary>Whether a request would add a lock to a session's transaction.</summary>
    public bool IsNew(Locker holder, LockRequest request) => !On(request.Id).Any(grant => grant.Satisfies(holder, request.Mode));

    public void Add(HeldLock group, ObjId id)
    {
        var grant = new Grant(group.Session, new LockRequest(id, group.Mode), isExplicit: true, _byObject.GetValueOrDefault(id));
        group.Grants[id] = _byObject[id] = grant;
        CountAndAnnounce(ChangeKind.Added, grant);
    }

    public void Remove(Grant grant)
    {
        _byObject.Remove(grant.Request.Id, out var first);
        ref var link = ref first;
        while (link != grant)
        {
            link = ref link!.Next;
        }

        link = grant.Next;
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
            CountAndAnnounce(ChangeKind.Removed, grant);
        }
    }

    private void CountAndAnnounce(ChangeKind kind, Grant grant)
    {
        int change = kind == ChangeKind.Added ? 1 : -1;
        grant.Holder.ExplicitCount += change;
        if (grant.Request.Mode == LockMode.Exclusive)
        {
            _exclusiveCount += change;
        }

        foreach (var observer in Observers.All)
        {
            observer(new LockChange(kind, grant.ToInfo()));
        }
    }
}
