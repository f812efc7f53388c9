using System.Linq.Expressions;
using Glo.Api;

namespace Glo;

/// <summary>A selection whose order can be refined.</summary>
/// <typeparam name="T">A persistent class.</typeparam>
public sealed class OrderedSelection<T> : Selection<T>
    where T : class
{
    internal OrderedSelection(SelectionSource source)
        : base(source)
    {
    }

    /// <summary>Sorts the objects that are equal so far.</summary>
    /// <inheritdoc cref="Selection{T}.OrderBy"/>
    public OrderedSelection<T> ThenBy<TKey>(Expression<Func<T, TKey>> key, IComparer<TKey>? comparer = null) =>
        new(Source.OrderBy<TKey>(key, comparer, descending: false, refines: true));

    /// <summary>Sorts the objects that are equal so far, greatest first.</summary>
    /// <inheritdoc cref="Selection{T}.OrderBy"/>
    public OrderedSelection<T> ThenByDescending<TKey>(Expression<Func<T, TKey>> key, IComparer<TKey>? comparer = null) =>
        new(Source.OrderBy<TKey>(key, comparer, descending: true, refines: true));
}
