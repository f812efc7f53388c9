namespace Glo;

/// <summary>Makes the instances of a partial class or record class storable, each with an <see cref="ObjId"/>.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class PersistentAttribute : Attribute
{
    /// <summary>The name by which databases know the class. The default is its name without namespace or outer types.</summary>
    public string? Name { get; set; }

    /// <summary>The schema that the class belongs to. The default is the assembly's.</summary>
    public string? Schema { get; set; }

    /// <summary>The id, from 1 to 65,535, that a new database gives the class. By default the compiler picks one.</summary>
    public int ClassId { get; set; }
}
