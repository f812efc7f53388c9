namespace Glo;

/// <summary>The rules that a <see cref="CursorList{T}"/> keeps for its elements.</summary>
[Flags]
public enum CursorListModes
{
    /// <summary>The list allows equal elements and disposes none.</summary>
    None = 0,

    /// <summary>The list refuses an element that equals one it holds.</summary>
    Unique = 1,

    /// <summary>The list disposes the <see cref="IDisposable"/> elements that it removes, replaces or clears.</summary>
    Owning = 2,
}
