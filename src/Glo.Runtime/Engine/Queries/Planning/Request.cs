using Glo.Model;

namespace Glo.Engine;

/// <summary>The steps of a query before its first <c>Skip</c> or <c>Take</c>, folded into one filter and one order.</summary>
/// <param name="Conditions">What must all hold.</param>
/// <param name="Order">What to sort by, if anything.</param>
/// <param name="IsReversed">Whether ties go against the order of the source.</param>
/// <param name="Wanted">How many records the steps that follow will read at most.</param>
internal sealed record Request(IReadOnlyList<Condition> Conditions, IReadOnlyList<OrderKey> Order, bool IsReversed, long Wanted)
{
    /// <summary>Folds the leading steps, and returns those that are left.</summary>
    public static Request Fold(ReadOnlySpan<Step> steps, out Step[] rest)
    {
        var request = new Request([], [], IsReversed: false, long.MaxValue);
        while (steps is [not (SkipStep or TakeStep), ..])
        {
            request = steps[0] switch
            {
                WhereStep where => request with { Conditions = [.. request.Conditions, .. where.Condition.Conjuncts] },
                OrderStep order => request with { Order = [.. order.Keys, .. request.Order] },
                _ => request with
                {
                    Order = [.. request.Order.Select(key => key with { Descending = !key.Descending })],
                    IsReversed = !request.IsReversed,
                },
            };
            steps = steps[1..];
        }

        rest = [.. steps];
        return request with { Wanted = WantedBy(steps) };
    }

    public static long WantedBy(ReadOnlySpan<Step> steps) => steps switch
    {
        [TakeStep take, ..] => take.Count,
        [SkipStep skip, .. var rest] => long.CreateSaturating((Int128)skip.Count + WantedBy(rest)),
        _ => long.MaxValue,
    };
}
