namespace Glo.Model;

/// <summary>The first five pass over nulls, as in LINQ. glo.proto has the same numbers.</summary>
internal enum Aggregate
{
    Sum,
    Min,
    Max,
    Average,
    Count,
    First,

    /// <summary>Like <see cref="First"/>, but a second row is a fault.</summary>
    Single,

    /// <summary>All values, as a list.</summary>
    List,
}

/// <summary>One value from many rows.</summary>
/// <param name="Function">What to compute.</param>
/// <param name="Value">What to compute it from.</param>
/// <param name="Type">The type of the result. A sum is wider than its values.</param>
internal sealed record Aggregation(Aggregate Function, Operand Value, StoredType Type)
{
    public static Aggregation Count { get; } = Of(Aggregate.Count, Literal.True)!;

    /// <summary>Which of the rows count, if not all.</summary>
    public Condition? Filter { get; init; }

    /// <summary>Null if the function does not fit the value.</summary>
    public static Aggregation? Of(Aggregate function, Operand value)
    {
        var type = value.Type.NonNullable;
        var fraction = type.Kind == TypeKind.Decimal ? TypeKind.Decimal : TypeKind.Double;
        var result = function switch
        {
            _ when type.IsLazyCollection && function != Aggregate.Count => null,
            Aggregate.Sum when type.IsNumber => StoredType.Of(type.IsInteger ? TypeKind.BigInt : fraction),
            Aggregate.Average when type.IsNumber => StoredType.Of(fraction),
            Aggregate.Min or Aggregate.Max when type.IsOrdered => type,
            Aggregate.Count => StoredType.Of(TypeKind.Int64),
            Aggregate.First or Aggregate.Single => type,
            Aggregate.List => new StoredType(TypeKind.List) { Element = type.OrNull() },
            _ => null,
        };
        return result is null ? null : new Aggregation(function, value, result);
    }

    public override string ToString() =>
        $"{Function}({(Value == Literal.True ? "" : Value)}{(Filter is null ? "" : $" where {Filter}")})";
}
