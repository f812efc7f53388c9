using System.Collections.Immutable;
using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// Moves the conditions that follow an expansion into it, or before it if they do not need its rows. So
/// <c>from … from … where</c> becomes a join, and can use indexes on both sides.
/// </summary>
internal static class FilterPushdown
{
    public static ImmutableArray<Step> Apply(ReadOnlySpan<Step> steps)
    {
        List<Step> result = [];
        foreach (var step in steps)
        {
            if (step is WhereStep where && result is [.., ExpandStep])
            {
                foreach (var condition in where.Condition.Conjuncts)
                {
                    Push(condition, result);
                }
            }
            else
            {
                result.Add(step);
            }
        }

        return [.. result];
    }

    /// <summary>What may fail stays behind all that guards it.</summary>
    private static void Push(Condition condition, List<Step> steps)
    {
        var (shape, filter) = (QueryShape.Of(condition), new WhereStep(condition));
        int at = steps.Count;
        while (at > 0 && steps[at - 1] is ExpandStep expand)
        {
            if (shape.MayFail || shape.Variables.Overlaps(QueryShape.Of(expand).Declared))
            {
                steps[at - 1] = expand with { Rows = expand.Rows with { Steps = expand.Rows.Steps.Add(filter) } };
                return;
            }

            at--;
        }

        steps.Insert(at, filter);
    }
}
