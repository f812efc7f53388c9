using System.Linq.Expressions;
using Glo.Model;

namespace Glo.Api;

/// <summary>What a selection selects, and through which session.</summary>
internal readonly record struct SelectionSource(SessionCore Session, Query Query, bool IsTracked)
{
    /// <summary>The subclass that a late <c>OfType</c> has left, whose members the next steps can use.</summary>
    private ClassSchema? Subclass { get; init; }

    public SelectionSource Untracked => this with { IsTracked = false };

    public SelectionSource Reversed => Then(new ReverseStep());

    /// <summary>Whether a lambda runs code of the program on stored objects, such as an overridden getter.</summary>
    public bool RunsProgramCode { get; private init; }

    /// <summary>The query with the values that its captured variables have now, as LINQ would use them.</summary>
    public ValueTask<Query> ResolveAsync(StoredObjects objects, Call call) =>
        RunsProgramCode ? objects.SupplyAsync(Resolve, call) : new(Resolve(objects));

    /// <summary>The query for a watch, which the database has to evaluate by itself on each commit.</summary>
    public Query ResolveForWatch() => RunsProgramCode
        ? throw new QueryException(
            "Cannot watch this selection: it uses an overridden property, or a comparer or operator of yours, which the database "
            + "cannot run on later changes. Watch a selection without that part, and test it in the callback.")
        : Resolve(NewObjects());

    /// <summary>The same selection, whose captured variables keep the values that they have now if they can.</summary>
    public SelectionSource Frozen() => RunsProgramCode ? this : this with { Query = Resolve(NewObjects()) };

    public SelectionSource Then(Step step) => this with { Query = Query.Then(step) };

    public SelectionSource OfType(ClassSchema subclass) => Query.Steps.Any(step => step is SkipStep or TakeStep)
        ? Then(new WhereStep(new ClassTest(MemberPath.To(Query.Class), subclass))) with { Subclass = subclass }
        : this with { Query = Query with { Class = subclass } };

    public SelectionSource Only(object? obj)
    {
        var id = obj is null ? default : Session.Database.Accept(obj).State.Id;
        return Then(new WhereStep(new Comparison(MemberPath.To(Query.Class), Relation.Equal, Literal.ReferenceTo(id))));
    }

    /// <summary>The objects with a key that is not null, in its order. Without any, LINQ gives the first object.</summary>
    public SelectionSource WithKey<TKey>(LambdaExpression key, bool descending) =>
        Then(key, lambda => new WhereStep(HasValue(lambda.ToValuePath().Path)))
            .OrderBy<TKey>(key, comparer: null, descending, refines: false);

    public SelectionSource Where(LambdaExpression predicate, bool holds = true) =>
        Then(predicate, lambda => new WhereStep(holds ? lambda.ToCondition() : new Negation(lambda.ToCondition())));

    public SelectionSource Where(string oql, object?[]? arguments)
    {
        ArgumentNullException.ThrowIfNull(oql);

        // A lone null, or a lone array of objects or texts, arrives as the list of arguments itself.
        object?[] listed = arguments is null ? [null] : arguments.GetType() == typeof(object[]) ? arguments : [arguments];
        object?[] values = Array.ConvertAll(listed, new QueryConstants(Session.Database).ToArgument);
        var steps = OqlParser.Parse(oql, Session.Database.Classes.Schema, Subclass ?? Query.Class, values);
        return this with { Query = Query with { Steps = Query.Steps.AddRange(steps) } };
    }

    /// <summary>Starts an order, or refines the one that the last step is.</summary>
    public SelectionSource OrderBy<TKey>(LambdaExpression key, object? comparer, bool descending, bool refines)
    {
        var ordered = Then(key, lambda =>
        {
            var path = lambda.InOrder(lambda.ToOrderedPath().Path, Comparers.OrderOf<TKey>());
            return new OrderStep([new OrderKey(path, descending, Comparers.IgnoresCase(comparer, key))]);
        });
        if (!refines)
        {
            return ordered;
        }

        var (first, next) = (Query.Steps[^1], ordered.Query.Steps[^1]);
        Step both = first is LateStep || next is LateStep
            ? new LateStep(objects => Join(Resolve(first, objects), Resolve(next, objects)))
            : Join(first, next);
        return ordered with { Query = Query with { Steps = Query.Steps.SetItem(Query.Steps.Length - 1, both) } };

        static OrderStep Join(Step first, Step next) => new([.. ((OrderStep)first).Keys, .. ((OrderStep)next).Keys]);
    }

    public StoredObjects NewObjects() => new(Session.Database.Classes, Session.Reads);

    public ResultReader<T> Enumerate<T>(CancellationToken token)
        where T : class => Session.Reads.Enumerate<T>(NewObjects(), ResolveAsync, IsTracked, token);

    public LambdaTranslator TranslatorOf(LambdaExpression lambda, StoredObjects objects)
    {
        ArgumentNullException.ThrowIfNull(lambda);
        return new LambdaTranslator(Session.Database, objects, Subclass ?? Query.Class, lambda);
    }

    private static Comparison HasValue(MemberPath path) => new(path, Relation.Greater, Literal.Null) { IsTotal = true };

    private static Step Resolve(Step step, StoredObjects objects) => step is LateStep late ? late.Translate(objects) : step;

    private Query Resolve(StoredObjects objects) => Query.Steps.Any(step => step is LateStep)
        ? Query with { Steps = [.. Query.Steps.Select(step => Resolve(step, objects))] }
        : Query;

    /// <summary>Translates at once, so that an error shows where the lambda is written.</summary>
    private SelectionSource Then(LambdaExpression lambda, Func<LambdaTranslator, Step> toStep)
    {
        var (source, objects) = (this, NewObjects());
        var translator = TranslatorOf(lambda, objects);
        var step = toStep(translator);
        var next = Then(translator.MayChange ? new LateStep(later => toStep(source.TranslatorOf(lambda, later))) : step);
        return next with { RunsProgramCode = RunsProgramCode || objects.WereNeeded };
    }

    /// <summary>A step that is translated again each time the query runs. It never reaches the database.</summary>
    private sealed record LateStep(Func<StoredObjects, Step> Translate) : Step;
}
