namespace Glo;

/// <summary>An object cannot be deleted, because others refer to it.</summary>
public sealed class ReferencedObjectException : GloException
{
    internal ReferencedObjectException(string message, ObjId objId, ObjId referrer)
        : base(message)
    {
        ObjId = objId;
        Referrer = referrer;
    }

    /// <summary>The object that was to be deleted.</summary>
    public ObjId ObjId { get; }

    /// <summary>The first object that refers to it.</summary>
    public ObjId Referrer { get; }
}
