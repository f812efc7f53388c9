using Glo.Model;

namespace Glo.Engine;

/// <summary>The keys of one part of an index outside which a condition cannot hold.</summary>
/// <param name="Ranges">Ascending and disjoint.</param>
/// <param name="IsExact">Whether the condition holds for all of them, so that it need not be tested.</param>
internal sealed record Constraint(KeyRange[] Ranges, bool IsExact)
{
    /// <summary>The keys themselves, if the condition names them one by one.</summary>
    public byte[][]? Points { get; init; }

    /// <summary>What a condition says about the values at a path, or null if it says nothing that keys can use.</summary>
    public static Constraint? From(Condition condition, IndexPart part, bool ignoresCase)
    {
        if (part.IsMultiValued)
        {
            return FromElements(condition, part.Path, scope: 0, ignoresCase);
        }

        bool isFolded = ignoresCase && part.KeyType.NonNullable.Kind == TypeKind.String;
        return From(condition, path => Leads(path, 0, part.Path), isFolded)
            ?? From(condition, path => LeadsThroughCasts(path, part.Path), isFolded)?.UnlessNullFits();
    }

    public static bool Leads(MemberPath path, int scope, ReadOnlySpan<MemberSchema> members) =>
        path.IsPlain && !path.IsNarrowed && path.Detours.IsEmpty && path.Scope == scope
        && path.Members.AsSpan().SequenceEqual(members);

    public Constraint Intersect(Constraint other) =>
        Points is not null ? Of(Points.Where(other.Contains), IsExact && other.IsExact)
        : other.Points is not null ? other.Intersect(this)
        : new([Ranges[0].Intersect(other.Ranges[0])], IsExact && other.IsExact);

    private bool Contains(byte[] key) => Array.Exists(Ranges, range => range.Contains(key));

    /// <summary>Whether a path gives either the value at some members or null.</summary>
    private static bool LeadsThroughCasts(MemberPath path, ReadOnlySpan<MemberSchema> members) =>
        !path.Detours.IsEmpty && path.Detours.All(detour => detour.Computed.Count == 0 && detour.StoredIn.Count > 0)
        && Leads(path.WithoutDetours(), 0, members);

    /// <summary>For a value that may be null where the index has another key or none.</summary>
    private Constraint? UnlessNullFits() => Contains([ValueKeys.Null]) ? null : this with { IsExact = false };

    private static Constraint Of(IEnumerable<byte[]> keys, bool isExact)
    {
        byte[][] points = [.. keys.Distinct(KeyComparer.Instance).Order(KeyComparer.Instance)];
        return new Constraint(Array.ConvertAll(points, point => KeyRange.StartingWith(point)), isExact) { Points = points };
    }

    /// <summary>An index of elements lacks some nulls, and for embedded values may have more entries than the path.</summary>
    private static Constraint? FromElements(Condition condition, MemberSchema[] members, int scope, bool ignoresCase)
    {
        if (condition is not AnyElement any || any.Collection.Scope != scope || !any.Collection.Detours.IsEmpty
            || !members.AsSpan().StartsWith(any.Collection.Members.AsSpan()))
        {
            return null;
        }

        var rest = members[any.Collection.Members.Length..];
        return any.Inner.Conjuncts
            .Select(inner => FromElements(inner, rest, any.Scope, ignoresCase)
                ?? From(inner, path => Leads(path, any.Scope, rest) && path.Type.NonNullable.IsOrdered, ignoresCase))
            .Select(constraint => constraint?.UnlessNullFits())
            .FirstOrDefault(constraint => constraint is not null);
    }

    private static Constraint? From(Condition condition, Func<MemberPath, bool> isPart, bool isFolded) => condition switch
    {
        Comparison { Right: Literal value } comparison when isPart(comparison.Left) =>
            From(comparison, value, isFolded && IsText(comparison.Left)),
        Membership membership when isPart(membership.Value) && (isFolded || !membership.IgnoresCase) =>
            Of(membership.Candidates.Select(candidate => candidate.ToKey(isFolded)), isFolded == membership.IgnoresCase),
        TextMatch { Pattern: var pattern } match when isPart(match.Text) && (isFolded || !pattern.IgnoresCase)
            && pattern.Prefix.Length > 0 =>
            new([IndexRanges.StartingWith(pattern.Prefix, isFolded, out bool isExact)],
                isExact && pattern.IsPrefixOnly && isFolded == pattern.IgnoresCase),
        Junction { IsAnd: false, Parts.Count: > 0 } either => Union([.. either.Parts.Select(one => From(one, isPart, isFolded))]),
        _ => null,
    };

    private static Constraint? Union(List<Constraint?> all) => all.TrueForAll(each => each?.Points is not null)
        ? Of(all.SelectMany(each => each!.Points!), all.TrueForAll(each => each!.IsExact))
        : null;

    private static bool IsText(MemberPath path) => path.Type.NonNullable.Kind == TypeKind.String;

    private static Constraint? From(Comparison comparison, Literal value, bool isFolded)
    {
        if (comparison.UsesSetComparer && !isFolded && value.ToObject() is string text)
        {
            return new Constraint(CaseVariants.RangesOf(text), IsExact: false);
        }

        // A folded index has the exact text among its equals, but in another order.
        bool isExact = isFolded == comparison.IgnoresCase;
        if (comparison.Relation == Relation.NotEqual || !(isExact || (isFolded && comparison.Relation == Relation.Equal)))
        {
            return null;
        }

        byte[] key = value.ToKey(isFolded), next = KeyRange.AfterPrefix(key);
        if (!comparison.IsTotal
            && (key.AsSpan().SequenceEqual(NumberKeys.NaN) || (value.IsNull && comparison.Relation != Relation.Equal)))
        {
            return Of([], isExact);
        }

        byte[] min = comparison.IsTotal
            ? []
            : KeyRange.AfterPrefix(comparison.Left.Type.NonNullable.IsFloatingPoint ? NumberKeys.NaN : [ValueKeys.Null]);
        return comparison.Relation switch
        {
            Relation.Equal => Of([key], isExact),
            Relation.Less => new([new(min, key)], isExact),
            Relation.AtMost => new([new(min, next)], isExact),
            Relation.Greater => new([new(next, default)], isExact),
            _ => new([new(key, default)], isExact),
        };
    }
}
