using Glo.Model;

namespace Glo.Engine;

/// <summary>The steps of a query before its first <c>Skip</c> or <c>Take</c>, folded into one filter and one order.</summary>
/// <param name="Conditions">What must all hold.</param>
/// <param name="Order">What to sort by, if anything.</param>
/// <param name="IsReversed">Whether ties go against the order of the source.</param>
/// <param name="Wanted">How many records the steps that follow will read at most.</param>
internal sealed record Request(IReadOnlyList<Condition> Conditions, IReadOnlyList<OrderKey> Order, bool IsReversed, long Wanted)
{
    public Prospects Prospects { get; private init; } = Prospects.None;

    public static Request Of(WhereStep where, ClassSchema type) => Fold([where], type, out _);

    /// <summary>Folds the leading steps, and tells how many those are.</summary>
    public static Request Fold(ReadOnlySpan<Step> steps, ClassSchema type, out int folded)
    {
        var (conditions, order) = ((IReadOnlyList<Condition>)[], (IReadOnlyList<OrderKey>)[]);
        var (prospects, isReversed) = (Prospects.None, false);
        for (folded = 0; folded < steps.Length && steps[folded] is not (SkipStep or TakeStep); folded++)
        {
            switch (steps[folded])
            {
                case WhereStep where:
                    conditions = conditions.Count == 0
                        ? where.Condition.Conjuncts
                        : [.. conditions, .. where.Condition.Conjuncts];
                    prospects = prospects.And(Prospects.Of(where, type));
                    break;
                case OrderStep step:
                    order = order.Count == 0 ? step.Keys : [.. step.Keys, .. order];
                    break;
                default:
                    (order, isReversed) = ([.. order.Select(key => key with { Descending = !key.Descending })], !isReversed);
                    break;
            }
        }

        return new Request(conditions, order, isReversed, WantedBy(steps[folded..])) { Prospects = prospects };
    }

    public static long WantedBy(ReadOnlySpan<Step> steps) => steps switch
    {
        [TakeStep take, ..] => take.Count,
        [SkipStep skip, .. var rest] => long.CreateSaturating((Int128)skip.Count + WantedBy(rest)),
        _ => long.MaxValue,
    };
}
