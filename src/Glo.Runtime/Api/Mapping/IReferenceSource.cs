namespace Glo.Api;

/// <summary>Gives an object that is being read the instances that it refers to.</summary>
internal interface IReferenceSource
{
    /// <summary>The instance for an id. Its members may not have been read yet.</summary>
    object Resolve(ObjId id);

    /// <summary>A <see cref="LazyLink"/> to the object, or the object itself.</summary>
    object ResolveLazy(ObjId id);

    LazyEntries ResolveCollection(LazyMember member);

    Blob ResolveBlob(ObjId owner, BlobRef stored);

    /// <summary>Rehashes a collection once every resolved instance has its members, which hash codes may depend on.</summary>
    void FillLast(HashedEntries entries);
}
