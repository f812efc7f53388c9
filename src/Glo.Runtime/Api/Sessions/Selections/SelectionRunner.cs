using System.Linq.Expressions;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>The operations that run a selection, each written once for its blocking and its Async form.</summary>
internal static class SelectionRunner
{
    public static ValueTask<long> LongCount(this SelectionSource source, Call call) =>
        source.Ask(static (view, query, call) => view.CountAsync(query, call), call);

    public static async ValueTask<int> Count(this SelectionSource source, Call call) =>
        checked((int)await source.LongCount(call).ConfigureAwait(false));

    public static async ValueTask<bool> Any(this SelectionSource source, Call call) =>
        await source.Then(new TakeStep(1)).LongCount(call).ConfigureAwait(false) > 0;

    public static async ValueTask<bool> None(this SelectionSource source, Call call) =>
        !await source.Any(call).ConfigureAwait(false);

    public static ValueTask<string> Explain(this SelectionSource source, Call call) =>
        source.Ask(static (view, query, call) => view.ExplainAsync(query, call), call);

    public static async ValueTask<List<T>> List<T>(this SelectionSource source, Call call)
    {
        using var objects = source.NewObjects();
        var query = await source.ResolveAsync(objects, call).ConfigureAwait(false);
        var results = await source.Session.Reads.ListAsync<T>(query, source.IsTracked, objects.View, call).ConfigureAwait(false);
        await IncludePath.LoadAsync(source.Includes, results, call).ConfigureAwait(false);
        return results;
    }

    public static async ValueTask<T?> FirstOrDefault<T>(this SelectionSource source, Call call) =>
        (await source.Then(new TakeStep(1)).List<T>(call).ConfigureAwait(false)).FirstOrDefault();

    public static async ValueTask<T> First<T>(this SelectionSource source, Call call) =>
        await source.FirstOrDefault<T>(call).ConfigureAwait(false) ?? throw Empty(source);

    public static async ValueTask<T> ElementAt<T>(this SelectionSource source, long index, Call call) =>
        (index < 0 ? default : await source.Then(new SkipStep(index)).FirstOrDefault<T>(call).ConfigureAwait(false))
        ?? throw new ArgumentOutOfRangeException(nameof(index), index, "The selection has no object at this position.");

    public static async ValueTask<T?> Extreme<T, TKey>(
        this SelectionSource source, LambdaExpression key, bool greatest, Call call) =>
        await source.WithKey<TKey>(key, greatest).FirstOrDefault<T>(call).ConfigureAwait(false)
            ?? await source.FirstOrDefault<T>(call).ConfigureAwait(false);

    public static async ValueTask<T?> SingleOrDefault<T>(this SelectionSource source, Call call) =>
        await source.Then(new TakeStep(2)).List<T>(call).ConfigureAwait(false) is { Count: < 2 } found
            ? found.FirstOrDefault()
            : throw new InvalidOperationException(
                $"The selection has more than one {source.Query.Class}. Narrow it, or use First.");

    public static async ValueTask<T> Single<T>(this SelectionSource source, Call call) =>
        await source.SingleOrDefault<T>(call).ConfigureAwait(false) ?? throw Empty(source);

    public static async ValueTask<TValue?> Aggregate<TValue>(
        this SelectionSource source, Aggregate aggregate, LambdaExpression selector, Call call)
    {
        using var objects = source.NewObjects();
        var prepared = source.Prepare(selector, static (translator, trees) =>
            AggregateOf<TValue>(translator, trees[0]), aggregate);
        var ((template, projection), binder) = await objects.SupplyAsync(prepared, static (each, objects) =>
            each.Bind(objects), call)
            .ConfigureAwait(false);
        var resolved = await source.ResolveAsync(objects, call).ConfigureAwait(false);
        var result = await source.Session.Reads
            .AskAsync(resolved, (view, query, call) =>
                view.AggregateAsync(query, binder.Visit(template), call), objects.View, call)
            .ConfigureAwait(false);
        return !result.IsNull ? (TValue?)projection.Read([result.ToColumn()], null!).Values[0]
            : default(TValue) is null ? default
            : throw Empty(source);
    }

    public static ValueTask<int> Update<T>(this SelectionSource source, Action<UpdateSetters<T>> set, Call call)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(set);
        var setters = new UpdateSetters<T>();
        set(setters);
        return setters.All.Count > 0
            ? source.Change(setters.All, call)
            : throw new QueryException("ExecuteUpdate has nothing to set. Call SetProperty at least once.");
    }

    /// <summary>Updates the objects, or without any setter, deletes them.</summary>
    public static async ValueTask<int> Change(this SelectionSource source, List<Setter> setters, Call call)
    {
        var objects = source.NewObjects();
        var change = new BulkChange(source.Resolve(objects), setters.ConvertAll(setter => setter.Bind(source.Class, objects)));
        return objects.WereNeeded
            ? throw RunsProgramCode()
            : await source.Session.Bulk.RunAsync(change, call).ConfigureAwait(false);
    }

    public static QueryException RunsProgramCode() => new(
        "Cannot update or delete by an overridden property, or a comparer or operator of yours: the database cannot run it on "
        + "the objects that it has locked. Load the objects instead, and call SaveChanges or DeleteAll.");

    private static (Aggregation, Projection) AggregateOf<TValue>(Translator translator, Expression selector)
    {
        var (aggregation, like) = translator.Aggregates.Of((Aggregate)translator.Option!, translator.OnRoot(selector));
        return (aggregation, Projection.Of(like, typeof(TValue)));
    }

    private static async ValueTask<TResult> Ask<TResult>(
        this SelectionSource source, Func<IRecordView, Query, Call, ValueTask<TResult>> question, Call call)
    {
        using var objects = source.NewObjects();
        var query = await source.ResolveAsync(objects, call).ConfigureAwait(false);
        return await source.Session.Reads.AskAsync(query, question, objects.View, call).ConfigureAwait(false);
    }

    private static InvalidOperationException Empty(SelectionSource source) =>
        new($"The selection has no {source.Query.Class}. Check with Any first, or use an OrDefault form.");
}
