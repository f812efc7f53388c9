using System.Numerics;

namespace Glo.Model;

/// <summary>C#'s casts between numbers. They are named like <c>ToInt16</c> and <c>ToInt16Checked</c>.</summary>
internal static class Conversions
{
    private const string Prefix = "To", Suffix = "Checked";

    private static readonly Dictionary<string, (TypeKind To, bool IsChecked)> Names = Enum.GetValues<TypeKind>()
        .Where(kind => StoredType.Of(kind).IsNumber)
        .SelectMany(kind => new[] { (kind, false), (kind, true) })
        .ToDictionary(each => NameOf(each.kind, each.Item2));

    public static string NameOf(TypeKind to, bool isChecked) => $"{Prefix}{to}{(isChecked ? Suffix : "")}";

    public static Function? Named(string name, TypeKind from)
    {
        if (!Names.TryGetValue(name, out var cast))
        {
            return null;
        }

        var (to, isChecked) = cast;
        var function = from switch
        {
            TypeKind.Int32 => From<int>(to, isChecked),
            TypeKind.Int64 => From<long>(to, isChecked),
            TypeKind.UInt32 => From<uint>(to, isChecked),
            TypeKind.UInt64 => From<ulong>(to, isChecked),
            TypeKind.BigInt => FromBig(to, isChecked),
            TypeKind.Float => From<float>(to, isChecked || to == TypeKind.BigInt),
            TypeKind.Double => From<double>(to, isChecked || to == TypeKind.BigInt),
            TypeKind.Decimal => From<decimal>(to, isChecked: true),
            _ => null,
        };
        return function?.Giving(to).Failing(MayFail(StoredType.Of(from), StoredType.Of(to), isChecked));
    }

    private static bool MayFail(StoredType from, StoredType to, bool isChecked) =>
        to.IsInteger ? isChecked || !from.IsInteger : to.Kind == TypeKind.Decimal && from.IsFloatingPoint;

    private static Function From<T>(TypeKind to, bool isChecked)
        where T : INumber<T> => to switch
        {
            TypeKind.Int8 => Small<T, sbyte>(isChecked),
            TypeKind.Int16 => Small<T, short>(isChecked),
            TypeKind.UInt8 => Small<T, byte>(isChecked),
            TypeKind.UInt16 or TypeKind.Char => Small<T, ushort>(isChecked),
            TypeKind.Int32 => Cast<T, int>(isChecked),
            TypeKind.Int64 => Cast<T, long>(isChecked),
            TypeKind.UInt32 => Cast<T, uint>(isChecked),
            TypeKind.UInt64 => Cast<T, ulong>(isChecked),
            TypeKind.Int128 => Wide<T, Int128>(isChecked),
            TypeKind.UInt128 => Wide<T, UInt128>(isChecked),
            TypeKind.BigInt => Cast<T, BigInteger>(isChecked),
            TypeKind.Half => Function.Of((T value) => (float)Half.CreateTruncating(value)),
            TypeKind.Float => Cast<T, float>(isChecked: false),
            TypeKind.Double => Cast<T, double>(isChecked: false),
            _ => Cast<T, decimal>(isChecked: true),
        };

    /// <summary>A <see cref="BigInteger"/> would cut off where the integers of fixed width, for which it stands, round.</summary>
    private static Function FromBig(TypeKind to, bool isChecked) => to switch
    {
        TypeKind.Float => Function.Of((BigInteger value) => Rounded<float>(value)),
        TypeKind.Double => Function.Of((BigInteger value) => Rounded<double>(value)),
        _ => From<BigInteger>(to, isChecked),
    };

    private static T Rounded<T>(BigInteger value)
        where T : INumber<T> => value >= long.MinValue && value <= long.MaxValue
            ? T.CreateTruncating((long)value)
            : T.Parse(value.ToString(System.Globalization.CultureInfo.InvariantCulture), null);

    private static Function Cast<T, TTo>(bool isChecked)
        where T : INumber<T>
        where TTo : INumber<TTo> =>
        isChecked ? Function.Of((T value) => TTo.CreateChecked(value)) : Function.Of((T value) => TTo.CreateTruncating(value));

    private static Function Small<T, TTo>(bool isChecked)
        where T : INumber<T>
        where TTo : INumber<TTo> => isChecked
            ? Function.Of((T value) => int.CreateTruncating(TTo.CreateChecked(value)))
            : Function.Of((T value) => int.CreateTruncating(TTo.CreateTruncating(int.CreateTruncating(value))));

    private static Function Wide<T, TTo>(bool isChecked)
        where T : INumber<T>
        where TTo : INumber<TTo> =>
        Function.Of((T value) => BigInteger.CreateChecked(isChecked ? TTo.CreateChecked(value) : TTo.CreateTruncating(value)));
}
