using System.Runtime.CompilerServices;

namespace Glo.Model;

/// <summary>The default order of a column's values.</summary>
internal static class Ordering
{
    private static ReadOnlySpan<ulong> PowersOfTen => [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Compare<T>(T left, T right) => typeof(T) == typeof(decimal)
        ? Compare((decimal)(object)left!, (decimal)(object)right!)
        : Comparer<T>.Default.Compare(left, right);

    /// <summary>Amounts of money are compared as integers, without a branch on their scales or their order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Compare(decimal left, decimal right)
    {
        // The first four bytes of a decimal hold its sign and scale, the next four its high digits, the last eight its low ones.
        const ulong SmallScales = 7 << 16;
        var (first, second) = (Unsafe.BitCast<decimal, Halves>(left), Unsafe.BitCast<decimal, Halves>(right));
        if (!BitConverter.IsLittleEndian || (((first.Head | second.Head) & ~SmallScales) | ((first.Low | second.Low) >> 38)) != 0)
        {
            return decimal.Compare(left, right);
        }

        ulong a = first.Low * PowersOfTen[(int)(second.Head >> 16) & 7];
        ulong b = second.Low * PowersOfTen[(int)(first.Head >> 16) & 7];
        return (a > b ? 1 : 0) - (a < b ? 1 : 0);
    }

    private readonly record struct Halves(ulong Head, ulong Low);
}
