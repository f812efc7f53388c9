using System.Collections.Immutable;
using System.Linq.Expressions;
using Glo.Model;

namespace Glo.Api;

/// <summary>What a selection selects, and through which session.</summary>
internal readonly record struct SelectionSource(SessionCore Session, Query Query, bool IsTracked)
{
    /// <summary>The class whose members the next steps can use. A late <c>OfType</c> narrows it.</summary>
    public ClassSchema Class { get => field ?? Query.Class; private init; }

    public IncludePath[] Includes { get => field ?? []; private init; }

    public SelectionSource Untracked => this with { IsTracked = false };

    public SelectionSource Reversed => Then(new ReverseStep());

    /// <summary>The query with the values that its captured variables have now, as LINQ would use them.</summary>
    public ValueTask<Query> ResolveAsync(StoredObjects objects, Call call) => objects.SupplyAsync(Query, Resolve, call);

    public Query Resolve(StoredObjects objects) => Resolve(Query, objects);

    /// <summary>The query for a watch, which the database has to evaluate by itself on each commit.</summary>
    public Query ResolveForWatch() => TryResolve() ?? throw new QueryException(
        "Cannot watch this selection: it uses an overridden property, or a comparer or operator of yours, which the database "
        + "cannot run on later changes. Watch a selection without that part, and test it in the callback.");

    /// <summary>The same selection, whose captured variables keep the values that they have now if they can.</summary>
    public SelectionSource Frozen() => this with { Query = TryResolve() ?? Query };

    public SelectionSource Then(Step step) => this with { Query = Query.Then(step) };

    public SelectionSource Include(LambdaExpression path) => this with { Includes = [.. Includes, IncludePath.Of(path)] };

    public SelectionSource OfType(ClassSchema subclass) => Query.Steps.Any(step => step is SkipStep or TakeStep)
        ? Then(new WhereStep(new ClassTest(MemberPath.To(Query.Class), subclass))) with { Class = subclass }
        : this with { Query = Query with { Class = subclass } };

    /// <summary>The same, for a query whose results are known to be of a class.</summary>
    public SelectionSource As(ClassSchema? type) => type?.IsA(Query.Class) == true ? this with { Class = type } : this;

    public SelectionSource Only(object? obj)
    {
        var id = obj is null ? default : Session.Database.Accept(obj).State.Id;
        return Then(new WhereStep(new Comparison(MemberPath.To(Query.Class), Relation.Equal, Literal.ReferenceTo(id))));
    }

    /// <summary>The objects with a key that is not null, in its order. Without any, LINQ gives the first object.</summary>
    public SelectionSource WithKey<TKey>(LambdaExpression key, bool descending) =>
        Then(key, static (translator, trees) => HasValue(translator.Values.Ordered(translator.OnRoot(trees[0])).WithEmptyId()))
            .OrderBy<TKey>(key, comparer: null, descending, refines: false);

    public SelectionSource Where(LambdaExpression predicate) =>
        Then(predicate, static (translator, trees) => Filter(translator.Conditions.Translate(translator.OnRoot(trees[0]))));

    public SelectionSource WhereNot(LambdaExpression predicate) => Then(predicate, static (translator, trees) =>
        Filter(ConditionTranslator.Not(translator.Conditions.Translate(translator.OnRoot(trees[0])))));

    public SelectionSource Where(string oql, object?[]? arguments)
    {
        ArgumentNullException.ThrowIfNull(oql);

        // A lone null, or a lone array of objects or texts, arrives as the list of arguments itself.
        object?[] listed = arguments is null ? [null] : arguments.GetType() == typeof(object[]) ? arguments : [arguments];
        object?[] values = Array.ConvertAll(listed, new QueryConstants(Session.Database).ToArgument);
        var steps = OqlParser.Parse(oql, Session.Database.Classes.Schema, Class, values);
        return this with { Query = Query with { Steps = Query.Steps.AddRange(steps) } };
    }

    /// <summary>Starts an order, or refines the one that the last step is.</summary>
    public SelectionSource OrderBy<TKey>(LambdaExpression key, object? comparer, bool descending, bool refines)
    {
        var order = Prepare(key, static (translator, trees) => KeysOf<TKey>(translator, translator.OnRoot(trees[0])));
        var step = new OrderLambda(order, descending, Comparers.IgnoresCase(comparer, key));
        if (!refines)
        {
            return Then(step);
        }

        var steps = Query.Steps.SetItem(Query.Steps.Length - 1, step with { Refined = Query.Steps[^1] });
        return this with { Query = Query with { Steps = steps } };
    }

    public StoredObjects NewObjects() => new(Session.Reads);

    public ResultReader<T> Enumerate<T>(CancellationToken token) =>
        Session.Reads.Enumerate<T>(NewObjects(), ResolveAsync, IsTracked, Includes, token);

    /// <summary>Translates a new shape at once, so that an error shows where the lambda is written.</summary>
    public Prepared<T> Prepare<T>(LambdaExpression lambda, Func<Translator, Expression[], T> translate, object? option = null)
    {
        ArgumentNullException.ThrowIfNull(lambda);
        return Session.Database.Translations.Prepare(new Goal<T>(translate, Class, option), [lambda], Session.Reads);
    }

    private static WhereStep Filter(Condition condition) => new(condition) { Plan = new() };

    private static WhereStep HasValue(BoundValue key) =>
        Filter(new Comparison(key.Value, Relation.Greater, Literal.Null) { IsTotal = true });

    /// <summary>A path to objects sorts in the order that their class defines, if it does.</summary>
    private static List<OrderKey> KeysOf<TKey>(Translator translator, Expression key)
    {
        if (Comparers.OrderOf<TKey>() is not { } order || Composites.IsCreation(key)
            || translator.Values.Ordered(key).Value is not MemberPath { Holder: ClassSchema } path)
        {
            return translator.Sequences.KeysOf(key, descending: false, []);
        }

        var ranks = new Detour(path.Members.Length, new HashSet<int>()) { Computed = translator.Program.Rank(key, order) };
        return [new OrderKey(path.With(ranks), Descending: false)];
    }

    private static Query Resolve(Query query, StoredObjects objects) => query.Steps.Any(step => step is LambdaStep)
        ? query with { Steps = ImmutableArray.CreateRange(query.Steps, Resolve, objects) }
        : query;

    private static Step Resolve(Step step, StoredObjects objects) => step is LambdaStep late ? late.Bind(objects) : step;

    /// <summary>Null if a lambda runs code of the program on stored objects, such as an overridden getter.</summary>
    private Query? TryResolve()
    {
        var objects = NewObjects();
        var query = Resolve(objects);
        return objects.WereNeeded ? null : query;
    }

    private SelectionSource Then(LambdaExpression predicate, Func<Translator, Expression[], WhereStep> translate) =>
        Then(new WhereLambda(Prepare(predicate, translate)));

    /// <summary>A step that takes its captured values each time the query runs. It never reaches the database.</summary>
    private abstract record LambdaStep : Step
    {
        public abstract Step Bind(StoredObjects objects);
    }

    private sealed record WhereLambda(Prepared<WhereStep> Lambda) : LambdaStep
    {
        public override Step Bind(StoredObjects objects)
        {
            var (template, binder) = Lambda.Bind(objects);
            return binder.Visit(template);
        }
    }

    private sealed record OrderLambda(Prepared<List<OrderKey>> Lambda, bool Descending, bool IgnoresCase) : LambdaStep
    {
        /// <summary>The order that this one breaks the ties of, if any.</summary>
        public Step? Refined { get; init; }

        public override Step Bind(StoredObjects objects)
        {
            List<OrderKey> keys = Refined is null ? [] : [.. ((OrderStep)Resolve(Refined, objects)).Keys];
            var (template, binder) = Lambda.Bind(objects);
            foreach (var key in template)
            {
                keys.Add(new OrderKey(binder.Visit(key.Value), Descending, IgnoresCase));
            }

            return new OrderStep(keys);
        }
    }
}
