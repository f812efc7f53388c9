namespace Glo.Model;

/// <summary>Picks the engine's overload for an operator or a function.</summary>
internal static class OqlCalls
{
    private const int MaxArguments = 3;

    private static readonly TypeKind[] TimeKinds =
        [TypeKind.TimeSpan, TypeKind.DateTime, TypeKind.DateTimeOffset, TypeKind.DateOnly, TypeKind.TimeOnly];

    /// <summary>The narrowing ones come last. They let a length, which is a long, be a position in a text.</summary>
    private static readonly TypeKind[] NumberKinds = [TypeKind.Decimal, TypeKind.Double, TypeKind.Int64, TypeKind.Int32];

    public static bool AreTexts(OqlTerm[] terms) => terms.Any(term => term.Operand.Type.NonNullable.Kind == TypeKind.String)
        && terms.All(term => term.IsNull || term.Operand.Type.NonNullable.Kind is TypeKind.String or TypeKind.Char);

    public static Operand AsText(Operand value) =>
        value.Type.NonNullable.Kind == TypeKind.Char ? Computation.Of("CharToString", value)! : value;

    public static Operand Operator(Token symbol, OqlTerm[] terms)
    {
        string name = symbol.Value switch
        {
            "+" => "Add",
            "-" => terms.Length == 1 ? "Negate" : "Subtract",
            "*" => "Multiply",
            "/" => "Divide",
            _ => "Modulo",
        };
        if (OqlNumbers.AreNumbers(terms))
        {
            var values = terms.Length == 1 ? [Signed(terms[0].Operand)] : OqlNumbers.Unified(terms);
            return OqlNumbers.Folded(Computation.Of($"{name}Checked", values) ?? Computation.Of(name, values)!);
        }

        bool commutes = name is "Add" or "Multiply";
        bool hasText = terms.Any(term => term.Operand.Type.NonNullable.Kind == TypeKind.String);
        return Resolve(name, terms) ?? (commutes ? Resolve(name, [terms[1], terms[0]]) : null) ?? throw symbol.Error(
            $"{Describe(terms)}, which {symbol} does not take."
            + (name == "Add" && hasText ? " To join a whole number to a text, write text(…) around it." : ""));
    }

    public static Operand Call(Token name, OqlTerm[] terms)
    {
        string function = OqlFunctions.EngineName(name)
            ?? throw OqlMembers.Unknown(name, "There is no function", OqlFunctions.Names);
        bool areNumbers = OqlNumbers.AreNumbers(terms);
        if (areNumbers && function is "Min" or "Max" or "Clamp" or "HasFlag")
        {
            terms = [.. OqlNumbers.Unified(terms).Select(value => new OqlTerm(value))];
        }
        else if (function is "HasFlag" && terms is [{ Computed: { } flags }, { Computed: null } flag])
        {
            var named = OqlValues.ToLiteral(flags, flag.Constant);
            terms = [terms[0], new OqlTerm(OqlNumbers.Cast(named, Column.KindOf(flags.Type)))];
        }
        else if (terms is [var only] && function is "ToString" && AsText(only.Operand) is var text
            && text.Type.NonNullable.Kind == TypeKind.String)
        {
            return text;
        }

        // The engine has characters as integers, so its functions for them would take any.
        bool takesNumberForText = function is "ToLower" or "ToUpper" or "IsWhiteSpace" && areNumbers
            && terms[0].Operand.Type.NonNullable.Kind != TypeKind.Char;
        return (takesNumberForText ? null : Resolve(function, terms)) ?? throw name.Error(
            terms.Length == 0 ? $"{name} needs arguments." : $"{Describe(terms)}, which {name} does not take as its arguments.");
    }

    private static Operand Signed(Operand number) => Column.KindOf(number.Type) switch
    {
        TypeKind.UInt32 => OqlNumbers.Cast(number, TypeKind.Int64),
        TypeKind.UInt64 => OqlNumbers.Cast(number, TypeKind.BigInt),
        _ => number,
    };

    private static string Describe(OqlTerm[] terms) => string.Join(" and ", terms.Take(MaxArguments + 1)
        .Select(term => term.IsNull ? "one is null" : $"{term.Operand} is a {term.Operand.Type}"));

    private static Operand? Resolve(string function, OqlTerm[] terms) =>
        terms.Length <= MaxArguments ? Resolve(function, terms, []) : null;

    private static Operand? Resolve(string function, OqlTerm[] terms, Operand[] chosen)
    {
        if (chosen.Length == terms.Length)
        {
            return Computation.Of(function, chosen) is { } call ? OqlNumbers.Folded(call) : null;
        }

        // Only a later argument may narrow, since the first decides what the function is.
        return Forms(terms[chosen.Length], mayNarrow: chosen.Length > 0 || function.Contains('.', StringComparison.Ordinal))
            .Select(form => Resolve(function, terms, [.. chosen, form])).FirstOrDefault(call => call is not null);
    }

    /// <summary>What a value can be passed as, best first.</summary>
    private static IEnumerable<Operand> Forms(OqlTerm term, bool mayNarrow)
    {
        if (term.IsNull)
        {
            return NumberKinds.Concat(TimeKinds).Prepend(TypeKind.String).Select(kind => Literal.NullOf(StoredType.Of(kind)));
        }

        var value = AsText(term.Operand);
        var type = value.Type.NonNullable;
        IEnumerable<Operand> others = term switch
        {
            { Computed: null, Constant.Value: string } =>
                TimeKinds.Select(kind => OqlValues.TryLiteral(StoredType.Of(kind), term.Constant)).OfType<Operand>(),
            _ when type.IsInteger => NumberKinds.Where(kind => mayNarrow || !StoredType.Of(kind).IsInteger)
                .Select(kind => OqlNumbers.Cast(value, kind)),
            _ when type.IsNumber => [OqlNumbers.Cast(value, TypeKind.Double)],
            _ => [],
        };
        return others.Prepend(value);
    }
}
