namespace Glo;

/// <summary>Another session holds an object for longer than the lock timeout, or waiting for it would be a deadlock.</summary>
public sealed class LockException : GloException
{
    internal LockException(string message, ObjId objId, bool isDeadlock)
        : base(message)
    {
        ObjId = objId;
        IsDeadlock = isDeadlock;
    }

    /// <summary>The object that could not be had.</summary>
    public ObjId ObjId { get; }

    /// <summary>Whether the holder was waiting, directly or not, for this session.</summary>
    public bool IsDeadlock { get; }
}
