using System.Collections;
using System.Linq.Expressions;
using Glo.Model;

namespace Glo.Api;

/// <summary>What <c>Query&lt;T&gt;()</c> and the operators on it return. Each enumeration runs it anew.</summary>
internal sealed class StoredQuery<T> : IOrderedQueryable<T>, IAsyncEnumerable<T>, IStoredQuery
{
    private readonly QueryProvider _provider;

    public StoredQuery(QueryProvider provider, Expression? expression = null) =>
        (_provider, Expression) = (provider, expression ?? Expression.Constant(this, typeof(IQueryable<T>)));

    public Type ElementType => typeof(T);

    public Expression Expression { get; }

    public IQueryProvider Provider => _provider;

    public ClassSchema Class => _provider.Class;

    public SessionReads Reads => _provider.Session.Reads;

    public IEnumerator<T> GetEnumerator() => _provider.Enumerate<T>(Expression, CancellationToken.None);

    public IAsyncEnumerator<T> GetAsyncEnumerator(CancellationToken cancellationToken = default) =>
        _provider.Enumerate<T>(Expression, cancellationToken);

    public override string ToString() =>
        Expression is ConstantExpression ? $"Query<{TypeNames.Of(typeof(T))}>()" : Expression.ToString();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
