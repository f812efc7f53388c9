using System.Collections.Immutable;
using System.Runtime.CompilerServices;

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

    /// <summary>How many bytes each sort or grouping keeps in memory. A server goes by its own.</summary>
    public int Memory { get; init; } = Limits.QueryMemory;

    public Query Then(Step step) => this with { Steps = Steps.Add(step) };
}

internal abstract record Step;

internal sealed record WhereStep(Condition Condition) : Step
{
    /// <summary>
    /// Where the planner keeps what it has worked out, for all steps that differ from this only in their values.
    /// </summary>
    public StrongBox<object?>? Plan { get; init; }
}

internal sealed record OrderStep(IReadOnlyList<OrderKey> Keys) : Step;

internal sealed record OrderKey(Operand Value, bool Descending, bool IgnoresCase = false)
{
    public override string ToString() => Descending ? $"{Value} desc" : $"{Value}";
}

internal sealed record ReverseStep : Step;

internal sealed record SkipStep(long Count) : Step;

internal sealed record TakeStep(long Count) : Step;

/// <summary>Pairs each row with each row of a sequence, as <c>SelectMany</c> and the joins do.</summary>
internal sealed record ExpandStep(Sequence Rows) : Step;

/// <summary>If there is no row, gives one whose variables are null.</summary>
internal sealed record DefaultIfEmptyStep : Step;

/// <summary>
/// Gives a row for each key, in the order of their first appearance, and without keys, always one. Its variables replace the
/// earlier ones.
/// </summary>
internal sealed record GroupStep(IReadOnlyList<GroupKey> Keys, IReadOnlyList<GroupValue> Values) : Step;

internal sealed record GroupKey(int Scope, Operand Value, bool IgnoresCase = false);

internal sealed record GroupValue(int Scope, Aggregation Aggregation);

/// <summary>Values for each row of a query. Unlike a query for objects, it may expand and group.</summary>
internal sealed record Report(Query Query, IReadOnlyList<Operand> Columns)
{
    /// <summary>A variable that no query has otherwise.</summary>
    private const int ResultScope = int.MaxValue;

    /// <summary>At most one value. Min and Max run as a sorted query, so that an index can answer from its first entry.</summary>
    public static Report Of(Query query, Aggregation aggregation)
    {
        if (aggregation.Function is not (Aggregate.Min or Aggregate.Max))
        {
            var total = new GroupStep([], [new GroupValue(ResultScope, aggregation)]);
            return new Report(query.Then(total), [new MemberPath(aggregation.Type, ResultScope, [])]);
        }

        var hasValue = new Comparison(aggregation.Value, Relation.Greater, Literal.Null) { IsTotal = true };
        var order = new OrderStep([new OrderKey(aggregation.Value, Descending: aggregation.Function == Aggregate.Max)]);
        return new Report(query.Then(new WhereStep(hasValue)).Then(order).Then(new TakeStep(1)), [aggregation.Value]);
    }
}

/// <summary>A new value for a member of an object, or of an embedded value in it.</summary>
internal sealed record Assignment(MemberPath Target, Operand Value)
{
    /// <summary>Whether a path leads to a value in the object's own record that holds no blob or lazy collection.</summary>
    public static bool CanSet(MemberPath path) =>
        path is { IsFromRoot: true, IsPlain: true, IsNarrowed: false, Members.IsEmpty: false, Detours.IsEmpty: true }
        && path.Members.Skip(1).All(member => member.DeclaringType is not ClassSchema)
        && !path.Type.Holds(type => type.IsLazyCollection || type.Kind == TypeKind.Blob);
}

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
