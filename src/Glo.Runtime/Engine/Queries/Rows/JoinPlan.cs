using System.Collections.Immutable;
using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// Splits a sequence of objects into what is the same for all outer rows, the keys that join them, and the rest.
/// </summary>
/// <param name="Source">The objects.</param>
/// <param name="Shared">The steps that depend on no outer row.</param>
/// <param name="Keys">Equalities with an inner value on the left, and an outer one on the right.</param>
/// <param name="Rest">The steps that run on the joined rows.</param>
internal sealed record JoinPlan(
    ObjectSource Source, ImmutableArray<Step> Shared, List<Comparison> Keys, ImmutableArray<Step> Rest)
{
    /// <summary>The first key's inner value as a path from the object, if an index or the ids can find it.</summary>
    public MemberPath? IndexedKey => Keys.Count > 0 && Source.Query is { Index: null } query
        && query.Steps.Concat(Shared).All(step => step is WhereStep)
        && new RootRenamer(Source.Scope).Visit(Keys[0].Left) is MemberPath path
        && (Constraint.Leads(path, 0, [])
            || query.Class.Indexes.Any(index => !index.IsMultiValued && Constraint.Leads(path, 0, index.Parts[0].Path)))
            ? path
            : null;

    public static JoinPlan Of(ObjectSource source, ImmutableArray<Step> steps)
    {
        int shared = 0;
        while (shared < steps.Length && ShapeOf(source, steps[..(shared + 1)]).Variables.Count == 0)
        {
            shared++;
        }

        var inner = ShapeOf(source, steps[..shared]).Declared;
        var filters = steps.Skip(shared).TakeWhile(step => step is WhereStep).Cast<WhereStep>().ToList();
        List<Condition> ofInner = [], rest = [];
        List<Comparison> keys = [];
        foreach (var condition in filters.SelectMany(where => where.Condition.Conjuncts))
        {
            // What may fail stays behind the conditions that guard it.
            var shape = QueryShape.Of(condition);
            bool mayMove = !shape.MayFail || rest.Count + keys.Count == 0;
            if (mayMove && shape.Variables.IsSubsetOf(inner))
            {
                ofInner.Add(condition);
            }
            else if (mayMove && AsKey(condition, inner) is { } key)
            {
                keys.Add(key);
            }
            else
            {
                rest.Add(condition);
            }
        }

        return new JoinPlan(
            source, [.. steps[..shared], .. Where(ofInner)], keys, [.. Where(rest), .. steps[(shared + filters.Count)..]]);
    }

    private static Step[] Where(List<Condition> all) => all.Count == 0 ? [] : [new WhereStep(Condition.Join(isAnd: true, all))];

    private static QueryShape ShapeOf(ObjectSource source, ImmutableArray<Step> steps) =>
        QueryShape.Of(shape => shape.Visit(new Sequence(source, steps)));

    /// <summary>A hash table finds NaN equal to itself, which C#'s <c>==</c> does not.</summary>
    private static Comparison? AsKey(Condition condition, IReadOnlySet<int> inner)
    {
        if (condition is not Comparison { Relation: Relation.Equal, UsesSetComparer: false, Right: not Literal } equality
            || (equality.Left.Type.NonNullable.IsFloatingPoint && !equality.IsTotal))
        {
            return null;
        }

        var (left, right) = (QueryShape.Of(equality.Left).Variables, QueryShape.Of(equality.Right).Variables);
        return left.IsSubsetOf(inner) && !right.Overlaps(inner) ? equality
            : right.IsSubsetOf(inner) && !left.Overlaps(inner) ? equality with { Left = equality.Right, Right = equality.Left }
            : null;
    }
}
