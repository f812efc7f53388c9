using System.ComponentModel;

namespace Glo.Infrastructure;

/// <summary>Carries a persistent class or embedded type for the schemas of other assemblies. Unused at run time.</summary>
/// <param name="id">The type's full name and assembly.</param>
/// <param name="storedName">Its name in a schema.</param>
/// <param name="sections">The .ini sections of its members and indexes.</param>
/// <param name="uses">The ids of the stored types that it needs.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class StoredTypeAttribute(string id, string storedName, string sections, string[] uses) : Attribute
{
    /// <summary>The type's full name and assembly.</summary>
    public string Id { get; } = id;

    /// <summary>Its name in a schema.</summary>
    public string StoredName { get; } = storedName;

    /// <summary>The .ini sections of its members and indexes.</summary>
    public string Sections { get; } = sections;

    /// <summary>The ids of the stored types that it needs.</summary>
    public IReadOnlyList<string> Uses { get; } = uses;

    /// <summary>The schema of a persistent class, or null for an embedded type.</summary>
    public string? Schema { get; set; }

    /// <summary>The class id that it asks for, or 0.</summary>
    public int ClassId { get; set; }

    /// <summary>The stored name of its base.</summary>
    public string? BaseName { get; set; }

    /// <summary>Whether it is abstract.</summary>
    public bool IsAbstract { get; set; }

    /// <summary>Its doc comment.</summary>
    public string? Description { get; set; }
}
