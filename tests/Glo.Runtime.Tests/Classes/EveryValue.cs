using System.Numerics;

namespace Glo.Tests;

/// <summary>One value of each storable type.</summary>
internal static class EveryValue
{
    public static Scalars Scalars() => new(
        true, 'é', sbyte.MinValue, 255, short.MinValue, 65_535, int.MinValue, uint.MaxValue, long.MinValue, ulong.MaxValue, -5, 5,
        Int128.MinValue, UInt128.MaxValue, -BigInteger.Pow(10, 50), (Half)0.5, float.Epsilon, -1e300, 1.50m, "a\0ü😀\uD800",
        new Guid("01234567-89ab-cdef-0123-456789abcdef"), new DateTime(2026, 1, 2, 3, 4, 5, DateTimeKind.Utc),
        new DateTimeOffset(2026, 1, 2, 3, 4, 5, TimeSpan.FromMinutes(-330)), new DateOnly(1999, 12, 31), new TimeOnly(23, 59, 59),
        TimeSpan.FromTicks(-7), [0, 255], new ObjId(3, 17), Colour.Green, Wide.Top, 4, null, 7);

    public static Containers Containers() => new()
    {
        Array = [int.MinValue, 0],
        Jagged = [["a", null], [], null!],
        Grid = new[,] { { 1, 2, 3 }, { 4, 5, double.NaN } },
        List = [1.50m, null],
        Set = new HashSet<string>(StringComparer.OrdinalIgnoreCase) { "b", "A" },
        Nested = new(StringComparer.Ordinal) { ["k"] = [new() { [new Point(1, -1)] = [Colour.Green], [default] = [] }, null!] },
        Sequence = new HashSet<int> { 3, 1 },
        ReadOnly = ["x", "y"],
        SetInterface = new HashSet<Guid> { Guid.AllBitsSet },
        MapInterface = new Dictionary<int, byte[]?> { [1] = [2], [3] = null },
        Corner = new Point(4, 5),
        Outline = new Outline { Title = "root", Children = { new Outline { Title = "leaf" } } },
        Links = [new Uri("https://example.org/a b"), null],
        Last = 7,
    };
}
