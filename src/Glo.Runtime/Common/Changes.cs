namespace Glo;

/// <summary>What a watch reports.</summary>
public enum ChangeKind
{
    /// <summary>An object is new, or has entered what is watched. A lock was taken. A session was opened.</summary>
    Added,

    /// <summary>An object was changed, and was and is within what is watched.</summary>
    Changed,

    /// <summary>An object has left what is watched, but still exists. A lock was freed. A session was closed.</summary>
    Removed,

    /// <summary>An object was deleted.</summary>
    Deleted,

    /// <summary>The watcher fell too far behind, and changes were dropped. Read what is watched again.</summary>
    Reload,
}

/// <summary>A committed change to a watched object.</summary>
public sealed record ObjChange
{
    internal ObjChange(ChangeKind kind, ObjId objId) => (Kind, ObjId) = (kind, objId);

    /// <summary>What happened.</summary>
    public ChangeKind Kind { get; }

    /// <summary>The object, or the empty id for <see cref="ChangeKind.Reload"/>.</summary>
    public ObjId ObjId { get; }

    internal static ObjChange Reload { get; } = new(ChangeKind.Reload, default);
}

/// <summary>An explicit lock on an object was taken or freed.</summary>
public sealed record LockChange
{
    internal LockChange(ChangeKind kind, LockInfo? info) => (Kind, Lock) = (kind, info);

    /// <summary>What happened.</summary>
    public ChangeKind Kind { get; }

    /// <summary>The lock, or null for <see cref="ChangeKind.Reload"/>.</summary>
    public LockInfo? Lock { get; }

    internal static LockChange Reload { get; } = new(ChangeKind.Reload, null);
}

/// <summary>A session was opened or closed.</summary>
public sealed record SessionChange
{
    internal SessionChange(ChangeKind kind, string? session) => (Kind, Session) = (kind, session);

    /// <summary>What happened.</summary>
    public ChangeKind Kind { get; }

    /// <summary>Its <see cref="GloSession.Name"/>, or null for <see cref="ChangeKind.Reload"/>.</summary>
    public string? Session { get; }

    internal static SessionChange Reload { get; } = new(ChangeKind.Reload, null);
}
