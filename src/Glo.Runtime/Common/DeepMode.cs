namespace Glo;

/// <summary>How far a call reaches from the object that it is given. Each mode includes the one before it.</summary>
public enum DeepMode
{
    /// <summary>The object alone.</summary>
    Flat,

    /// <summary>The object and its <see cref="DependentAttribute">dependent</see> objects, transitively.</summary>
    Shallow,

    /// <summary>Also everything reached through plain references.</summary>
    NoOnDemand,

    /// <summary>Also everything reached through lazy references.</summary>
    Deep,
}
