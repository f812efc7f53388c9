using Glo.Model;

namespace Glo.Engine;

/// <summary>The stages of a sequence or a report, and the variables that their rows have.</summary>
internal sealed class Pipeline
{
    private readonly Compiler _compiler;

    private Pipeline(Compiler compiler) => _compiler = compiler;

    public Partitions Partitions { get; } = new();

    public RowStream Last { get; private set; } = null!;

    /// <summary>The first stage, if that reads objects.</summary>
    public ObjectRows? Objects { get; private set; }

    /// <summary>The variables of the last stage, without those of the outer rows.</summary>
    public int[] Scopes { get; private set; } = [];

    /// <summary>A query and further steps that know its object as a variable. They depend on no other.</summary>
    public static Pipeline Of(Query query, int scope, ReadOnlySpan<Step> steps, Compiler compiler)
    {
        steps = FilterPushdown.Apply(steps).AsSpan();
        int planned = 0;
        while (planned < steps.Length && steps[planned] is not (ExpandStep or GroupStep or DefaultIfEmptyStep))
        {
            query = query.Then(scope == 0 ? steps[planned] : new RootRenamer(scope).Visit(steps[planned]));
            planned++;
        }

        compiler.Declare(scope, new StoredType(TypeKind.Ref) { Named = query.Class });
        var objects = new ObjectRows(query, scope, compiler.Run);
        return new Pipeline(compiler) { Objects = objects, Last = objects, Scopes = [scope] }.Then(steps[planned..]);
    }

    /// <param name="rows">The sequence.</param>
    /// <param name="compiler">Knows the variables around it.</param>
    /// <param name="runsOnce">Whether it will be run for <see cref="Frame.Unit"/> alone.</param>
    public static Pipeline Of(Sequence rows, Compiler compiler, bool runsOnce)
    {
        var pipeline = new Pipeline(compiler);
        var steps = FilterPushdown.Apply(rows.Steps.AsSpan());
        if (rows.Source is ElementSource elements)
        {
            pipeline.Last = new ElementScan(elements, pipeline.Partitions, compiler);
            pipeline.Scopes = [.. elements.Variables.Select(variable => variable.Scope)];
            return pipeline.Then(steps.AsSpan());
        }

        var objects = (ObjectSource)rows.Source;
        if (runsOnce)
        {
            return Of(objects.Query, objects.Scope, steps.AsSpan(), compiler);
        }

        var plan = JoinPlan.Of(objects, steps);
        var join = new JoinScan(plan, pipeline.Partitions, compiler);
        (pipeline.Last, pipeline.Scopes) = (join, join.Scopes);
        return pipeline.Then(plan.Rest.AsSpan());
    }

    public void Start(Batch outer)
    {
        Partitions.Outer = outer;
        Partitions.WithoutCollection.Clear();
        Last.Restart();
    }

    private Pipeline Then(ReadOnlySpan<Step> steps)
    {
        for (int i = 0; i < steps.Length; i++)
        {
            Last = steps[i] switch
            {
                WhereStep where => new RowFilter(Last, Partitions, where.Condition, _compiler),
                OrderStep order => Sort(order.Keys, isReversed: false, Request.WantedBy(steps[(i + 1)..])),
                ReverseStep => Sort([], isReversed: true, Request.WantedBy(steps[(i + 1)..])),
                SkipStep skip => new RowWindow(Last, Partitions, skip.Count, long.MaxValue),
                TakeStep take => new RowWindow(Last, Partitions, 0, take.Count),
                ExpandStep expand => Expand(expand.Rows),
                GroupStep group => Group(group),
                _ => new DefaultRows(Last, Partitions, Scopes, _compiler),
            };
        }

        return this;
    }

    private RowSort Sort(IReadOnlyList<OrderKey> keys, bool isReversed, long wanted) =>
        new(Last, new RowSorter(Partitions, Scopes, keys, _compiler, wanted) { IsReversed = isReversed }, keys);

    private Expansion Expand(Sequence rows)
    {
        var inner = Of(rows, _compiler, runsOnce: false);
        Scopes = [.. Scopes, .. inner.Scopes];
        return new Expansion(Last, inner);
    }

    private Grouping Group(GroupStep group)
    {
        var stage = new Grouping(Last, Partitions, group, Scopes, _compiler);
        Scopes = stage.Scopes;
        return stage;
    }
}

/// <summary>Makes a variable the object of a query of its own.</summary>
internal sealed class RootRenamer(int scope) : QueryRewriter
{
    public override Operand Visit(Operand operand) =>
        operand is MemberPath { Origin: null } path && path.Scope == scope ? path with { Scope = 0 } : base.Visit(operand);
}
