namespace Glo;

/// <summary>Something that a session may want to do with an object.</summary>
public enum Access
{
    /// <summary>Load it.</summary>
    Read,

    /// <summary>Store a change to it.</summary>
    Write,

    /// <summary>Delete it, with its dependents.</summary>
    Delete,
}
