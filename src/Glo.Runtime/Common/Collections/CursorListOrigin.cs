namespace Glo;

/// <summary>The element of a <see cref="CursorList{T}"/> from which an operation counts.</summary>
public enum CursorListOrigin
{
    /// <summary>The first element.</summary>
    First,

    /// <summary>The last element.</summary>
    Last,

    /// <summary>The current element.</summary>
    Current,
}
