using Glo.Model;

namespace Glo.Engine;

/// <summary>One way to get the records of a request from an index.</summary>
/// <param name="Ranges">What to read.</param>
/// <param name="Residue">The conditions that must still be tested.</param>
/// <param name="ConstrainedParts">How many parts of the key the conditions narrow.</param>
/// <param name="Descending">The direction that gives the order asked for, or null if none does.</param>
internal sealed record AccessPath(IndexRanges Ranges, IReadOnlyList<Condition> Residue, int ConstrainedParts, bool? Descending)
{
    public bool IsOrdered => Descending is not null;

    /// <summary>Null if the index neither narrows the request nor orders it.</summary>
    public static AccessPath? Through(IndexSchema index, Request request)
    {
        List<Condition> residue = [.. request.Conditions], used = [];
        byte[] prefix = [];
        Constraint? last = null;
        int fixedParts = 0;
        bool hasNull = false;
        while (fixedParts < index.Parts.Length)
        {
            last = Narrow(index, index.Parts[fixedParts], residue, used);
            if (last?.Points is not [var point])
            {
                break;
            }

            prefix = prefix.Length == 0 ? point : [.. prefix, .. point];
            hasNull |= point is [ValueKeys.Null];
            fixedParts++;
            last = null;
        }

        // An object whose collection is empty has no entry, so only a condition on the elements can use such an index.
        int constrained = fixedParts + (last is null ? 0 : 1);
        if (index.IsMultiValued && Array.FindIndex(index.Parts, part => part.IsMultiValued) >= constrained)
        {
            return null;
        }

        bool? descending = DirectionFor(index, fixedParts, request);
        var ranges = new IndexRanges(index, Prefixed(last?.Ranges, prefix))
        {
            IsOneKey = fixedParts == index.Parts.Length,
            HasAtMostOne = fixedParts == index.Parts.Length && index.IsUnique && !hasNull,
            AreKeys = last?.Points is not null,
            Reason = used,
            FlipsTies = descending is not null && descending != request.IsReversed,
        };
        return constrained == 0 && descending is null ? null : new AccessPath(ranges, residue, constrained, descending);
    }

    private static KeyRange[] Prefixed(KeyRange[]? ranges, byte[] prefix) =>
        ranges is null ? [new KeyRange(prefix, KeyRange.AfterPrefix(prefix))]
        : prefix.Length == 0 ? ranges
        : Array.ConvertAll(ranges, range => range.Prefixed(prefix));

    /// <summary>Intersects the constraints on one key part, and moves the conditions that they make redundant.</summary>
    private static Constraint? Narrow(IndexSchema index, IndexPart part, List<Condition> residue, List<Condition> used)
    {
        Constraint? joined = null;

        // Two conditions on a collection may be met by two different elements.
        for (int i = 0; i < residue.Count && (joined is null || !part.IsMultiValued); i++)
        {
            if (Constraint.From(residue[i], part, index.IgnoresCase) is { } constraint)
            {
                joined = joined?.Intersect(constraint) ?? constraint;
                if (constraint.IsExact)
                {
                    used.Add(residue[i]);
                    residue.RemoveAt(i);
                    i--;
                }
            }
        }

        return joined;
    }

    /// <summary>An index gives the order if its unfixed parts are exactly the sort keys. Ids then break the ties.</summary>
    private static bool? DirectionFor(IndexSchema index, int fixedParts, Request request)
    {
        if (request.Order.Count == 0)
        {
            return fixedParts == index.Parts.Length ? request.IsReversed : null;
        }

        return DirectionOfOrder(index, fixedParts, request);
    }

    private static bool? DirectionOfOrder(IndexSchema index, int fixedParts, Request request)
    {
        var parts = index.Parts[fixedParts..];
        var order = request.Order;
        if (!index.IgnoresCase)
        {
            order = [.. order.Where(key => !index.Parts[..fixedParts].Any(part => Orders(part, key)))];
        }

        if (parts.Length != order.Count)
        {
            return null;
        }

        bool descending = order.Count == 0 ? request.IsReversed : order[0].Descending;
        return parts.Zip(order).All(pair => Orders(pair.First, pair.Second) && pair.Second.Descending == descending)
            ? descending
            : null;

        bool Orders(IndexPart part, OrderKey key) => !part.IsMultiValued && Constraint.Leads(key.Value, 0, part.Path)
            && (part.KeyType.NonNullable.Kind != TypeKind.String || key.IgnoresCase == index.IgnoresCase);
    }
}
