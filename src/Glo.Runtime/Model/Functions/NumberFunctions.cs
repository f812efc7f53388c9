using System.Numerics;
using static Glo.Model.Function;

namespace Glo.Model;

/// <summary>C#'s operators on numbers, and the methods of <see cref="Math"/>.</summary>
internal static class NumberFunctions
{
    public static Function[] Named(string name, TypeKind kind) => kind switch
    {
        TypeKind.Int32 => Integers<int>(name),
        TypeKind.Int64 => Integers<long>(name),
        TypeKind.UInt32 => Integers<uint>(name),
        TypeKind.UInt64 => Integers<ulong>(name),
        TypeKind.BigInt => Big(name),
        TypeKind.Float => Floats<float>(name),
        TypeKind.Double => Floats<double>(name),
        TypeKind.Decimal => Fractions<decimal>(name),
        _ => [],
    };

    private static Function[] Any<T>(string name)
        where T : INumber<T>
    {
        bool isExact = typeof(T) != typeof(double) && typeof(T) != typeof(float);
        return name switch
        {
            "Add" => [Of((T a, T b) => a + b)],
            "Subtract" => [Of((T a, T b) => a - b)],
            "Multiply" => [Of((T a, T b) => a * b)],
            "Negate" => [Of((T a) => -a)],
            "AddChecked" => [Of((T a, T b) => checked(a + b)).Failing(isExact)],
            "SubtractChecked" => [Of((T a, T b) => checked(a - b)).Failing(isExact)],
            "MultiplyChecked" => [Of((T a, T b) => checked(a * b)).Failing(isExact)],
            "NegateChecked" => [Of((T a) => checked(-a)).Failing(isExact)],
            "Divide" => [Of((T a, T b) => a / b).Failing(isExact)],
            "Modulo" => [Of((T a, T b) => a % b).Failing(isExact)],
            "Abs" => [Of((T a) => T.Abs(a))],
            "Sign" => [Of((T a) => T.Sign(a)).Failing(!isExact)],
            "Min" => [Of((T a, T b) => T.Min(a, b))],
            "Max" => [Of((T a, T b) => T.Max(a, b))],
            "Clamp" => [Of((T a, T min, T max) => T.Clamp(a, min, max)).Failing()],
            _ => [],
        };
    }

    private static Function[] Integers<T>(string name)
        where T : IBinaryInteger<T> => name switch
        {
            "And" => [Of((T a, T b) => a & b)],
            "Or" => [Of((T a, T b) => a | b)],
            "ExclusiveOr" => [Of((T a, T b) => a ^ b)],
            "OnesComplement" => [Of((T a) => ~a)],
            "LeftShift" => [Of((T a, int bits) => a << bits)],
            "RightShift" => [Of((T a, int bits) => a >> bits)],
            "HasFlag" => [Of((T a, T flags) => (a & flags) == flags)],
            "ToString" => [Of((T a) => a.ToString(null, System.Globalization.CultureInfo.InvariantCulture))],
            _ => Any<T>(name),
        };

    /// <summary>Shifts and products could make a number that fills the memory.</summary>
    private static Function[] Big(string name) => name switch
    {
        "LeftShift" or "RightShift" => [],
        "Multiply" or "MultiplyChecked" => [Of((BigInteger a, BigInteger b) =>
            a.GetBitLength() + b.GetBitLength() <= Limits.ProductBits
                ? a * b
                : throw new LimitExceededException(
                    $"A product in a query may have at most {Limits.ProductBits} bits. Compute it in the last Select."))],
        _ => Integers<BigInteger>(name),
    };

    private static Function[] Fractions<T>(string name)
        where T : IFloatingPoint<T> => name switch
        {
            "Floor" => [Of((T a) => T.Floor(a))],
            "Ceiling" => [Of((T a) => T.Ceiling(a))],
            "Truncate" => [Of((T a) => T.Truncate(a))],
            "Round" =>
            [
                Of((T a) => T.Round(a)), Of((T a, int digits) => T.Round(a, digits)),
                Of((T a, int digits, int mode) => T.Round(a, digits, (MidpointRounding)mode)),
            ],
            _ => Any<T>(name),
        };

    private static Function[] Floats<T>(string name)
        where T : IFloatingPointIeee754<T> => name switch
        {
            "Sqrt" => [Of((T a) => T.Sqrt(a))],
            "Cbrt" => [Of((T a) => T.Cbrt(a))],
            "Pow" => [Of((T a, T b) => T.Pow(a, b))],
            "Exp" => [Of((T a) => T.Exp(a))],
            "Log" => [Of((T a) => T.Log(a)), Of((T a, T b) => T.Log(a, b))],
            "Log2" => [Of((T a) => T.Log2(a))],
            "Log10" => [Of((T a) => T.Log10(a))],
            "Sin" => [Of((T a) => T.Sin(a))],
            "Cos" => [Of((T a) => T.Cos(a))],
            "Tan" => [Of((T a) => T.Tan(a))],
            "Asin" => [Of((T a) => T.Asin(a))],
            "Acos" => [Of((T a) => T.Acos(a))],
            "Atan" => [Of((T a) => T.Atan(a))],
            "Atan2" => [Of((T y, T x) => T.Atan2(y, x))],
            "IsFinite" => [Of((T a) => T.IsFinite(a))],
            "IsInfinity" => [Of((T a) => T.IsInfinity(a))],
            _ => Fractions<T>(name),
        };
}
