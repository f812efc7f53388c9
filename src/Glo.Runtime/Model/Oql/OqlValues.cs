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

    public static Comparison Compare(MemberPath path, Relation relation, OqlValue value)
    {
        path = Widened(path, [value]);
        return new Comparison(path, relation, ToLiteral(path, value));
    }

    public static Comparison Compare(MemberPath left, Relation relation, Token at, MemberPath right)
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

    public static Membership Among(MemberPath path, List<OqlValue> values)
    {
        path = Widened(path, values);
        return new Membership(path, values.ConvertAll(value => ToLiteral(path, value)), IgnoresCase: false);
    }

    private static MemberPath As(MemberPath path, TypeKind? kind) =>
        kind is null || path.Type.NonNullable.Kind == kind || path.Type.NonNullable.IsFloatingPoint
            ? path
            : path.ConvertedTo(kind.Value);

    private static MemberPath Widened(MemberPath path, List<OqlValue> values) =>
        !path.Type.NonNullable.IsNumber ? path
        : values.Exists(value => value.Value is double or float or Half) ? As(path, TypeKind.Double)
        : values.Exists(value => value.Value is decimal) ? As(path, TypeKind.Decimal)
        : path;

    private static Literal ToLiteral(MemberPath path, OqlValue value)
    {
        if (value.Value is null)
        {
            return Literal.Null;
        }

        var type = path.Type.NonNullable;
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
        return converted is not null && literal?.Type.Kind == type.KeyKind
            ? literal
            : throw value.Token.Error(
                $"{path} is a {path.Type}, and {Describe(value)} is no value of that type.{Hint(type, value.Value)}");
    }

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
