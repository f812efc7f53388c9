using System.ComponentModel;

namespace Glo.Infrastructure;

/// <summary>Tells the compilation of other assemblies about a stored member, which may be private. Unused at run time.</summary>
/// <param name="name">The member's name in C#.</param>
/// <param name="storedName">Its name in the schema.</param>
/// <param name="keyType">What it gives an index, if anything.</param>
/// <param name="traits">What else an index needs to know, as the generator writes it.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true, Inherited = false)]
public sealed class StoredMemberAttribute(string name, string storedName, Type? keyType, string traits) : Attribute
{
    /// <summary>The member's name in C#.</summary>
    public string Name { get; } = name;

    /// <summary>Its name in the schema.</summary>
    public string StoredName { get; } = storedName;

    /// <summary>What it gives an index, if anything.</summary>
    public Type? KeyType { get; } = keyType;

    /// <summary>What else an index needs to know.</summary>
    public string Traits { get; } = traits;
}
