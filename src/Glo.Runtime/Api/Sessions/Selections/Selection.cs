using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using Glo.Api;
using Glo.Model;

namespace Glo;

/// <summary>
/// Stored objects in an order. Nothing is read until it is enumerated or asked a question, and each time sees the database
/// as it is then. <c>foreach</c> fixes its members when it starts, so the loop may store and delete.
/// </summary>
/// <typeparam name="T">A persistent class.</typeparam>
[SuppressMessage("Naming", "CA1710", Justification = "It is a query, not a collection.")]
[SuppressMessage("Naming", "CA1720", Justification = "Single is the name of the LINQ operator.")]
public class Selection<T> : IEnumerable<T>, ISelection
    where T : class
{
    internal Selection(SelectionSource source) => Source = source;

    internal SelectionSource Source { get; }

    ClassSchema ISelection.Class => Source.Class;

    SessionReads ISelection.Reads => Source.Session.Reads;

    /// <summary>The same objects in the opposite order.</summary>
    public Selection<T> Descending() => new(Source.Reversed);

    /// <summary>The same objects as copies that the session does not track. They are faster to read, and can be stored.</summary>
    public Selection<T> AsUntracked() => new(Source.Untracked);

    /// <inheritdoc cref="Descending"/>
    public Selection<T> Reverse() => Descending();

    /// <summary>The objects of a persistent subclass.</summary>
    public Selection<TSubclass> OfType<TSubclass>()
        where TSubclass : class, T => new(Source.OfType(Source.Session.Database.Classes.Of(typeof(TSubclass)).Schema));

    /// <summary>Leaves out the first objects. On a set or an index this costs O(log n).</summary>
    public Selection<T> Skip(long count) => new(Source.Then(new SkipStep(Math.Max(count, 0))));

    /// <summary>Keeps only the first objects.</summary>
    public Selection<T> Take(long count) => new(Source.Then(new TakeStep(Math.Max(count, 0))));

    /// <summary>The objects that satisfy a condition. It is tested in the database, on an index where one fits.</summary>
    /// <exception cref="QueryException">A part of the lambda cannot be translated.</exception>
    public Selection<T> Where(Expression<Func<T, bool>> predicate) => new(Source.Where(predicate));

    /// <summary>The objects that OQL selects, such as <c>Year >= $1 and Title like 'Live*' order by Title limit 10</c>.</summary>
    /// <param name="oql">The text. Never build it from a user's input: pass that as an argument.</param>
    /// <param name="arguments">The values of <c>$1</c>, <c>$2</c> and so on.</param>
    /// <exception cref="QueryException">The text has an error, or names an unknown member.</exception>
    /// <exception cref="LimitExceededException">The text is too long, or nests too deeply.</exception>
    public Selection<T> Where(string oql, params object?[]? arguments) => new(Source.Where(oql, arguments));

    /// <summary>Sorts by a stored value. Equal objects keep their order, which at first is that of their ids.</summary>
    /// <param name="key">Leads to the value.</param>
    /// <param name="comparer">For text, <see cref="StringComparer.OrdinalIgnoreCase"/>. The default is ordinal.</param>
    /// <exception cref="QueryException">The lambda or the comparer cannot be translated.</exception>
    public OrderedSelection<T> OrderBy<TKey>(Expression<Func<T, TKey>> key, IComparer<TKey>? comparer = null) =>
        new(Source.OrderBy<TKey>(key, comparer, descending: false, refines: false));

    /// <summary>Sorts by a stored value, greatest first. Equal objects keep their order.</summary>
    /// <inheritdoc cref="OrderBy"/>
    public OrderedSelection<T> OrderByDescending<TKey>(Expression<Func<T, TKey>> key, IComparer<TKey>? comparer = null) =>
        new(Source.OrderBy<TKey>(key, comparer, descending: true, refines: false));

    /// <summary>
    /// Reports the objects that committed changes bring into the selection, change within it and take out of it, in their
    /// order, one at a time and on another thread. Captured variables keep the values that they have now.
    /// </summary>
    /// <param name="callback">Hears of each change. It must not use a session that another thread is using.</param>
    public GloWatch Watch(Action<ObjChange> callback) =>
        Source.Session.Watches.Of(Source.ResolveForWatch()).Calling(callback);

    /// <summary>
    /// Like <see cref="Watch"/>. The watch starts with this call, and ends with the loop over it, the token or the session.
    /// </summary>
    public IAsyncEnumerable<ObjChange> WatchAsync(CancellationToken cancellationToken = default) =>
        Source.Session.Watches.Of(Source.ResolveForWatch()).AsStream(cancellationToken);

    /// <summary>Loads a lazy member of the results in batches, such as <c>p => p.Queue.Select(t => t.Album)</c>.</summary>
    /// <exception cref="QueryException">The lambda is more than members and <c>Select</c>.</exception>
    public Selection<T> Include<TMember>(Expression<Func<T, TMember>> path) => new(Source.Include(path));

    /// <summary>Sets members of all the objects, without loading them: all or none. Returns how many objects there are.</summary>
    /// <exception cref="QueryException">A lambda cannot be translated, or names a member that cannot be set.</exception>
    /// <exception cref="UniqueViolationException">A unique key is taken.</exception>
    /// <exception cref="LockException">Another session holds one of the objects for too long.</exception>
    public int ExecuteUpdate(Action<UpdateSetters<T>> set) => Call.Result(Source.Update(set, Call.Blocking));

    /// <inheritdoc cref="ExecuteUpdate"/>
    public ValueTask<int> ExecuteUpdateAsync(Action<UpdateSetters<T>> set, CancellationToken cancellationToken = default) =>
        Source.Update(set, Call.Async(cancellationToken));

    /// <summary>
    /// Deletes all the objects by their delete rules, without loading them: all or none. Returns how many they were.
    /// </summary>
    /// <exception cref="ReferencedObjectException">Another object refers to one of them, with no delete rule.</exception>
    /// <exception cref="LockException">Another session holds one of the objects for too long.</exception>
    public int ExecuteDelete() => Call.Result(Source.Change([], Call.Blocking));

    /// <inheritdoc cref="ExecuteDelete"/>
    public ValueTask<int> ExecuteDeleteAsync(CancellationToken cancellationToken = default) =>
        Source.Change([], Call.Async(cancellationToken));

    /// <summary>A cursor that is on no object yet.</summary>
    public Cursor<T> OpenCursor() => new(Source);

    /// <summary>How many objects there are. This loads none, and on a set or an index costs O(log n).</summary>
    public int Count() => Call.Result(Source.Count(Call.Blocking));

    /// <inheritdoc cref="Count()"/>
    public ValueTask<int> CountAsync(CancellationToken cancellationToken = default) =>
        Source.Count(Call.Async(cancellationToken));

    /// <inheritdoc cref="Count()"/>
    public int Count(Expression<Func<T, bool>> predicate) => Call.Result(Source.Where(predicate).Count(Call.Blocking));

    /// <inheritdoc cref="Count(Expression{Func{T, bool}})"/>
    public ValueTask<int> CountAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        Source.Where(predicate).Count(Call.Async(cancellationToken));

    /// <summary>How many objects there are, beyond the range of an <see cref="int"/>.</summary>
    public long LongCount() => Call.Result(Source.LongCount(Call.Blocking));

    /// <inheritdoc cref="LongCount()"/>
    public ValueTask<long> LongCountAsync(CancellationToken cancellationToken = default) =>
        Source.LongCount(Call.Async(cancellationToken));

    /// <inheritdoc cref="LongCount()"/>
    public long LongCount(Expression<Func<T, bool>> predicate) => Call.Result(Source.Where(predicate).LongCount(Call.Blocking));

    /// <inheritdoc cref="LongCount(Expression{Func{T, bool}})"/>
    public ValueTask<long> LongCountAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        Source.Where(predicate).LongCount(Call.Async(cancellationToken));

    /// <summary>Whether there is an object. This loads none.</summary>
    public bool Any() => Call.Result(Source.Any(Call.Blocking));

    /// <inheritdoc cref="Any()"/>
    public ValueTask<bool> AnyAsync(CancellationToken cancellationToken = default) =>
        Source.Any(Call.Async(cancellationToken));

    /// <inheritdoc cref="Any()"/>
    public bool Any(Expression<Func<T, bool>> predicate) => Call.Result(Source.Where(predicate).Any(Call.Blocking));

    /// <inheritdoc cref="Any(Expression{Func{T, bool}})"/>
    public ValueTask<bool> AnyAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        Source.Where(predicate).Any(Call.Async(cancellationToken));

    /// <summary>The first object.</summary>
    /// <exception cref="InvalidOperationException">There is none.</exception>
    public T First() => Call.Result(Source.First<T>(Call.Blocking));

    /// <inheritdoc cref="First()"/>
    public ValueTask<T> FirstAsync(CancellationToken cancellationToken = default) =>
        Source.First<T>(Call.Async(cancellationToken));

    /// <inheritdoc cref="First()"/>
    public T First(Expression<Func<T, bool>> predicate) => Call.Result(Source.Where(predicate).First<T>(Call.Blocking));

    /// <inheritdoc cref="First(Expression{Func{T, bool}})"/>
    public ValueTask<T> FirstAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        Source.Where(predicate).First<T>(Call.Async(cancellationToken));

    /// <summary>The first object, or null.</summary>
    public T? FirstOrDefault() => Call.Result(Source.FirstOrDefault<T>(Call.Blocking));

    /// <inheritdoc cref="FirstOrDefault()"/>
    public ValueTask<T?> FirstOrDefaultAsync(CancellationToken cancellationToken = default) =>
        Source.FirstOrDefault<T>(Call.Async(cancellationToken));

    /// <inheritdoc cref="FirstOrDefault()"/>
    public T? FirstOrDefault(Expression<Func<T, bool>> predicate) =>
        Call.Result(Source.Where(predicate).FirstOrDefault<T>(Call.Blocking));

    /// <inheritdoc cref="FirstOrDefault(Expression{Func{T, bool}})"/>
    public ValueTask<T?> FirstOrDefaultAsync(
        Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        Source.Where(predicate).FirstOrDefault<T>(Call.Async(cancellationToken));

    /// <summary>The last object.</summary>
    /// <exception cref="InvalidOperationException">There is none.</exception>
    public T Last() => Call.Result(Source.Reversed.First<T>(Call.Blocking));

    /// <inheritdoc cref="Last()"/>
    public ValueTask<T> LastAsync(CancellationToken cancellationToken = default) =>
        Source.Reversed.First<T>(Call.Async(cancellationToken));

    /// <inheritdoc cref="Last()"/>
    public T Last(Expression<Func<T, bool>> predicate) => Call.Result(Source.Where(predicate).Reversed.First<T>(Call.Blocking));

    /// <inheritdoc cref="Last(Expression{Func{T, bool}})"/>
    public ValueTask<T> LastAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        Source.Where(predicate).Reversed.First<T>(Call.Async(cancellationToken));

    /// <summary>The last object, or null.</summary>
    public T? LastOrDefault() => Call.Result(Source.Reversed.FirstOrDefault<T>(Call.Blocking));

    /// <inheritdoc cref="LastOrDefault()"/>
    public ValueTask<T?> LastOrDefaultAsync(CancellationToken cancellationToken = default) =>
        Source.Reversed.FirstOrDefault<T>(Call.Async(cancellationToken));

    /// <inheritdoc cref="LastOrDefault()"/>
    public T? LastOrDefault(Expression<Func<T, bool>> predicate) =>
        Call.Result(Source.Where(predicate).Reversed.FirstOrDefault<T>(Call.Blocking));

    /// <inheritdoc cref="LastOrDefault(Expression{Func{T, bool}})"/>
    public ValueTask<T?> LastOrDefaultAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        Source.Where(predicate).Reversed.FirstOrDefault<T>(Call.Async(cancellationToken));

    /// <summary>The only object.</summary>
    /// <exception cref="InvalidOperationException">There is none, or more than one.</exception>
    public T Single() => Call.Result(Source.Single<T>(Call.Blocking));

    /// <inheritdoc cref="Single()"/>
    public ValueTask<T> SingleAsync(CancellationToken cancellationToken = default) =>
        Source.Single<T>(Call.Async(cancellationToken));

    /// <inheritdoc cref="Single()"/>
    public T Single(Expression<Func<T, bool>> predicate) => Call.Result(Source.Where(predicate).Single<T>(Call.Blocking));

    /// <inheritdoc cref="Single(Expression{Func{T, bool}})"/>
    public ValueTask<T> SingleAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        Source.Where(predicate).Single<T>(Call.Async(cancellationToken));

    /// <summary>The only object, or null.</summary>
    /// <exception cref="InvalidOperationException">There is more than one.</exception>
    public T? SingleOrDefault() => Call.Result(Source.SingleOrDefault<T>(Call.Blocking));

    /// <inheritdoc cref="SingleOrDefault()"/>
    public ValueTask<T?> SingleOrDefaultAsync(CancellationToken cancellationToken = default) =>
        Source.SingleOrDefault<T>(Call.Async(cancellationToken));

    /// <inheritdoc cref="SingleOrDefault()"/>
    public T? SingleOrDefault(Expression<Func<T, bool>> predicate) =>
        Call.Result(Source.Where(predicate).SingleOrDefault<T>(Call.Blocking));

    /// <inheritdoc cref="SingleOrDefault(Expression{Func{T, bool}})"/>
    public ValueTask<T?> SingleOrDefaultAsync(
        Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        Source.Where(predicate).SingleOrDefault<T>(Call.Async(cancellationToken));

    /// <summary>Whether every object satisfies a condition. This loads none.</summary>
    public bool All(Expression<Func<T, bool>> predicate) =>
        Call.Result(Source.WhereNot(predicate).None(Call.Blocking));

    /// <inheritdoc cref="All(Expression{Func{T, bool}})"/>
    public ValueTask<bool> AllAsync(Expression<Func<T, bool>> predicate, CancellationToken cancellationToken = default) =>
        Source.WhereNot(predicate).None(Call.Async(cancellationToken));

    /// <summary>The sum of a stored number, without the nulls. This loads no object.</summary>
    /// <exception cref="OverflowException">The sum does not fit the type.</exception>
    public TValue? Sum<TValue>(Expression<Func<T, TValue>> selector) =>
        Call.Result(Source.Aggregate<TValue>(Aggregate.Sum, selector, Call.Blocking));

    /// <inheritdoc cref="Sum"/>
    public ValueTask<TValue?> SumAsync<TValue>(
        Expression<Func<T, TValue>> selector, CancellationToken cancellationToken = default) =>
        Source.Aggregate<TValue>(Aggregate.Sum, selector, Call.Async(cancellationToken));

    /// <summary>The least stored value that is not null. This loads no object.</summary>
    /// <exception cref="InvalidOperationException">There is none, and the type has no null.</exception>
    public TValue? Min<TValue>(Expression<Func<T, TValue>> selector) =>
        Call.Result(Source.Aggregate<TValue>(Aggregate.Min, selector, Call.Blocking));

    /// <inheritdoc cref="Min"/>
    public ValueTask<TValue?> MinAsync<TValue>(
        Expression<Func<T, TValue>> selector, CancellationToken cancellationToken = default) =>
        Source.Aggregate<TValue>(Aggregate.Min, selector, Call.Async(cancellationToken));

    /// <summary>The greatest stored value that is not null. This loads no object.</summary>
    /// <exception cref="InvalidOperationException">There is none, and the type has no null.</exception>
    public TValue? Max<TValue>(Expression<Func<T, TValue>> selector) =>
        Call.Result(Source.Aggregate<TValue>(Aggregate.Max, selector, Call.Blocking));

    /// <inheritdoc cref="Max"/>
    public ValueTask<TValue?> MaxAsync<TValue>(
        Expression<Func<T, TValue>> selector, CancellationToken cancellationToken = default) =>
        Source.Aggregate<TValue>(Aggregate.Max, selector, Call.Async(cancellationToken));

    /// <summary>The object at a position, counting from 0. On a set or an index this costs O(log n).</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is none.</exception>
    public T ElementAt(long index) => Call.Result(Source.ElementAt<T>(index, Call.Blocking));

    /// <inheritdoc cref="ElementAt"/>
    public ValueTask<T> ElementAtAsync(long index, CancellationToken cancellationToken = default) =>
        Source.ElementAt<T>(index, Call.Async(cancellationToken));

    /// <summary>Whether the stored object that an instance stands for is among these. This loads none.</summary>
    public bool Contains(T? obj) => Call.Result(Source.Only(obj).Any(Call.Blocking));

    /// <inheritdoc cref="Contains"/>
    public ValueTask<bool> ContainsAsync(T? obj, CancellationToken cancellationToken = default) =>
        Source.Only(obj).Any(Call.Async(cancellationToken));

    /// <summary>The first object with the least key that is not null, or null if there are no objects.</summary>
    public T? MinBy<TKey>(Expression<Func<T, TKey>> key) =>
        Call.Result(Source.Extreme<T, TKey>(key, greatest: false, Call.Blocking));

    /// <inheritdoc cref="MinBy"/>
    public ValueTask<T?> MinByAsync<TKey>(Expression<Func<T, TKey>> key, CancellationToken cancellationToken = default) =>
        Source.Extreme<T, TKey>(key, greatest: false, Call.Async(cancellationToken));

    /// <summary>The first object with the greatest key, or null if there are no objects.</summary>
    public T? MaxBy<TKey>(Expression<Func<T, TKey>> key) =>
        Call.Result(Source.Extreme<T, TKey>(key, greatest: true, Call.Blocking));

    /// <inheritdoc cref="MaxBy"/>
    public ValueTask<T?> MaxByAsync<TKey>(Expression<Func<T, TKey>> key, CancellationToken cancellationToken = default) =>
        Source.Extreme<T, TKey>(key, greatest: true, Call.Async(cancellationToken));

    /// <summary>Loads all objects.</summary>
    public List<T> ToList() => Call.Result(Source.List<T>(Call.Blocking));

    /// <inheritdoc cref="ToList()"/>
    public ValueTask<List<T>> ToListAsync(CancellationToken cancellationToken = default) =>
        Source.List<T>(Call.Async(cancellationToken));

    /// <summary>How the selection would be read now, a stage a line. The wording is for people, and may change.</summary>
    public string Explain() => Call.Result(Source.Explain(Call.Blocking));

    /// <inheritdoc cref="Explain()"/>
    public ValueTask<string> ExplainAsync(CancellationToken cancellationToken = default) =>
        Source.Explain(Call.Async(cancellationToken));

    /// <inheritdoc/>
    public IEnumerator<T> GetEnumerator() => Source.Enumerate<T>(CancellationToken.None);

    /// <summary>For <c>await foreach</c>.</summary>
    public IAsyncEnumerator<T> GetAsyncEnumerator(CancellationToken cancellationToken = default) =>
        Source.Enumerate<T>(cancellationToken);

    /// <summary>The same objects, for code that takes an <see cref="IAsyncEnumerable{T}"/>.</summary>
    public IAsyncEnumerable<T> AsAsyncEnumerable() => new AsyncView(this);

    /// <summary>For an <c>await foreach</c> that a token can end.</summary>
    public ConfiguredCancelableAsyncEnumerable<T> WithCancellation(CancellationToken cancellationToken) =>
        AsAsyncEnumerable().WithCancellation(cancellationToken);

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    Query ISelection.Resolve(StoredObjects objects) => Source.Resolve(objects);

    // A selection that implemented both interfaces would make every LINQ operator on it ambiguous.
    private sealed class AsyncView(Selection<T> selection) : IAsyncEnumerable<T>
    {
        public IAsyncEnumerator<T> GetAsyncEnumerator(CancellationToken cancellationToken) =>
            selection.GetAsyncEnumerator(cancellationToken);
    }
}
