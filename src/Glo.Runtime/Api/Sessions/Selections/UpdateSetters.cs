using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using Glo.Api;

namespace Glo;

/// <summary>The members that an <c>ExecuteUpdate</c> sets. All values are computed from the object as it was.</summary>
/// <typeparam name="T">A persistent class.</typeparam>
public sealed class UpdateSetters<T>
    where T : class
{
    internal UpdateSetters()
    {
    }

    internal List<Setter> All { get; } = [];

    /// <summary>Sets a stored member, or one within an embedded value, to what the database computes for each object.</summary>
    public UpdateSetters<T> SetProperty<TValue>(Expression<Func<T, TValue>> member, Expression<Func<T, TValue>> value)
    {
        ArgumentNullException.ThrowIfNull(member);
        ArgumentNullException.ThrowIfNull(value);
        All.Add(new Setter(member, value));
        return this;
    }

    /// <summary>Sets a stored member, or one within an embedded value, to the same value for all objects.</summary>
    [OverloadResolutionPriority(1)]
    public UpdateSetters<T> SetProperty<TValue>(Expression<Func<T, TValue>> member, TValue value) =>
        SetProperty(member, Expression.Lambda<Func<T, TValue>>(Expression.Constant(value, typeof(TValue)), member?.Parameters));
}
