namespace Glo;

/// <summary>Says that a type, a member or an enum value had another name, so that what was stored under it is kept.</summary>
/// <param name="name">The earlier stored name.</param>
[AttributeUsage(
    AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Property | AttributeTargets.Field
    | AttributeTargets.Parameter,
    AllowMultiple = true,
    Inherited = false)]
public sealed class FormerNameAttribute(string name) : Attribute
{
    /// <summary>The earlier stored name.</summary>
    public string Name { get; } = name;
}
