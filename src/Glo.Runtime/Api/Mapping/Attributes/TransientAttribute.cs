namespace Glo;

/// <summary>Keeps a member out of the database. In a loaded object it has its initializer's value.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class TransientAttribute : Attribute;
