using System.Globalization;
using System.Numerics;

namespace Glo.Model;

/// <summary>Brings the two sides of an OQL comparison to one type. Nothing is rounded to make it fit.</summary>
internal static class OqlValues
{
    private static readonly string[] TimeFormats = ["HH:mm", "HH:mm:ss.FFFFFFF"];
    private static readonly string[] DateTimeFormats =
        ["yyyy-MM-dd", .. TimeFormats.SelectMany(time => (string[])[$"yyyy-MM-dd {time}", $"yyyy-MM-dd'T'{time}"])];

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    public static Comparison Compare(Operand operand, Relation relation, OqlValue value)
    {
        operand = Widened(operand, [value]);
        return new Comparison(operand, relation, ToLiteral(operand, value));
    }

    public static Comparison Compare(Operand left, Relation relation, Token at, Operand right)
    {
        var (first, second) = (left.Type.NonNullable, right.Type.NonNullable);
        if (first.IsNumber && second.IsNumber)
        {
            TypeKind? common = first.IsFloatingPoint || second.IsFloatingPoint ? TypeKind.Double
                : first.IsInteger && second.IsInteger ? null
                : TypeKind.Decimal;
            return new Comparison(As(left, common), relation, As(right, common));
        }

        return first.IsOrdered && first.KeyKind == second.KeyKind
            ? new Comparison(left, relation, right)
            : throw at.Error($"{left} is a {left.Type} and {right} is a {right.Type}, so they cannot be compared.");
    }

    public static Membership Among(Operand operand, List<OqlValue> values)
    {
        operand = Widened(operand, values);
        return new Membership(operand, values.ConvertAll(value => ToLiteral(operand, value)), IgnoresCase: false);
    }

    /// <exception cref="QueryException">The constant is no value of the other's type.</exception>
    public static Literal ToLiteral(Operand operand, OqlValue value) => TryLiteral(operand.Type.NonNullable, value)
        ?? throw value.Token.Error(
            $"{operand} is a {operand.Type}, and {Describe(value)} is no value of that type."
            + Hint(operand.Type.NonNullable, value.Value!));

    /// <summary>Null if the constant is no value of the type's family.</summary>
    public static Literal? TryLiteral(StoredType type, OqlValue value)
    {
        if (value.Value is null)
        {
            return Literal.Null;
        }

        object? converted = (Literal.AsInteger(value.Value) ?? value.Value) switch
        {
            _ when value.Value is char character && type.Kind == TypeKind.String => character.ToString(),
            decimal when type.IsReference && value.Token.Kind == TokenKind.Number => FromText(value.Token.Value, type),
            string text when type.Kind != TypeKind.String => FromText(text, type),
            (BigInteger or decimal) and IFormattable number when type.IsFloatingPoint =>
                Rounded(number.ToString(null, Invariant), type.Kind),
            BigInteger integer when type.Kind == TypeKind.Decimal && BigInteger.Abs(integer) <= (BigInteger)decimal.MaxValue =>
                (decimal)integer,
            double when type.IsFloatingPoint && value.Token.Kind == TokenKind.Number => Rounded(value.Token.Value, type.Kind),
            var other => other,
        };
        var literal = converted is ObjId id && type.IsReference ? Literal.ReferenceTo(id) : Literal.Of(converted);
        return converted is not null && literal?.Type.Kind == type.KeyKind ? literal : null;
    }

    /// <summary>A constant with nothing to adapt to. A whole number is an int if it fits, as in C#.</summary>
    public static Literal ToLiteral(OqlValue value)
    {
        var literal = value.Value is char letter ? Literal.Of(letter.ToString())
            : value.Value is ObjId id ? Literal.ReferenceTo(id)
            : Literal.Of(value.Value);
        return literal is null ? throw value.Token.Error($"{value.Token.Value} is a list, which can only follow 'in'.")
            : !literal.Type.IsInteger ? literal
            : (value.Value is long ? null : literal.As(TypeKind.Int32)) ?? literal.As(TypeKind.Int64) ?? literal;
    }

    /// <summary>A path converts its own value, since that is what the first protocol can say.</summary>
    private static Operand As(Operand operand, TypeKind? kind) =>
        kind is null || operand.Type.NonNullable.Kind == kind || operand.Type.NonNullable.IsFloatingPoint ? operand
        : operand is MemberPath member ? member.ConvertedTo(kind.Value)
        : OqlNumbers.Cast(operand, kind.Value);

    private static Operand Widened(Operand operand, List<OqlValue> values) =>
        !operand.Type.NonNullable.IsNumber ? operand
        : values.Exists(value => value.Value is double or float or Half) ? As(operand, TypeKind.Double)
        : values.Exists(value => value.Value is decimal) ? As(operand, TypeKind.Decimal)
        : operand;

    /// <summary>A number that is written out means the member's nearest value, so that 0.1 finds a float 0.1.</summary>
    private static double Rounded(string number, TypeKind kind) => kind switch
    {
        TypeKind.Half => (double)Half.Parse(number, NumberStyles.Float, Invariant),
        TypeKind.Float => float.Parse(number, NumberStyles.Float, Invariant),
        _ => double.Parse(number, NumberStyles.Float, Invariant),
    };

    private static object? FromText(string text, StoredType type) => type.Kind switch
    {
        _ when type.EnumValues is { } names => names.TryGetValue(text, out var number) ? number : null,
        TypeKind.Char when text.Length == 1 => text[0],
        TypeKind.Guid when Guid.TryParse(text, out var guid) => guid,
        TypeKind.Ref or TypeKind.Lazy or TypeKind.ObjId when ObjId.TryParse(text, out var id) => id,
        TypeKind.DateOnly when DateOnly.TryParseExact(text, DateTimeFormats[0], Invariant, DateTimeStyles.None, out var date) =>
            date,
        TypeKind.TimeOnly when TimeOnly.TryParseExact(text, TimeFormats, Invariant, DateTimeStyles.None, out var time) => time,
        TypeKind.TimeSpan when text.Contains(':', StringComparison.Ordinal) && TimeSpan.TryParse(text, Invariant, out var span) =>
            span,
        TypeKind.DateTime
            when DateTime.TryParseExact(text.TrimEnd('Z'), DateTimeFormats, Invariant, DateTimeStyles.None, out var time) => time,
        TypeKind.DateTimeOffset when DateTimeOffset.TryParseExact(
            text, [.. DateTimeFormats.Select(format => format + "K")], Invariant, DateTimeStyles.AssumeUniversal,
            out var instant) => instant,
        _ => null,
    };

    private static string Describe(OqlValue value) => value.Token.Kind switch
    {
        TokenKind.Parameter => $"{value.Token.Value}, a {value.Value!.GetType().Name},",
        TokenKind.Text => (value.Token with { Kind = TokenKind.Word }).ToString(),
        _ => value.Token.Value,
    };

    private static string Hint(StoredType type, object value) => type.Kind switch
    {
        _ when type.EnumValues is { } names && Spelling.Nearest($"{value}", names.Keys) is { } nearest =>
            $" Did you mean '{nearest}'?",
        TypeKind.DateOnly => " Write a date as '2025-03-04'.",
        TypeKind.DateTime or TypeKind.DateTimeOffset => " Write a time as '2025-03-04' or '2025-03-04 15:30:00'.",
        TypeKind.TimeOnly or TypeKind.TimeSpan => " Write it as '15:30:00'.",
        TypeKind.String => " Put text in quotes.",
        TypeKind.List or TypeKind.Set or TypeKind.LazyList or TypeKind.LazySet => " To look for an element, use 'contains'.",
        _ => "",
    };
}
