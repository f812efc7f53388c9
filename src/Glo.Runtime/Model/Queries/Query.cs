using System.Collections.Immutable;

namespace Glo.Model;

/// <summary>
/// The objects of a class in the order of their ids, or of one of its indexes, put through steps that mean what the LINQ
/// operators of the same names mean.
/// </summary>
internal sealed record Query(ClassSchema Class)
{
    public IndexSchema? Index { get; init; }

    public KeyFilter? Filter { get; init; }

    public ImmutableArray<Step> Steps { get; init; } = [];

    public Query Then(Step step) => this with { Steps = Steps.Add(step) };
}

internal abstract record Step;

internal sealed record WhereStep(Condition Condition) : Step;

internal sealed record OrderStep(IReadOnlyList<OrderKey> Keys) : Step;

internal sealed record OrderKey(MemberPath Path, bool Descending, bool IgnoresCase = false)
{
    public override string ToString() => Descending ? $"{Path} desc" : $"{Path}";
}

internal sealed record ReverseStep : Step;

internal sealed record SkipStep(long Count) : Step;

internal sealed record TakeStep(long Count) : Step;

internal enum KeyOperator
{
    EqualTo,
    NotEqualTo,
    LessThan,
    AtMost,
    GreaterThan,
    AtLeast,
    Between,
    Matching,
}

/// <summary>Picks keys of an index. Each operand is a key or its leading parts, written as their members would be.</summary>
internal sealed record KeyFilter(KeyOperator Operator, byte[] First, byte[]? Second = null);
