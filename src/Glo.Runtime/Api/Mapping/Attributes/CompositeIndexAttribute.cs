namespace Glo;

/// <summary>Indexes up to four members together, as <c>All&lt;T&gt;().By</c> followed by the index's name.</summary>
/// <param name="name">The index's name.</param>
/// <param name="members">Member names, or paths into embedded values such as <c>"Address.City"</c>.</param>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true, Inherited = false)]
public sealed class CompositeIndexAttribute(string name, params string[] members) : Attribute
{
    /// <summary>The index's name.</summary>
    public string Name { get; } = name;

    /// <summary>The parts of the key, most significant first.</summary>
    public IReadOnlyList<string> Members { get; } = members;

    /// <summary>Whether two objects may not share a key. A key with a null part never collides.</summary>
    public bool Unique { get; set; }

    /// <summary>Whether text is compared as by <see cref="StringComparer.OrdinalIgnoreCase"/>.</summary>
    public bool IgnoreCase { get; set; }
}
