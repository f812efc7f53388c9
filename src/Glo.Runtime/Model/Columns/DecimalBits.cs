using System.Runtime.CompilerServices;

namespace Glo.Model;

/// <summary>A decimal as it lies in little-endian memory, so that money can be built and compared as integers.</summary>
/// <param name="Head">The scale, the sign and the high digits.</param>
/// <param name="Low">The low digits.</param>
internal readonly record struct DecimalBits(ulong Head, ulong Low)
{
    private const int ScaleShift = 16, MaxSmallScale = 7, SmallBits = 38;

    private static ReadOnlySpan<ulong> Factors => [10_000_000, 1_000_000, 100_000, 10_000, 1_000, 100, 10, 1];

    /// <summary>Whether it is positive or zero, and has few enough digits for <see cref="Units"/>.</summary>
    public bool IsSmall
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => BitConverter.IsLittleEndian && ((Head & ~((ulong)MaxSmallScale << ScaleShift)) | (Low >> SmallBits)) == 0;
    }

    /// <summary>A small value in ten millionths.</summary>
    public long Units
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (long)(Low * Factors[(int)(Head >> ScaleShift) & MaxSmallScale]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DecimalBits Positive(uint digits, uint scale) => new((ulong)scale << ScaleShift, digits);
}
