using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>An entry of a lazy collection: an instance, or the id of an object that has not been loaded through it.</summary>
internal readonly struct LazySlot
{
    private readonly ObjId _id;

    public LazySlot(ObjId id) => _id = id;

    public LazySlot(object target) => Target = target;

    public object? Target { get; }

    public ObjId Id => Target is IPersistent target ? target.State.Id : _id;

    /// <summary>Whether both are the same instance, or instances of the same stored object.</summary>
    public bool IsSameAs(LazySlot other) =>
        (Target is not null && ReferenceEquals(Target, other.Target)) || (!other.Id.IsEmpty && Id == other.Id);
}
