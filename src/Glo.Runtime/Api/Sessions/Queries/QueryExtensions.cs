using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using Glo.Api;

namespace Glo.Linq;

/// <summary>What a <c>Query&lt;T&gt;()</c> can do beyond LINQ. Any other query makes these throw.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads are those of LINQ, and differ before the token.")]
public static class QueryExtensions
{
    /// <summary>Reads all results.</summary>
    /// <exception cref="QueryException">A part of the query cannot be translated.</exception>
    public static Task<List<T>> ToListAsync<T>(this IQueryable<T> source, CancellationToken cancellationToken = default) =>
        ProviderOf(source).ListAsync<T>(source.Expression, Call.Async(cancellationToken)).AsTask();

    /// <inheritdoc cref="ToListAsync"/>
    public static async Task<T[]> ToArrayAsync<T>(this IQueryable<T> source, CancellationToken cancellationToken = default) =>
        [.. await source.ToListAsync(cancellationToken).ConfigureAwait(false)];

    /// <inheritdoc cref="ToListAsync"/>
    public static async Task<HashSet<T>> ToHashSetAsync<T>(
        this IQueryable<T> source, CancellationToken cancellationToken = default) =>
        [.. await source.ToListAsync(cancellationToken).ConfigureAwait(false)];

    /// <summary>Reads all results, and makes a dictionary of them in memory.</summary>
    public static Task<Dictionary<TKey, T>> ToDictionaryAsync<T, TKey>(
        this IQueryable<T> source, Func<T, TKey> key, CancellationToken cancellationToken = default)
        where TKey : notnull => source.ToDictionaryAsync(key, result => result, cancellationToken);

    /// <summary>Reads all results, and makes a dictionary of them in memory.</summary>
    public static async Task<Dictionary<TKey, TValue>> ToDictionaryAsync<T, TKey, TValue>(
        this IQueryable<T> source, Func<T, TKey> key, Func<T, TValue> value, CancellationToken cancellationToken = default)
        where TKey : notnull => (await source.ToListAsync(cancellationToken).ConfigureAwait(false)).ToDictionary(key, value);

    /// <summary>The results, for <c>await foreach</c>.</summary>
    public static IAsyncEnumerable<T> AsAsyncEnumerable<T>(this IQueryable<T> source) =>
        source as IAsyncEnumerable<T> ?? new StoredQuery<T>(ProviderOf(source), source.Expression);

    /// <inheritdoc cref="Selection{T}.AsUntracked"/>
    public static IQueryable<T> AsUntracked<T>(this IQueryable<T> source) => ProviderOf(source).CreateQuery<T>(
        Expression.Call(new Func<IQueryable<T>, IQueryable<T>>(AsUntracked).Method, source.Expression));

    /// <inheritdoc cref="Selection{T}.Include"/>
    public static IQueryable<T> Include<T, TMember>(this IQueryable<T> source, Expression<Func<T, TMember>> path)
        where T : class => ProviderOf(source).CreateQuery<T>(Expression.Call(
            new Func<IQueryable<T>, Expression<Func<T, TMember>>, IQueryable<T>>(Include)
                .Method, source.Expression, Required(path)));

    /// <inheritdoc cref="Selection{T}.ExecuteUpdate"/>
    public static int ExecuteUpdate<T>(this IQueryable<T> source, Action<UpdateSetters<T>> set)
        where T : class => Call.Result(Update(source, set, Call.Blocking));

    /// <inheritdoc cref="Selection{T}.ExecuteUpdate"/>
    public static Task<int> ExecuteUpdateAsync<T>(
        this IQueryable<T> source, Action<UpdateSetters<T>> set, CancellationToken cancellationToken = default)
        where T : class => Update(source, set, Call.Async(cancellationToken)).AsTask();

    /// <inheritdoc cref="Selection{T}.ExecuteDelete"/>
    public static int ExecuteDelete<T>(this IQueryable<T> source)
        where T : class => Call.Result(Delete(source, Call.Blocking));

    /// <inheritdoc cref="Selection{T}.ExecuteDelete"/>
    public static Task<int> ExecuteDeleteAsync<T>(this IQueryable<T> source, CancellationToken cancellationToken = default)
        where T : class => Delete(source, Call.Async(cancellationToken)).AsTask();

    /// <summary>How the query would run now, a stage a line. The wording is for people, and may change.</summary>
    public static string Explain<T>(this IQueryable<T> source) =>
        Call.Result(ProviderOf(source).ExplainAsync<T>(source.Expression, Call.Blocking));

    /// <inheritdoc cref="Explain"/>
    public static Task<string> ExplainAsync<T>(this IQueryable<T> source, CancellationToken cancellationToken = default) =>
        ProviderOf(source).ExplainAsync<T>(source.Expression, Call.Async(cancellationToken)).AsTask();

    internal static Task<TResult> End<TResult>(
        this IQueryable source, string name, Expression? argument, CancellationToken token) =>
        ProviderOf(source).RunAsync<TResult>(
            name, typeof(TResult), argument is null ? [source.Expression] : [source.Expression, argument], Call.Async(token))
                .AsTask();

    internal static Expression Required(
        LambdaExpression lambda, [CallerArgumentExpression(nameof(lambda))] string? name = null) =>
        Expression.Quote(lambda ?? throw new ArgumentNullException(name));

    private static QueryProvider ProviderOf(IQueryable source)
    {
        ArgumentNullException.ThrowIfNull(source);
        return source.Provider as QueryProvider ?? throw new InvalidOperationException(
            "This query is not Glo's, so Glo.Linq cannot run it. Start it with session.Query<T>(), not with AsQueryable().");
    }

    private static async ValueTask<int> Update<T>(IQueryable<T> source, Action<UpdateSetters<T>> set, Call call)
        where T : class
    {
        var objects = await ProviderOf(source).ToSelectionAsync<T>(source.Expression, call).ConfigureAwait(false);
        return await objects.Update(set, call).ConfigureAwait(false);
    }

    private static async ValueTask<int> Delete<T>(IQueryable<T> source, Call call)
    {
        var objects = await ProviderOf(source).ToSelectionAsync<T>(source.Expression, call).ConfigureAwait(false);
        return await objects.Change([], call).ConfigureAwait(false);
    }
}
