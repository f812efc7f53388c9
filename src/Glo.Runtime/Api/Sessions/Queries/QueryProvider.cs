using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>
/// Runs the queries that start from one <c>Query&lt;T&gt;()</c>. Each way to end one serves its Async twin too.
/// </summary>
internal sealed class QueryProvider(SessionCore session, ClassSchema root) : IQueryProvider
{
    public SessionCore Session => session;

    public ClassSchema Class => root;

    public IQueryable<TElement> CreateQuery<TElement>(Expression expression) => new StoredQuery<TElement>(this, expression);

    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Only code that builds queries by reflection calls this.")]
    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicConstructors, typeof(StoredQuery<>))]
    public IQueryable CreateQuery(Expression expression) => (IQueryable)Activator.CreateInstance(
        typeof(StoredQuery<>).MakeGenericType(SequenceTranslator.ElementTypeOf(expression.Type)), this, expression)!;

    public object? Execute(Expression expression) => Execute<object?>(expression);

    public TResult Execute<TResult>(Expression expression) =>
        expression is MethodCallExpression { Object: null, Arguments.Count: > 0 } last
            && !typeof(IQueryable).IsAssignableFrom(last.Type)
            ? Call.Result(RunAsync<TResult>(last.Method.Name, last.Type, [.. last.Arguments], Call.Blocking))
            : (TResult)CreateQuery(expression);

    /// <summary>Runs an operator that gives one value. The first tree is the query, and the others are its arguments.</summary>
    public async ValueTask<TResult> RunAsync<TResult>(string name, Type type, Expression[] trees, Call call)
    {
        using var objects = new StoredObjects(session.Reads);
        var run = await BindAsync(name, type, trees, objects, call).ConfigureAwait(false);
        var ending = run.Template.Ending;
        if (ending is Ending.Count or Ending.Any or Ending.None)
        {
            long count = await session.Reads.AskAsync(run.Report.Query, (view, _, call) =>
                CountAsync(view, run.Report, call), objects.View, call)
                .ConfigureAwait(false);
            return (TResult)(ending != Ending.Count ? (count > 0) == (ending == Ending.Any) : type == typeof(int)
                ? checked((int)count)
                : (object)count);
        }

        var rows = await ListAsync<object?>(run, objects, call).ConfigureAwait(false);
        return rows switch
        {
            [var only] when only is not null || ending != Ending.Value => (TResult)only!,
            [_, _, ..] => throw new InvalidOperationException("The query has more than one result. Narrow it, or use First."),
            _ when run.Template.HasDefault => default!,
            _ when ending == Ending.ElementAt =>
                throw Fault.ArgumentOutOfRange.ToException("The query has no result at this position."),
            _ => throw new InvalidOperationException(ending == Ending.Value
                ? $"The query has no values to take the {name} of. Check with Any first, or cast them to a nullable type."
                : "The query has no result. Check with Any first, or use an OrDefault form."),
        };
    }

    public async ValueTask<List<T>> ListAsync<T>(Expression query, Call call)
    {
        using var objects = new StoredObjects(session.Reads);
        var run = await BindAsync("", typeof(T), [query], objects, call).ConfigureAwait(false);
        return await ListAsync<T>(run, objects, call).ConfigureAwait(false);
    }

    public async ValueTask<string> ExplainAsync<T>(Expression query, Call call)
    {
        using var objects = new StoredObjects(session.Reads);
        var (_, report, _) = await BindAsync("", typeof(T), [query], objects, call).ConfigureAwait(false);
        return await session.Reads.AskAsync(report.Query, Explain, objects.View, call).ConfigureAwait(false);

        ValueTask<string> Explain(IRecordView view, Query query, Call call) =>
            report.Columns.Count == 0 ? view.ExplainAsync(query, call) : view.ExplainAsync(report, call);
    }

    /// <summary>The objects of a query, for an update or a delete.</summary>
    public async ValueTask<SelectionSource> ToSelectionAsync<T>(Expression query, Call call)
    {
        using var objects = new StoredObjects(session.Reads);
        var (_, report, _) = await BindAsync("", typeof(T), [query], objects, call).ConfigureAwait(false);
        return report.Columns.Count > 0 ? throw new QueryException(
                "ExecuteUpdate and ExecuteDelete need the query's own objects. Use Where with a subquery instead of Select, "
                + "SelectMany, GroupBy or a join.")
            : objects.WereNeeded ? throw SelectionRunner.RunsProgramCode()
            : new SelectionSource(session, report.Query, IsTracked: true).As(session.Database.Classes.Find(typeof(T))?.Schema);
    }

    public ResultEnumerator<T> Enumerate<T>(Expression query, CancellationToken token) =>
        new QueryEnumerator<T>(call => StartAsync<T>(query, call), token);

    private static async ValueTask<long> CountAsync(IRecordView view, Report report, Call call) => report.Columns.Count == 0
        ? await view.CountAsync(report.Query, call).ConfigureAwait(false)
        : ((Column<long>)(await view.Open(report).ReadAsync(call).ConfigureAwait(false))![0])[0];

    private async ValueTask<ResultEnumerator<T>> StartAsync<T>(Expression query, Call call)
    {
        var objects = new StoredObjects(session.Reads);
        try
        {
            var (template, report, constants) = await BindAsync("", typeof(T), [query], objects, call).ConfigureAwait(false);
            if (template.Projection is not { } projection)
            {
                return session.Reads.Enumerate<T>(objects, (_, _) =>
                    new(report.Query), template.IsTracked, template.Includes, default);
            }

            var rows = new ReportReader(report, projection, constants, template.IsTracked);
            return new ReportEnumerator<T>(session.Reads, objects.TakeView(), rows, template.Includes);
        }
        catch
        {
            objects.Dispose();
            throw;
        }
    }

    private ValueTask<Run> BindAsync(string name, Type type, Expression[] trees, StoredObjects objects, Call call)
    {
        var goal = new Goal<QueryTemplate>(static (translator, trees) =>
            QueryTemplate.Translate(translator, trees), root, (name, type));
        return objects.SupplyAsync(session.Database.Translations.Prepare(goal, trees, session.Reads), Bind, call);

        static Run Bind(Prepared<QueryTemplate> prepared, StoredObjects objects)
        {
            var (template, binder) = prepared.Bind(objects);
            return new Run(template, binder.Visit(template.Report), prepared.Constants);
        }
    }

    private async ValueTask<List<T>> ListAsync<T>(Run run, StoredObjects objects, Call call)
    {
        var (template, report, constants) = run;
        var results = template.Projection is { } projection
            ? await new ReportReader(report, projection, constants, template.IsTracked)
                .ListAsync<T>(session.Reads, objects.View, call)
                .ConfigureAwait(false)
            : await session.Reads.ListAsync<T>(report.Query, template.IsTracked, objects.View, call).ConfigureAwait(false);
        await IncludePath.LoadAsync(template.Includes, results, call).ConfigureAwait(false);
        return results;
    }

    private readonly record struct Run(QueryTemplate Template, Report Report, object?[] Constants);
}
