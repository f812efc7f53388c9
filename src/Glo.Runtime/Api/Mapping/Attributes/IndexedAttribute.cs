namespace Glo;

/// <summary>Indexes member <c>X</c> as <c>All&lt;T&gt;().ByX</c>. A collection is indexed by each of its elements.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class IndexedAttribute : Attribute
{
    /// <summary>Whether two objects of the class or its subclasses may not share a key. Nulls never collide.</summary>
    public bool Unique { get; set; }

    /// <summary>Whether text is compared as by <see cref="StringComparer.OrdinalIgnoreCase"/>.</summary>
    public bool IgnoreCase { get; set; }
}
