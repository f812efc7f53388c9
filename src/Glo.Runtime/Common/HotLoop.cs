using System.Runtime.CompilerServices;

namespace Glo.Common;

internal static class HotLoop
{
    /// <summary>
    /// For a loop over the rows of a batch. It is optimized at its first call, since the JIT takes seconds to come back to it
    /// and it runs several times slower until then. In a method of its own, its variables stay in registers.
    /// </summary>
    public const MethodImplOptions Options = MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization;
}
