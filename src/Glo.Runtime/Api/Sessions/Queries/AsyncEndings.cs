using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;
using static Glo.Linq.QueryExtensions;

namespace Glo.Linq;

/// <summary>The asynchronous twins of the operators that end a <c>Query&lt;T&gt;()</c> in one value.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads are those of LINQ, and differ before the token.")]
public static class AsyncEndings
{
    /// <summary>How many results there are.</summary>
    public static Task<int> CountAsync<T>(this IQueryable<T> source, CancellationToken cancellationToken = default) =>
        source.End<int>("Count", null, cancellationToken);

    /// <inheritdoc cref="CountAsync{T}(IQueryable{T}, CancellationToken)"/>
    public static Task<int> CountAsync<T>(
        this IQueryable<T> source, Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        source.End<int>("Count", Required(predicate), cancellationToken);

    /// <summary>How many results there are, beyond the range of an int.</summary>
    public static Task<long> LongCountAsync<T>(this IQueryable<T> source, CancellationToken cancellationToken = default) =>
        source.End<long>("LongCount", null, cancellationToken);

    /// <inheritdoc cref="LongCountAsync{T}(IQueryable{T}, CancellationToken)"/>
    public static Task<long> LongCountAsync<T>(
        this IQueryable<T> source, Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        source.End<long>("LongCount", Required(predicate), cancellationToken);

    /// <summary>Whether there is a result.</summary>
    public static Task<bool> AnyAsync<T>(this IQueryable<T> source, CancellationToken cancellationToken = default) =>
        source.End<bool>("Any", null, cancellationToken);

    /// <inheritdoc cref="AnyAsync{T}(IQueryable{T}, CancellationToken)"/>
    public static Task<bool> AnyAsync<T>(
        this IQueryable<T> source, Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        source.End<bool>("Any", Required(predicate), cancellationToken);

    /// <summary>The first result. Without one it throws.</summary>
    public static Task<T> FirstAsync<T>(this IQueryable<T> source, CancellationToken cancellationToken = default) =>
        source.End<T>("First", null, cancellationToken);

    /// <inheritdoc cref="FirstAsync{T}(IQueryable{T}, CancellationToken)"/>
    public static Task<T> FirstAsync<T>(
        this IQueryable<T> source, Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        source.End<T>("First", Required(predicate), cancellationToken);

    /// <summary>The first result, or the default value.</summary>
    public static Task<T?> FirstOrDefaultAsync<T>(this IQueryable<T> source, CancellationToken cancellationToken = default) =>
        source.End<T?>("FirstOrDefault", null, cancellationToken);

    /// <inheritdoc cref="FirstOrDefaultAsync{T}(IQueryable{T}, CancellationToken)"/>
    public static Task<T?> FirstOrDefaultAsync<T>(
        this IQueryable<T> source, Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        source.End<T?>("FirstOrDefault", Required(predicate), cancellationToken);

    /// <summary>The last result. Without one it throws.</summary>
    public static Task<T> LastAsync<T>(this IQueryable<T> source, CancellationToken cancellationToken = default) =>
        source.End<T>("Last", null, cancellationToken);

    /// <inheritdoc cref="LastAsync{T}(IQueryable{T}, CancellationToken)"/>
    public static Task<T> LastAsync<T>(
        this IQueryable<T> source, Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        source.End<T>("Last", Required(predicate), cancellationToken);

    /// <summary>The last result, or the default value.</summary>
    public static Task<T?> LastOrDefaultAsync<T>(this IQueryable<T> source, CancellationToken cancellationToken = default) =>
        source.End<T?>("LastOrDefault", null, cancellationToken);

    /// <inheritdoc cref="LastOrDefaultAsync{T}(IQueryable{T}, CancellationToken)"/>
    public static Task<T?> LastOrDefaultAsync<T>(
        this IQueryable<T> source, Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        source.End<T?>("LastOrDefault", Required(predicate), cancellationToken);

    /// <summary>The only result. With none or several it throws.</summary>
    public static Task<T> SingleAsync<T>(this IQueryable<T> source, CancellationToken cancellationToken = default) =>
        source.End<T>("Single", null, cancellationToken);

    /// <inheritdoc cref="SingleAsync{T}(IQueryable{T}, CancellationToken)"/>
    public static Task<T> SingleAsync<T>(
        this IQueryable<T> source, Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        source.End<T>("Single", Required(predicate), cancellationToken);

    /// <summary>The only result, or the default value. With several it throws.</summary>
    public static Task<T?> SingleOrDefaultAsync<T>(this IQueryable<T> source, CancellationToken cancellationToken = default) =>
        source.End<T?>("SingleOrDefault", null, cancellationToken);

    /// <inheritdoc cref="SingleOrDefaultAsync{T}(IQueryable{T}, CancellationToken)"/>
    public static Task<T?> SingleOrDefaultAsync<T>(
        this IQueryable<T> source, Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        source.End<T?>("SingleOrDefault", Required(predicate), cancellationToken);

    /// <summary>Whether every result satisfies a condition.</summary>
    public static Task<bool> AllAsync<T>(
        this IQueryable<T> source, Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        source.End<bool>("All", Required(predicate), cancellationToken);

    /// <summary>Whether a value is among the results.</summary>
    public static Task<bool> ContainsAsync<T>(this IQueryable<T> source, T item, CancellationToken cancellationToken = default) =>
        source.End<bool>("Contains", Expression.Constant(item, typeof(T)), cancellationToken);

    /// <summary>The result at a position, counting from 0. Without one it throws.</summary>
    public static Task<T> ElementAtAsync<T>(
        this IQueryable<T> source, int index, CancellationToken cancellationToken = default) =>
        source.End<T>("ElementAt", Expression.Constant(index), cancellationToken);

    /// <summary>The least value that is not null.</summary>
    public static Task<T?> MinAsync<T>(this IQueryable<T> source, CancellationToken cancellationToken = default) =>
        source.End<T?>("Min", null, cancellationToken);

    /// <summary>The least value that is not null.</summary>
    public static Task<TValue?> MinAsync<T, TValue>(
        this IQueryable<T> source, Expression<Func<T, TValue>> selector, CancellationToken cancellationToken = default) =>
        source.End<TValue?>("Min", Required(selector), cancellationToken);

    /// <summary>The greatest value that is not null.</summary>
    public static Task<T?> MaxAsync<T>(this IQueryable<T> source, CancellationToken cancellationToken = default) =>
        source.End<T?>("Max", null, cancellationToken);

    /// <summary>The greatest value that is not null.</summary>
    public static Task<TValue?> MaxAsync<T, TValue>(
        this IQueryable<T> source, Expression<Func<T, TValue>> selector, CancellationToken cancellationToken = default) =>
        source.End<TValue?>("Max", Required(selector), cancellationToken);

    /// <summary>The sum of the values that are not null.</summary>
    public static Task<T> SumAsync<T>(this IQueryable<T> source, CancellationToken cancellationToken = default) =>
        source.End<T>("Sum", null, cancellationToken);

    /// <summary>The sum of the values that are not null.</summary>
    public static Task<TValue> SumAsync<T, TValue>(
        this IQueryable<T> source, Expression<Func<T, TValue>> selector, CancellationToken cancellationToken = default) =>
        source.End<TValue>("Sum", Required(selector), cancellationToken);

    /// <summary>The first result with the least key that is not null.</summary>
    public static Task<T?> MinByAsync<T, TKey>(
        this IQueryable<T> source, Expression<Func<T, TKey>> key, CancellationToken cancellationToken = default) =>
        source.End<T?>("MinBy", Required(key), cancellationToken);

    /// <summary>The first result with the greatest key that is not null.</summary>
    public static Task<T?> MaxByAsync<T, TKey>(
        this IQueryable<T> source, Expression<Func<T, TKey>> key, CancellationToken cancellationToken = default) =>
        source.End<T?>("MaxBy", Required(key), cancellationToken);
}
