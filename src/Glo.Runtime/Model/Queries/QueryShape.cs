namespace Glo.Model;

/// <summary>What a query's result depends on.</summary>
internal static class QueryShape
{
    /// <summary>Whether an object's own record decides whether it is among the results.</summary>
    public static bool DependsOnlyOnItsRecord(Query query) =>
        query.Index?.IsOfLazyCollection != true
        && !query.Steps.Any(step => step is SkipStep or TakeStep)
        && !ClassesBehind(query).Any()
        && !PathsOf(query).Any(path => path.Members.Any(member => member.Type.IsLazyCollection));

    /// <summary>The classes whose members the query reads through references.</summary>
    public static IEnumerable<TypeSchema> ClassesBehind(Query query) =>
        PathsOf(query).SelectMany(path => path.Members.Skip(path.Scope == 0 ? 1 : 0)).Select(member => member.DeclaringType)
            .OfType<ClassSchema>();

    /// <summary>Whether it has a detour or follows a set's comparer, which an earlier server would ignore.</summary>
    public static bool HasLaterFeatures(Query query) =>
        PathsOf(query).Any(path => !path.Detours.IsEmpty)
        || ConditionsOf(query).Any(condition => condition is Comparison { UsesSetComparer: true });

    private static IEnumerable<Condition> ConditionsOf(Query query) =>
        query.Steps.OfType<WhereStep>().SelectMany(where => TestsIn(where.Condition));

    private static IEnumerable<Condition> TestsIn(Condition condition) => condition switch
    {
        Junction junction => junction.Parts.SelectMany(TestsIn),
        Negation negation => TestsIn(negation.Inner),
        AnyElement any => TestsIn(any.Inner).Append(any),
        _ => [condition],
    };

    private static IEnumerable<MemberPath> PathsOf(Query query) => ConditionsOf(query).SelectMany(PathsOf)
        .Concat(query.Steps.OfType<OrderStep>().SelectMany(order => order.Keys, (_, key) => key.Path));

    private static IEnumerable<MemberPath> PathsOf(Condition condition) => condition switch
    {
        Comparison comparison => new[] { comparison.Left, comparison.Right }.OfType<MemberPath>(),
        TextMatch match => [match.Text],
        Membership membership => [membership.Value],
        ClassTest test => [test.Reference],
        _ => [((AnyElement)condition).Collection],
    };
}
