using System.Linq.Expressions;

namespace Glo.Tests.Queries;

/// <summary>The same operators on a query and on a list.</summary>
internal sealed record Both<T>(IQueryable<T> Stored, IEnumerable<T> InMemory)
{
    public static Func<T, TResult> Run<TResult>(Expression<Func<T, TResult>> lambda) =>
        lambda.Compile(preferInterpretation: true);

    public Both<T> Where(Expression<Func<T, bool>> test) => new(Stored.Where(test), InMemory.Where(Run(test)));

    public Both<TResult> Select<TResult>(Expression<Func<T, TResult>> value) =>
        new(Stored.Select(value), InMemory.Select(Run(value)));

    public Both<T> Window(int skip, int take) => new(Stored.Skip(skip).Take(take), InMemory.Skip(skip).Take(take));

    public Both<T> Reverse() => new(Stored.Reverse(), InMemory.Reverse());

    public Both<T> Distinct() => new(Stored.Distinct(), InMemory.Distinct());

    public Both<T> DistinctBy<TKey>(Expression<Func<T, TKey>> key) => new(Stored.DistinctBy(key), InMemory.DistinctBy(Run(key)));

    public Both<T> OrderBy<TKey, TNext>(
        Expression<Func<T, TKey>> key, IComparer<TKey>? comparer, Expression<Func<T, TNext>> next) => new(
        Stored.OrderBy(key, comparer).ThenByDescending(next), InMemory.OrderBy(Run(key), comparer).ThenByDescending(Run(next)));

    public Both<T> OrderByDescending<TKey>(Expression<Func<T, TKey>> key) =>
        new(Stored.OrderByDescending(key), InMemory.OrderByDescending(Run(key)));

    public Both<IGrouping<TKey, T>> GroupBy<TKey>(Expression<Func<T, TKey>> key, IEqualityComparer<TKey>? comparer = null) =>
        new(Stored.GroupBy(key, comparer), InMemory.GroupBy(Run(key), comparer));

    public Both<TResult> SelectMany<TItem, TResult>(
        Expression<Func<T, IEnumerable<TItem>>> items, Expression<Func<T, TItem, TResult>> result) =>
        new(Stored.SelectMany(items, result), InMemory.SelectMany(Run(items), result.Compile(preferInterpretation: true)));

    public Both<TResult> Join<TInner, TKey, TResult>(
        Both<TInner> inner, Expression<Func<T, TKey>> key, Expression<Func<TInner, TKey>> innerKey,
        Expression<Func<T, TInner, TResult>> result) => new(
            Stored.Join(inner.Stored, key, innerKey, result),
            InMemory.Join(inner.InMemory, Run(key), Both<TInner>.Run(innerKey), result.Compile(preferInterpretation: true)));

    public Both<TResult> LeftJoin<TInner, TKey, TResult>(
        Both<TInner> inner, Expression<Func<T, TKey>> key, Expression<Func<TInner, TKey>> innerKey,
        Expression<Func<T, TInner?, TResult>> result) => new(
            Stored.LeftJoin(inner.Stored, key, innerKey, result),
            InMemory.LeftJoin(inner.InMemory, Run(key), Both<TInner>.Run(innerKey), result.Compile(preferInterpretation: true)));

    public Both<TResult> GroupJoin<TInner, TKey, TResult>(
        Both<TInner> inner, Expression<Func<T, TKey>> key, Expression<Func<TInner, TKey>> innerKey,
        Expression<Func<T, IEnumerable<TInner>, TResult>> result) => new(
            Stored.GroupJoin(inner.Stored, key, innerKey, result),
            InMemory.GroupJoin(inner.InMemory, Run(key), Both<TInner>.Run(innerKey), result.Compile(preferInterpretation: true)));
}
