namespace Glo.Common;

/// <summary>One lazy collection of one object.</summary>
/// <param name="Owner">The object.</param>
/// <param name="Ordinal">The member's position among the lazy collections of the object's class.</param>
/// <param name="Stamp">The owner's version when this collection was assigned, which tells it from an earlier one.</param>
internal readonly record struct LazyMember(ObjId Owner, int Ordinal, long Stamp = 0)
{
    public bool IsAt(ObjId owner, int ordinal) => Owner == owner && Ordinal == ordinal;
}
