namespace Glo;

/// <summary>A call needs an object that is no longer in the database.</summary>
public sealed class ObjectDeletedException : GloException
{
    internal ObjectDeletedException(string message, ObjId objId)
        : base(message) => ObjId = objId;

    /// <summary>The object that is gone.</summary>
    public ObjId ObjId { get; }
}
