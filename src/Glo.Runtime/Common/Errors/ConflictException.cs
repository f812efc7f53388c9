namespace Glo;

/// <summary>An object was changed in the database after this instance of it was read.</summary>
public sealed class ConflictException : GloException
{
    internal ConflictException(string message, ObjId objId)
        : base(message) => ObjId = objId;

    /// <summary>The object that changed.</summary>
    public ObjId ObjId { get; }
}
