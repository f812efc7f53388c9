using System.Globalization;
using Microsoft.CodeAnalysis.CSharp;

namespace Glo.Generators.Reading.Computed;

/// <summary>Prints a constant by its value, as an expression of exactly its type.</summary>
internal static class ConstantPrinter
{
    public static Code Null { get; } = Code.Primary("null");

    public static Code Text(string text) => Code.Primary(SymbolDisplay.FormatLiteral(text, quote: true));

    public static Code Print(object? value, ITypeSymbol? type, SymbolNames names)
    {
        if (value is null)
        {
            return type is null ? Null : Code.Primary($"default({names.Of(type)})");
        }

        if (type is { TypeKind: TypeKind.Enum } && EnumMember(value, type) is { } member)
        {
            return Code.Primary($"{names.Of(type)}.{GeneratedNames.Escape(member.Name)}");
        }

        if (Literal(value) is not { } literal)
        {
            return names.Reject();
        }

        var hasOwnLiterals = type?.SpecialType is SpecialType.System_Boolean or SpecialType.System_Char
            or (>= SpecialType.System_Int32 and <= SpecialType.System_String);
        return hasOwnLiterals ? literal : literal.CastTo(names.Of(type));
    }

    private static IFieldSymbol? EnumMember(object value, ITypeSymbol type) =>
        type.GetMembers().OfType<IFieldSymbol>().FirstOrDefault(member =>
            value.Equals(member.ConstantValue) && member.CanBeReferencedByName && !SymbolNames.IsBarred(member));

    private static Code? Literal(object value) => value switch
    {
        string text => Text(text),
        char letter => Code.Primary(SymbolDisplay.FormatLiteral(letter, quote: true)),
        bool truth => Code.Primary(truth ? "true" : "false"),
        sbyte or byte or short or ushort or int => Number(value, ""),
        uint => Number(value, "U"),
        long => Number(value, "L"),
        ulong => Number(value, "UL"),
        decimal => Number(value, "M"),
        float number => Special(number, "float", "F") ?? Number(number.ToString("R", CultureInfo.InvariantCulture), "F"),
        double number => Special(number, "double", "D") ?? Number(Digits(number), "D"),
        _ => null,
    };

    private static Code Number(object value, string suffix)
    {
        var text = Convert.ToString(value, CultureInfo.InvariantCulture) + suffix;
        return text[0] == '-' ? Code.Compound(text) : Code.Primary(text);
    }

    private static Code? Special(double number, string type, string suffix) => number switch
    {
        double.NaN => Code.Primary($"{type}.NaN"),
        double.PositiveInfinity => Code.Primary($"{type}.PositiveInfinity"),
        double.NegativeInfinity => Code.Primary($"{type}.NegativeInfinity"),
        0 when BitConverter.DoubleToInt64Bits(number) != 0 => Code.Compound($"-0{suffix}"),
        _ => null,
    };

    // On .NET Framework, where Visual Studio runs generators, "R" does not round-trip every double.
    private static string Digits(double number)
    {
        var shortest = number.ToString("R", CultureInfo.InvariantCulture);
        return double.TryParse(shortest, NumberStyles.Float, CultureInfo.InvariantCulture, out var parsed) && parsed == number
            ? shortest
            : number.ToString("G17", CultureInfo.InvariantCulture);
    }
}
