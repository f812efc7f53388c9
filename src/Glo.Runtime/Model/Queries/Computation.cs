namespace Glo.Model;

/// <summary>A function of other values.</summary>
internal sealed record Computation(Function Function, IReadOnlyList<Operand> Arguments) : Operand(Function.Result)
{
    private static readonly Dictionary<string, string> Symbols = new()
    {
        ["Add"] = "+",
        ["Concat"] = "+",
        ["Subtract"] = "-",
        ["Multiply"] = "*",
        ["Divide"] = "/",
        ["Modulo"] = "%",
    };

    /// <summary>Null if the function has no overload for these arguments.</summary>
    public static Computation? Of(string name, params IReadOnlyList<Operand> arguments) =>
        Function.Find(name, [.. arguments.Select(argument => argument.Type.NonNullable.Kind)]) is { } function
            ? new Computation(function, arguments)
            : null;

    /// <summary>Casts a number, unless it is of that kind already. Anything else stays as it is.</summary>
    public static Operand Cast(Operand number, TypeKind to, bool isChecked = false) =>
        number.Type.NonNullable is not { IsNumber: true } from || from.Kind == to ? number
        : (Operand?)(number as Literal)?.As(to)
            ?? Of(Conversions.NameOf(to, isChecked && !Numbers.Widens(from, StoredType.Of(to))), number) ?? number;

    public override string ToString() => Symbols.TryGetValue(Function.Name.Replace("Checked", ""), out string? symbol)
        ? $"({Arguments[0]} {symbol} {Arguments[1]})"
        : $"{Function}({string.Join(", ", Arguments)})";
}

/// <summary>One of two values. Only the chosen one is computed.</summary>
internal sealed record Choice(Condition Test, Operand Then, Operand Otherwise, StoredType Type) : Operand(Type)
{
    /// <summary>Null if the two are of different types.</summary>
    public static Choice? Of(Condition test, Operand then, Operand otherwise) =>
        CommonType(then, otherwise) is { } type ? new Choice(test, then, otherwise, type) : null;

    /// <summary>A condition as a value.</summary>
    public static Choice Of(Condition test) => Of(test, Literal.True, Literal.Of(false)!)!;

    public static Choice? Coalesce(Operand value, Operand otherwise) => Of(Condition.HasValue(value), value, otherwise);

    public override string ToString() => $"({Test} ? {Then} : {Otherwise})";

    private static StoredType? CommonType(Operand then, Operand otherwise)
    {
        var (first, second) = (then.Type.NonNullable, otherwise.Type.NonNullable);
        if (then is Literal { IsNull: true } || otherwise is Literal { IsNull: true })
        {
            var other = then is Literal { IsNull: true } ? second : first;
            return other.IsLazyCollection ? null : other;
        }

        if (first.IsReference && second.IsReference)
        {
            var common = first.Named?.SelfAndBases.FirstOrDefault(type => second.Named?.IsA(type) != false);
            return new StoredType(TypeKind.Ref) { Named = first.Named is null ? second.Named : common };
        }

        bool areAlike = first.IsOrdered ? first.Kind == second.Kind : first.ToString() == second.ToString();
        return areAlike && !first.IsLazyCollection ? first : null;
    }
}
