namespace Glo;

/// <summary>Makes a partial class, record or struct storable as a value inside its owner. It has no identity.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, Inherited = false)]
public sealed class EmbeddedAttribute : Attribute
{
    /// <summary>The type's name in the schema. The default is its name without namespace or outer types.</summary>
    public string? Name { get; set; }
}
