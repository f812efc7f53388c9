using Glo.Model;

namespace Glo.Engine;

/// <summary>The keys of one part of an index outside which a condition cannot hold.</summary>
internal sealed record Constraint
{
    private KeyRange[]? _ranges;

    public Constraint(KeyRange[]? ranges, bool isExact) => (_ranges, IsExact) = (ranges, isExact);

    /// <summary>Whether the condition holds for all of the keys, so that it need not be tested.</summary>
    public bool IsExact { get; private init; }

    /// <summary>The keys themselves, if the condition names them one by one.</summary>
    public byte[][]? Points { get; init; }

    /// <summary>Ascending and disjoint.</summary>
    public KeyRange[] Ranges => _ranges ??= Array.ConvertAll(Points!, point => new KeyRange(point, KeyRange.AfterPrefix(point)));

    /// <summary>What a condition says about the values at a path, or null if it says nothing that keys can use.</summary>
    public static Constraint? From(Condition condition, IndexPart part, bool ignoresCase)
    {
        if (part.IsMultiValued)
        {
            return FromElements(condition, part.Path, scope: 0, ignoresCase);
        }

        bool isFolded = ignoresCase && part.KeyType.NonNullable.Kind == TypeKind.String;
        return From(condition, value => Leads(value, 0, part.Path), isFolded)
            ?? From(condition, value => LeadsThroughCasts(value, part.Path), isFolded)?.UnlessNullFits();
    }

    public static bool Leads(Operand value, int scope, ReadOnlySpan<MemberSchema> members) =>
        value is MemberPath { IsPlain: true, IsNarrowed: false, Detours.IsEmpty: true, Origin: null } path && path.Scope == scope
        && path.Members.AsSpan().SequenceEqual(members);

    public Constraint Intersect(Constraint other) =>
        Points is not null ? Of(Among(other), IsExact && other.IsExact)
        : other.Points is not null ? other.Intersect(this)
        : new(KeyRanges.Intersect(Ranges, other.Ranges), IsExact && other.IsExact);

    private byte[][] Among(Constraint other) =>
        [.. other.Points is null ? Points!.Where(other.Contains) : Points!.Intersect(other.Points, KeyComparer.Instance)];

    private bool Contains(byte[] key) => Array.Exists(Ranges, range => range.Contains(key));

    /// <summary>Whether a path gives either the value at some members or null.</summary>
    private static bool LeadsThroughCasts(Operand value, ReadOnlySpan<MemberSchema> members) =>
        value is MemberPath { Detours.IsEmpty: false } path
        && path.Detours.All(detour => detour.Computed.Count == 0 && detour.StoredIn.Count > 0)
        && Leads(path.WithoutDetours(), 0, members);

    /// <summary>For a value that may be null where the index has another key or none.</summary>
    private Constraint? UnlessNullFits() => Contains([ValueKeys.Null]) ? null : this with { IsExact = false };

    private static Constraint Of(byte[][] keys, bool isExact) => new(null, isExact)
    {
        Points = keys.Length < 2 ? keys : [.. keys.Distinct(KeyComparer.Instance).Order(KeyComparer.Instance)],
    };

    /// <summary>An index of elements lacks some nulls, and for embedded values may have more entries than the path.</summary>
    private static Constraint? FromElements(Condition condition, MemberSchema[] members, int scope, bool ignoresCase)
    {
        if (condition is not AnyElement { Collection: MemberPath { Origin: null, Detours.IsEmpty: true } collection } any
            || collection.Scope != scope || !members.AsSpan().StartsWith(collection.Members.AsSpan()))
        {
            return null;
        }

        var rest = members[collection.Members.Length..];
        return any.Inner.Conjuncts
            .Select(inner => FromElements(inner, rest, any.Scope, ignoresCase)
                ?? From(inner, path => Leads(path, any.Scope, rest) && path.Type.NonNullable.IsOrdered, ignoresCase))
            .Select(constraint => constraint?.UnlessNullFits())
            .FirstOrDefault(constraint => constraint is not null);
    }

