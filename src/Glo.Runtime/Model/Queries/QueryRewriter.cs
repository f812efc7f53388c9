using System.Collections.Immutable;
using System.Runtime.CompilerServices;

namespace Glo.Model;

/// <summary>Visits each part of a query, and builds a copy from what it returns for them.</summary>
internal abstract class QueryRewriter
{
    public virtual Operand Visit(Operand operand) => WithRoom(operand) switch
    {
        MemberPath { Origin: { } origin } path => path with { Origin = Visit(origin) },
        Computation call => call with { Arguments = Each(call.Arguments, static (self, each) => self.Visit(each)) },
        Choice choice =>
            choice with { Test = Visit(choice.Test), Then = Visit(choice.Then), Otherwise = Visit(choice.Otherwise) },
        Subquery subquery => subquery with { Rows = Visit(subquery.Rows), Aggregation = Visit(subquery.Aggregation) },
        _ => operand,
    };

    public virtual Condition Visit(Condition condition) => WithRoom(condition) switch
    {
        Comparison comparison => comparison with { Left = Visit(comparison.Left), Right = Visit(comparison.Right) },
        Junction junction => junction with { Parts = Each(junction.Parts, static (self, each) => self.Visit(each)) },
        Negation negation => new Negation(Visit(negation.Inner)),
        TextMatch match => match with { Text = Visit(match.Text) },
        Membership membership => membership with { Value = Visit(membership.Value) },
        ClassTest test => test with { Reference = Visit(test.Reference) },
        AnyElement any => new AnyElement(Visit(any.Collection), Declare(any.Scope), Visit(any.Inner)),
        _ => condition,
    };

    public virtual Step Visit(Step step) => step switch
    {
        WhereStep where => where with { Condition = Visit(where.Condition) },
        OrderStep order => new OrderStep(Each(order.Keys, static (self, key) => key with { Value = self.Visit(key.Value) })),
        ExpandStep expand => new ExpandStep(Visit(expand.Rows)),
        GroupStep group => new GroupStep(
            Each(group.Keys, static (self, key) => key with { Value = self.Visit(key.Value), Scope = self.Declare(key.Scope) }),
            Each(group.Values, static (self, value) => new GroupValue(self.Declare(value.Scope), self.Visit(value.Aggregation)))),
        _ => step,
    };

    /// <summary>The query of an <see cref="ObjectSource"/> has variables of its own, and is not visited.</summary>
    public virtual Source Visit(Source source) => source switch
    {
        ElementSource elements => new ElementSource(Each(elements.Variables, static (self, each) =>
            each with { Collection = self.Visit(each.Collection), Scope = self.Declare(each.Scope) })),
        ObjectSource objects => objects with { Scope = Declare(objects.Scope) },
        _ => source,
    };

    public Sequence Visit(Sequence rows) => new(Visit(rows.Source), Visit(rows.Steps));

    public ImmutableArray<Step> Visit(ImmutableArray<Step> steps) =>
        ImmutableArray.CreateRange(steps, static (step, self) => self.Visit(step), this);

    public Aggregation Visit(Aggregation aggregation) => aggregation with
    {
        Filter = aggregation.Filter is null ? null : Visit(aggregation.Filter),
        Value = Visit(aggregation.Value),
    };

    public Report Visit(Report report) => new(
        report.Query with { Steps = Visit(report.Query.Steps) }, Each(report.Columns, static (self, each) => self.Visit(each)));

    /// <exception cref="LimitExceededException">The stack has no room for another level of a query.</exception>
    public static T WithRoom<T>(T part) => RuntimeHelpers.TryEnsureSufficientExecutionStack()
        ? part
        : throw new LimitExceededException("The query nests too deeply. Split it, or use list.Contains for alternatives.");

    /// <summary>Hears of a variable where it is introduced.</summary>
    protected virtual int Declare(int scope) => scope;

    private T[] Each<T>(IReadOnlyList<T> parts, Func<QueryRewriter, T, T> visit)
    {
        var visited = new T[parts.Count];
        for (int i = 0; i < visited.Length; i++)
        {
            visited[i] = visit(this, parts[i]);
        }

        return visited;
    }
}
