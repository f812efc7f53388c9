namespace Glo;

/// <summary>What happens to an object when another that it refers to is deleted.</summary>
public enum DeleteRule
{
    /// <summary>The delete throws <see cref="ReferencedObjectException"/>. This is the default.</summary>
    Restrict,

    /// <summary>The reference becomes null. A collection drops the entry.</summary>
    SetNull,

    /// <summary>The referring object is deleted too.</summary>
    Cascade,
}
