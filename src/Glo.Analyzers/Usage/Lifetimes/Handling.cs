namespace Glo.Analyzers.Usage.Lifetimes;

/// <summary>What a method does, on any of its paths, with a transaction or a lock.</summary>
[Flags]
internal enum Handling
{
    Ignored = 0,
    Disposed = 1,

    /// <summary>Committed, or rolled back on purpose.</summary>
    Ended = 2,

    /// <summary>Handed to other code, which may do anything with it.</summary>
    Escaped = Disposed | Ended,
}
