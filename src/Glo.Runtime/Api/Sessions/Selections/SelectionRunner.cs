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
        return await source.Session.Reads.ListAsync<T>(query, source.IsTracked, objects.View, call).ConfigureAwait(false);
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
        var bound = await objects.SupplyAsync(loaded => source.TranslatorOf(selector, loaded).ToValuePath(), call)
            .ConfigureAwait(false);
        var type = bound.Path.Type.NonNullable;
        bool isSupported = aggregate == Model.Aggregate.Sum
            ? type.IsNumber && !bound.HasConverter
            : !type.IsReference || typeof(TValue) == typeof(ObjId);
        if (!isSupported)
        {
            throw PathTranslator.Untranslatable(selector.Body, $"the database cannot take the {aggregate} of it");
        }

        var resolved = await source.ResolveAsync(objects, call).ConfigureAwait(false);
        var result = await source.Session.Reads
            .AskAsync(resolved, (view, query, call) => view.AggregateAsync(query, aggregate, bound.Path, call), objects.View, call)
            .ConfigureAwait(false);
        return result.IsNull && default(TValue) is not null
            ? throw Empty(source)
            : QueryConstants.FromLiteral<TValue>(result, bound);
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
