using System.Runtime.CompilerServices;

namespace Glo.Model;

/// <summary>The default order of a column's values.</summary>
internal static class Ordering
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Compare<T>(T left, T right) => TryRank(ref left, out long first) && TryRank(ref right, out long second)
        ? (first > second ? 1 : 0) - (first < second ? 1 : 0)
        : Comparer<T>.Default.Compare(left, right);

    /// <summary>
    /// Copies the rows whose values stand in a wanted order to a bound, without a branch that depends on that. Returns their
    /// number, or -1 if a value does not compare as an integer.
    /// </summary>
    /// <param name="values">The value of each row.</param>
    /// <param name="bound">What they are compared with.</param>
    /// <param name="wanted">The sum of 1 for less, 2 for equal and 4 for greater.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="passed">Has room for all rows.</param>
    [MethodImpl(HotLoop.Options)]
    public static int TrySelect<T>(Span<T> values, T bound, int wanted, ReadOnlySpan<int> rows, Span<int> passed)
    {
        if (!TryRank(ref bound, out long limit))
        {
            return -1;
        }

        int count = 0;
        rows = rows[..values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            if (!TryRank(ref values[i], out long rank))
            {
                return -1;
            }

            passed[count] = rows[i];
            count += (wanted >> ((rank >= limit ? 1 : 0) + (rank > limit ? 1 : 0))) & 1;
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryRank<T>(ref T value, out long rank)
    {
        if (typeof(T) == typeof(decimal))
        {
            var bits = Unsafe.As<T, DecimalBits>(ref value);
            rank = bits.Units;
            return bits.IsSmall;
        }

        rank = typeof(T) == typeof(int) ? (int)(object)value!
            : typeof(T) == typeof(long) ? (long)(object)value!
            : typeof(T) == typeof(DateTime) ? ((DateTime)(object)value!).Ticks
            : 0;
        return typeof(T) == typeof(int) || typeof(T) == typeof(long) || typeof(T) == typeof(DateTime);
    }
}
