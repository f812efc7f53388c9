namespace Glo;

/// <summary>Says what happens to the member's owner when an object that the member refers to is deleted.</summary>
/// <param name="rule">What happens.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class OnDeleteAttribute(DeleteRule rule) : Attribute
{
    /// <summary>What happens.</summary>
    public DeleteRule Rule { get; } = rule;
}
