namespace Glo;

/// <summary>One lock that one session holds on one object.</summary>
public sealed record LockInfo
{
    internal LockInfo(ObjId objId, LockMode mode, string session, bool isExplicit) =>
        (ObjId, Mode, Session, IsExplicit) = (objId, mode, session, isExplicit);

    /// <summary>The object.</summary>
    public ObjId ObjId { get; }

    /// <summary>The lock's mode.</summary>
    public LockMode Mode { get; }

    /// <summary>The holder's <see cref="GloSession.Name"/>.</summary>
    public string Session { get; }

    /// <summary>Whether the holder asked for it. Otherwise a store or delete holds it until its transaction ends.</summary>
    public bool IsExplicit { get; }
}
