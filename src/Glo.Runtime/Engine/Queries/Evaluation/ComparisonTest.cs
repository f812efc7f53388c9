using System.Runtime.CompilerServices;
using Glo.Model;

namespace Glo.Engine;

/// <summary>How two values can stand to each other. A comparison holds for a set of these.</summary>
[Flags]
internal enum Outcomes
{
    Less = 1,
    Equal = 2,
    Greater = 4,
    OnlyLeftIsNull = 8,
    OnlyRightIsNull = 16,
    BothAreNull = 32,

    /// <summary>One is NaN, and C#'s operators are meant.</summary>
    Unordered = 64,
}

internal static class ComparisonOutcomes
{
    public static Outcomes Outcomes(this Comparison comparison)
    {
        const Outcomes Less = Engine.Outcomes.Less | Engine.Outcomes.OnlyLeftIsNull;
        const Outcomes Equal = Engine.Outcomes.Equal | Engine.Outcomes.BothAreNull;
        const Outcomes Greater = Engine.Outcomes.Greater | Engine.Outcomes.OnlyRightIsNull;
        const Outcomes OfValues = Engine.Outcomes.Less | Engine.Outcomes.Equal | Engine.Outcomes.Greater;
        var total = comparison.Relation switch
        {
            Relation.Equal => Equal,
            Relation.NotEqual => Less | Greater | Engine.Outcomes.Unordered,
            Relation.Less => Less,
            Relation.AtMost => Less | Equal,
            Relation.Greater => Greater,
            _ => Greater | Equal,
        };
        return comparison.IsTotal || comparison.Relation is Relation.Equal or Relation.NotEqual ? total : total & OfValues;
    }
}

/// <summary>Compares two operands whose columns are of one type.</summary>
internal sealed class ComparisonTest<T>(ValueNode left, ValueNode right, Comparison comparison) : TestNode
{
    private readonly Outcomes _holds = comparison.Outcomes();
    private readonly bool _isTotal = comparison.IsTotal;
    private readonly bool _isEquality = comparison.Relation is Relation.Equal or Relation.NotEqual;
    private readonly CaseFreeOrder? _caseFree = comparison.IgnoresCase && typeof(T) == typeof(Encoded) ? new() : null;

    public override async ValueTask<Batch> FilterAsync(Batch batch, Call call)
    {
        var values = (Column<T>)await left.EvaluateAsync(batch, call).ConfigureAwait(false);
        var others = (Column<T>)((right as ConstantNode)?.Value ?? await right.EvaluateAsync(batch, call).ConfigureAwait(false));
        var passed = Passed.Room(batch.Count);
        int count = right is ConstantNode && !values.HasNulls && !others.HasNulls
            ? Select(values.Values, others[0], batch.Rows.Span, passed)
            : Select(values, others, batch.Rows.Span, passed);
        return batch with { Rows = Passed.First(count) };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Outcomes Order(bool isLess, bool isEqual, bool isGreater) =>
        (Outcomes)((isLess ? 1 : 0) | ((isEqual ? 1 : 0) << 1) | ((isGreater ? 1 : 0) << 2));

    private int Select(Span<T> values, T constant, ReadOnlySpan<int> rows, Span<int> passed)
    {
        if (Ordering.TrySelect(values, constant, (int)_holds, rows, passed) is >= 0 and var selected)
        {
            return selected;
        }

        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            passed[count] = rows[i];
            count += (Compare(values[i], constant) & _holds) != 0 ? 1 : 0;
        }

        return count;
    }

    private int Select(Column<T> values, Column<T> others, ReadOnlySpan<int> rows, Span<int> passed)
    {
        int count = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            int other = right is ConstantNode ? 0 : i;
            var outcome = (values.IsNull(i), others.IsNull(other)) switch
            {
                (true, true) => Outcomes.BothAreNull,
                (true, false) => Outcomes.OnlyLeftIsNull,
                (false, true) => Outcomes.OnlyRightIsNull,
                _ => Compare(values[i], others[other]),
            };
            passed[count] = rows[i];
            count += (outcome & _holds) != 0 ? 1 : 0;
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Outcomes Compare(T value, T other)
    {
        switch (value, other)
        {
            case (int a, int b):
                return Order(a < b, a == b, a > b);
            case (long a, long b):
                return Order(a < b, a == b, a > b);
            case (DateTime a, DateTime b):
                return Order(a < b, a == b, a > b);
            case (double a, double b) when !_isTotal:
                return double.IsNaN(a) || double.IsNaN(b) ? Outcomes.Unordered : Order(a < b, a == b, a > b);
            case (float a, float b) when !_isTotal && (float.IsNaN(a) || float.IsNaN(b)):
                return Outcomes.Unordered;
            case (Encoded a, Encoded b) when _isEquality:
                return _caseFree?.Equals(a, b) ?? a.Equals(b) ? Outcomes.Equal : Outcomes.Less;
            case (Encoded a, Encoded b) when _caseFree is not null:
                int folded = _caseFree.Compare(a, b);
                return Order(folded < 0, folded == 0, folded > 0);
            default:
                int order = Ordering.Compare(value, other);
                return Order(order < 0, order == 0, order > 0);
        }
    }
}
