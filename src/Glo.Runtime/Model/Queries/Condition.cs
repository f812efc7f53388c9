namespace Glo.Model;

/// <summary>What an object must satisfy. Logic is two-valued: any test on a null is false, except for equality.</summary>
internal abstract record Condition
{
    public static Condition True { get; } = new Junction(IsAnd: true, []);

    public static Condition False { get; } = new Junction(IsAnd: false, []);

    /// <summary>The conditions that must all hold.</summary>
    public IReadOnlyList<Condition> Conjuncts => this is Junction { IsAnd: true } all ? all.Parts : [this];

    public static Comparison IsNull(Operand value) => new(value, Relation.Equal, Literal.Null);

    public static Comparison HasValue(Operand value) => new(value, Relation.NotEqual, Literal.Null);

    /// <summary>Joins conditions, and flattens nested junctions of the same kind.</summary>
    public static Condition Join(bool isAnd, IEnumerable<Condition> parts)
    {
        List<Condition> flat = [];
        foreach (var part in parts)
        {
            if (part is Junction same && same.IsAnd == isAnd)
            {
                flat.AddRange(same.Parts);
            }
            else
            {
                flat.Add(part);
            }
        }

        return flat is [var only] ? only : new Junction(isAnd, flat);
    }
}

internal sealed record Junction(bool IsAnd, IReadOnlyList<Condition> Parts) : Condition
{
    public override string ToString() => Parts.Count == 0
        ? (IsAnd ? "true" : "false")
        : string.Join(IsAnd ? " and " : " or ", Parts.Select(part => part is Junction ? $"({part})" : $"{part}"));
}

internal sealed record Negation(Condition Inner) : Condition
{
    public override string ToString() => $"not ({Inner})";
}

internal enum Relation
{
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// <summary>Compares as C#'s operators do: null equals only null, NaN equals nothing, and neither is ordered.</summary>
internal sealed record Comparison(Operand Left, Relation Relation, Operand Right) : Condition
{
    private static readonly string[] Symbols = ["=", "!=", "<", "<=", ">", ">="];

    public bool IgnoresCase { get; init; }

    /// <summary>Compares as <c>CompareTo</c> does instead: null sorts first, NaN next, and each equals itself.</summary>
    public bool IsTotal { get; init; }

    /// <summary>Whether the left side is an element of a set of text, which ignores case if that set's comparer does.</summary>
    public bool UsesSetComparer { get; init; }

    public static Relation Mirror(Relation relation) => relation switch
    {
        Relation.Less => Relation.Greater,
        Relation.AtMost => Relation.AtLeast,
        Relation.Greater => Relation.Less,
        Relation.AtLeast => Relation.AtMost,
        _ => relation,
    };

    public override string ToString() => $"{Left} {Symbols[(int)Relation]} {Right}";
}

internal sealed record TextMatch(Operand Text, TextPattern Pattern) : Condition
{
    public override string ToString() => $"{Text} {(Pattern.IgnoresCase ? "ilike" : "like")} {Literal.Of(Pattern.Text)}";
}

/// <summary>Whether a value is one of several, by <c>Equals</c>.</summary>
internal sealed record Membership(Operand Value, IReadOnlyList<Literal> Candidates, bool IgnoresCase) : Condition
{
    /// <summary>The plan that found the candidates, if the database did.</summary>
    public IEnumerable<string>? Origin { get; init; }

    public override string ToString() => Origin is not null
        ? $"{Value} in ({string.Join("; ", Origin)})"
        : $"{Value} in ({string.Join(", ", Candidates.Take(5))}{(Candidates.Count > 5 ? ", …" : "")})";
}

internal sealed record ClassTest(Operand Reference, ClassSchema Class) : Condition
{
    public override string ToString() => $"{(Reference is MemberPath { IsRoot: true } ? "this" : Reference)} is {Class}";
}

/// <summary>Whether any element of a list or set satisfies a condition, whose paths start at the given scope.</summary>
internal sealed record AnyElement(Operand Collection, int Scope, Condition Inner) : Condition
{
    public override string ToString() => $"any of {Collection} has ({Inner})";
}
