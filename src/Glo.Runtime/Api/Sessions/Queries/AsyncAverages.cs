using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;
using static Glo.Linq.QueryExtensions;

namespace Glo.Linq;

/// <summary>The asynchronous twins of <c>Average</c>, whose result depends on the type of its values.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads are those of LINQ, and differ before the token.")]
public static class AsyncAverages
{
    /// <summary>The average of the values that are not null.</summary>
    public static Task<double> AverageAsync(this IQueryable<int> source, CancellationToken cancellationToken = default) =>
        source.End<double>("Average", null, cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<double?> AverageAsync(this IQueryable<int?> source, CancellationToken cancellationToken = default) =>
        source.End<double?>("Average", null, cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<double> AverageAsync(this IQueryable<long> source, CancellationToken cancellationToken = default) =>
        source.End<double>("Average", null, cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<double> AverageAsync<T>(
        this IQueryable<T> source, Expression<Func<T, long>> selector, CancellationToken cancellationToken = default) =>
        source.End<double>("Average", Required(selector), cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<double?> AverageAsync(this IQueryable<long?> source, CancellationToken cancellationToken = default) =>
        source.End<double?>("Average", null, cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<double?> AverageAsync<T>(
        this IQueryable<T> source, Expression<Func<T, long?>> selector, CancellationToken cancellationToken = default) =>
        source.End<double?>("Average", Required(selector), cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<float> AverageAsync(this IQueryable<float> source, CancellationToken cancellationToken = default) =>
        source.End<float>("Average", null, cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<float> AverageAsync<T>(
        this IQueryable<T> source, Expression<Func<T, float>> selector, CancellationToken cancellationToken = default) =>
        source.End<float>("Average", Required(selector), cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<float?> AverageAsync(this IQueryable<float?> source, CancellationToken cancellationToken = default) =>
        source.End<float?>("Average", null, cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<float?> AverageAsync<T>(
        this IQueryable<T> source, Expression<Func<T, float?>> selector, CancellationToken cancellationToken = default) =>
        source.End<float?>("Average", Required(selector), cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<double> AverageAsync(this IQueryable<double> source, CancellationToken cancellationToken = default) =>
        source.End<double>("Average", null, cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<double> AverageAsync<T>(
        this IQueryable<T> source, Expression<Func<T, double>> selector, CancellationToken cancellationToken = default) =>
        source.End<double>("Average", Required(selector), cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<double?> AverageAsync(this IQueryable<double?> source, CancellationToken cancellationToken = default) =>
        source.End<double?>("Average", null, cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<double?> AverageAsync<T>(
        this IQueryable<T> source, Expression<Func<T, double?>> selector, CancellationToken cancellationToken = default) =>
        source.End<double?>("Average", Required(selector), cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<decimal> AverageAsync(this IQueryable<decimal> source, CancellationToken cancellationToken = default) =>
        source.End<decimal>("Average", null, cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<decimal> AverageAsync<T>(
        this IQueryable<T> source, Expression<Func<T, decimal>> selector, CancellationToken cancellationToken = default) =>
        source.End<decimal>("Average", Required(selector), cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<decimal?> AverageAsync(this IQueryable<decimal?> source, CancellationToken cancellationToken = default) =>
        source.End<decimal?>("Average", null, cancellationToken);

    /// <inheritdoc cref="AverageAsync(IQueryable{int}, CancellationToken)"/>
    public static Task<decimal?> AverageAsync<T>(
        this IQueryable<T> source, Expression<Func<T, decimal?>> selector, CancellationToken cancellationToken = default) =>
        source.End<decimal?>("Average", Required(selector), cancellationToken);
}
