namespace Glo.Common;

/// <summary>The limits that the manual states.</summary>
internal static class Limits
{
    public const int ObjectBytes = 128 * 1024 * 1024;

    /// <summary>Embedded values are read and written by recursion, so their depth must fit any thread's stack.</summary>
    public const int EmbeddedDepth = 256;

    public const int OqlLength = 64 * 1024;

    /// <summary>How deep OQL may nest, and how long its paths may be.</summary>
    public const int QueryDepth = 64;

    /// <summary>C# nests a chain of operators one within the next, so a lambda needs more depth than OQL.</summary>
    public const int LambdaDepth = 500;

    /// <summary>How many operators, members and values a query may compute with.</summary>
    public const int QueryTerms = 20_000;

    /// <summary>How many characters a query may lengthen a text to.</summary>
    public const int ComputedText = 1024 * 1024;

    public const int ProductBits = 64 * 1024;

    /// <summary>What one sort or grouping keeps in memory before it spills, in bytes.</summary>
    public const int QueryMemory = 64 * 1024 * 1024;
}
