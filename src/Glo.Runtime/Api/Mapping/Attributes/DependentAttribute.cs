namespace Glo;

/// <summary>
/// Makes the objects that a member refers to parts of their owner. They are stored and deleted with it, and deleted at
/// the commit in which it lets go of them, unless another owner adopts them.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class DependentAttribute : Attribute;
