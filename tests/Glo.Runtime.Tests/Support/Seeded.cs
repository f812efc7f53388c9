using CsCheck;

namespace Glo.Tests;

internal static class Seeded
{
    /// <summary>The same values on every run.</summary>
    public static List<T> Take<T>(this Gen<T> generator, int count, ulong seed = 1)
    {
        var random = new PCG(1, seed);
        return [.. Enumerable.Range(0, count).Select(step => generator.Generate(random, null, out _))];
    }
}