    private static Constraint? From(Condition condition, Func<Operand, bool> isPart, bool isFolded) => condition switch
    {
        Comparison { Right: Literal value } comparison when isPart(comparison.Left) =>
            From(comparison, value, isFolded && IsText(comparison.Left)),
        Comparison { Left: Computation { Arguments: [var argument] } call, Right: Literal value } comparison
            when isPart(argument) =>
            ComputedBounds.From(call, comparison, value, isFolded),
        TextMatch { Text: Computation { Arguments: [var text] } call, Pattern: { IgnoresCase: false, Prefix: [_, ..] prefix } }
            when isPart(text) => ComputedBounds.OfCase(call, prefix, isFolded, isPrefix: true),
        Membership membership when isPart(membership.Value) && (isFolded || !membership.IgnoresCase) =>
            Of([.. membership.Candidates.Select(candidate => candidate.ToKey(isFolded))], isFolded == membership.IgnoresCase),
        TextMatch { Pattern: var pattern } match when isPart(match.Text) && (isFolded || !pattern.IgnoresCase)
            && pattern.Prefix.Length > 0 =>
            new([IndexRanges.StartingWith(pattern.Prefix, isFolded, out bool isExact)],
                isExact && pattern.IsPrefixOnly && isFolded == pattern.IgnoresCase),
        Junction { IsAnd: false, Parts.Count: > 0 } either =>
            Union([.. either.Parts.Select(one => From(one, isPart, isFolded))]),
        Junction { IsAnd: true, Parts.Count: > 0 } all => Intersect([.. all.Parts.Select(one => From(one, isPart, isFolded))]),
        _ => null,
    };

    private static Constraint? Union(List<Constraint?> all) => all.Contains(null) ? null
        : all.TrueForAll(each => each!.Points is not null)
            ? Of([.. all.SelectMany(each => each!.Points!)], all.TrueForAll(each => each!.IsExact))
            : new(KeyRanges.Union(all.SelectMany(each => each!.Ranges)), all.TrueForAll(each => each!.IsExact));

    private static Constraint? Intersect(List<Constraint?> all) =>
        all.OfType<Constraint>().Aggregate((Constraint?)null, (joined, next) => joined?.Intersect(next) ?? next) is { } common
            ? common with { IsExact = common.IsExact && !all.Contains(null) }
            : null;

    private static bool IsText(Operand value) => value.Type.NonNullable.Kind == TypeKind.String;

    private static Constraint? From(Comparison comparison, Literal value, bool isFolded)
    {
        if (comparison.UsesSetComparer && !isFolded && value.ToObject() is string text)
        {
            return new Constraint(CaseVariants.RangesIgnoringCase(text), isExact: false);
        }

        // A folded index has the exact text among its equals, but in another order.
        bool isExact = isFolded == comparison.IgnoresCase;
        if (comparison.Relation == Relation.NotEqual || !(isExact || (isFolded && comparison.Relation == Relation.Equal)))
        {
            return null;
        }

        byte[] key = value.ToKey(isFolded);
        if (!comparison.IsTotal
            && (key.AsSpan().SequenceEqual(NumberKeys.NaN) || (value.IsNull && comparison.Relation != Relation.Equal)))
        {
            return Of([], isExact);
        }

        if (comparison.Relation == Relation.Equal)
        {
            return Of([key], isExact);
        }

        byte[] next = KeyRange.AfterPrefix(key);
        byte[] min = comparison.IsTotal
            ? []
            : KeyRange.AfterPrefix(comparison.Left.Type.NonNullable.IsFloatingPoint ? NumberKeys.NaN : [ValueKeys.Null]);
        return comparison.Relation switch
        {
            Relation.Less => new([new(min, key)], isExact),
            Relation.AtMost => new([new(min, next)], isExact),
            Relation.Greater => new([new(next, default)], isExact),
            _ => new([new(key, default)], isExact),
        };
    }
}
