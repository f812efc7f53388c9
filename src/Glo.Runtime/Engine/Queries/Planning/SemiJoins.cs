using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// Starts at the far end of references where that is cheaper. It finds the targets that satisfy the conditions on them, and puts
/// a test for their ids in the conditions' place, which the reference's index can answer.
/// </summary>
/// <param name="run">The query.</param>
/// <param name="rowsOtherwise">How many rows the query reads without this.</param>
internal sealed class SemiJoins(QueryRun run, Func<Call, ValueTask<long>> rowsOtherwise)
{
    /// <summary>So few targets are read without asking what the alternative costs.</summary>
    private const int FewTargets = 16;

    private const int MaxTargets = 16 * 1024;

    private long? _rowsOtherwise;

    /// <summary>Takes conditions that must all hold, and returns others that mean the same.</summary>
    public async ValueTask<IReadOnlyList<Condition>> RewriteAsync(IReadOnlyList<Condition> conditions, int scope, Call call)
    {
        List<Condition> rewritten = [.. QueryRewriter.WithRoom(conditions)];
        for (int i = 0; i < rewritten.Count; i++)
        {
            if (ReferenceOf(rewritten[i], scope) is { } reference && RejectsNull(rewritten[i]))
            {
                await TryReplaceAsync(rewritten, i, reference, call).ConfigureAwait(false);
            }
            else if (rewritten[i] is Junction { IsAnd: false } either)
            {
                List<Condition> parts = [];
                foreach (var part in either.Parts)
                {
                    parts.Add(Condition.Join(isAnd: true, await RewriteAsync(part.Conjuncts, scope, call).ConfigureAwait(false)));
                }

                rewritten[i] = either with { Parts = parts };
            }
            else if (scope == 0
                && rewritten[i] is AnyElement { Collection: MemberPath { IsFromRoot: true, Members.Length: 1 } } any)
            {
                var inner = await RewriteAsync(any.Inner.Conjuncts, any.Scope, call).ConfigureAwait(false);
                rewritten[i] = any with { Inner = Condition.Join(isAnd: true, inner) };
            }
        }

        return rewritten;
    }

    /// <summary>Whether a condition is false if all its paths are null. It may say no when it does not know.</summary>
    private static bool RejectsNull(Condition condition) => condition switch
    {
        Comparison { Right: Literal value } comparison => PassesNullOn(comparison.Left)
            && (comparison.Outcomes() & (value.IsNull ? Outcomes.BothAreNull : Outcomes.OnlyLeftIsNull)) == 0,
        TextMatch match => PassesNullOn(match.Text),
        Membership membership => PassesNullOn(membership.Value) && !membership.Candidates.Any(candidate => candidate.IsNull),
        Junction { IsAnd: true } all => all.Parts.Any(RejectsNull),
        Junction either => either.Parts.All(RejectsNull),
        _ => false,
    };

    private static bool PassesNullOn(Operand value) => value is MemberPath { Origin: null } path
        ? !(path.IsConverted && path.Type.Kind == TypeKind.ObjId)
        : value is Computation call && call.Arguments.Any(PassesNullOn);

    /// <summary>The one reference, a member of the object or an element, behind which all that a condition reads lies.</summary>
    private static MemberPath? ReferenceOf(Condition condition, int scope)
    {
        var shape = QueryShape.Of(condition);
        int length = scope == 0 ? 1 : 0;
        if (shape.MayFail || shape.HasDetours || shape.Declared.Count > 0 || shape.Paths is not [var first, ..])
        {
            return null;
        }

        foreach (var path in shape.Paths)
        {
            if (path.Origin is not null || path.Scope != scope || path.Members.Length <= length
                || (length > 0 && path.Members[0] != first.Members[0]) || path.Members[length].DeclaringType is not ClassSchema)
            {
                return null;
            }
        }

        var type = length == 0 ? new StoredType(TypeKind.Ref) { Named = CommonClass(shape.Paths) } : first.Members[0].Type;
        return type.IsReference && type.Named is not null ? new MemberPath(type, scope, first.Members[..length]) : null;
    }

    /// <summary>The base of all classes whose members are read.</summary>
    private static TypeSchema? CommonClass(List<MemberPath> paths) => paths[0].Members[0].DeclaringType.SelfAndBases
        .FirstOrDefault(type => paths.TrueForAll(path => path.Members[0].DeclaringType.IsA(type)));

    private async ValueTask TryReplaceAsync(List<Condition> conditions, int first, MemberPath reference, Call call)
    {
        List<Condition> joined = [conditions[first]];
        for (int i = first + 1; i < conditions.Count; i++)
        {
            if (ReferenceOf(conditions[i], reference.Scope) is { } other
                && (reference.Scope == 0 ? other.Members[0] == reference.Members[0] : other.Type.Named == reference.Type.Named))
            {
                joined.Add(conditions[i]);
            }
        }

        var where = new WhereStep(new Rebaser(reference.Members.Length).Visit(Condition.Join(isAnd: true, joined)));
        var planner = new Planner(run, (ClassSchema)reference.Type.Named!, Purpose.Count);
        var targets = await planner.FromBestAsync(Request.Of(where, planner.Class), call).ConfigureAwait(false);
        long rows = await planner.CountRowsAsync(call).ConfigureAwait(false);
        if (rows > FewTargets && rows >= (_rowsOtherwise ??= await rowsOtherwise(call).ConfigureAwait(false)))
        {
            return;
        }

        var ids = await targets.ReadIdsAsync(MaxTargets, call).ConfigureAwait(false);
        if (ids.Count <= MaxTargets)
        {
            conditions[first] = new Membership(reference, ids.ConvertAll(Literal.ReferenceTo), false) { Origin = targets.Plan };
            conditions.RemoveAll(condition => joined.Exists(each => ReferenceEquals(each, condition)));
        }
    }

    /// <summary>Makes paths start at the reference's target.</summary>
    private sealed class Rebaser(int length) : QueryRewriter
    {
        public override Operand Visit(Operand operand) =>
            operand is MemberPath path ? path with { Scope = 0, Members = path.Members[length..] } : base.Visit(operand);
    }
}
