using System.Collections;
using System.Linq.Expressions;
using Glo.Model;
using static Glo.Api.Translator;

namespace Glo.Api;

/// <summary>Translates what makes one value of a sequence within a lambda: an aggregate, a test or one of its elements.</summary>
internal sealed class AggregateTranslator(Translator translator)
{
    private const int MaxUnrolled = 1000;

    /// <summary>A row that is used twice has the same expression twice, and a group need compute that only once.</summary>
    private readonly Dictionary<Expression, BoundValue> _known = [];

    private RowVariables Variables => translator.Variables;

    private SequenceTranslator Sequences => translator.Sequences;

    public static Aggregate? FunctionOf(string name) => name switch
    {
        "Sum" => Aggregate.Sum,
        "Min" => Aggregate.Min,
        "Max" => Aggregate.Max,
        "Average" => Aggregate.Average,
        _ => null,
    };

    public static bool IsPick(string name) => name is "First" or "FirstOrDefault" or "Last" or "LastOrDefault" or "Single"
        or "SingleOrDefault" or "ElementAt" or "ElementAtOrDefault" or "MinBy" or "MaxBy";

    /// <summary>Whether it gives one element of a sequence.</summary>
    public bool IsPick(Expression expression) =>
        expression is MethodCallExpression call && SequenceTranslator.IsOperator(call) && IsPick(call.Method.Name)
            && !translator.IsConstant(call);

    /// <summary>An aggregation of a value, and what the program makes of its result.</summary>
    public (Aggregation Aggregation, BoundValue Like) Of(Aggregate function, Expression value)
    {
        var bound = translator.Values.Translate(value).WithEmptyId();
        bool isExtreme = function is Aggregate.Min or Aggregate.Max;
        bool fits = isExtreme ? !bound.Type.IsReference || ClrTypes.Bare(value.Type) == typeof(ObjId) : !bound.HasConverter;
        return fits && Aggregation.Of(function, bound.Value) is { } aggregation
            ? (aggregation, isExtreme ? bound : new BoundValue(bound.Value))
            : throw Untranslatable(value, $"the database cannot take the {function} of it");
    }

    public BoundValue? TryTranslate(Expression expression) => expression switch
    {
        BinaryExpression { NodeType: ExpressionType.ArrayIndex } element =>
            At(element.Left, element.Right, EntryPart.Position, Fault.IndexOutOfRange),
        MethodCallExpression { Method.Name: "get_Item", Object: { } collection, Arguments: [var index] } call
            when IsOfTheFramework(call) =>
            !translator.IsConstant(collection) && !Sequences.IsComputed(collection)
                && translator.Values.Translate(collection).Type.Kind == TypeKind.Map
                ? At(collection, index, EntryPart.Key, Fault.KeyNotFound)
                : At(collection, index, EntryPart.Position, Fault.ArgumentOutOfRange),
        MethodCallExpression { Method.Name: "GetValueOrDefault", Object: null, Arguments: [var map, var key, ..] } call
            when IsOfTheFramework(call) =>
                ValueOr(map, key, call.Arguments.ElementAtOrDefault(2) ?? Expression.Default(call.Type)),
        MethodCallExpression call when SequenceTranslator.IsOperator(call) => Remembered(call),
        _ => null,
    };

    /// <summary>
    /// The count of a computed sequence, or a member of an object that was put together for one of its elements.
    /// </summary>
    public BoundValue? TryTranslateMember(MemberExpression access)
    {
        if (access.Member.Name is "Count" or "Length" && TryCount(access.Expression!) is { } count)
        {
            return count;
        }

        if (!IsPick(access.Expression!) || ClrTypes.KindOf(access.Expression!.Type) is not null
            || translator.Database.Classes.Find(access.Expression.Type) is not null)
        {
            return null;
        }

        var whole = Expression.Parameter(access.Expression.Type);
        var call = (MethodCallExpression)access.Expression;
        return Pick(call, OperandsOf(call), row => Variables.Replace(access.Update(whole), new() { [whole] = row }));
    }

    public BoundValue? TryCount(Expression sequence) => Sequences.IsComputed(sequence) ? Count(sequence, null) : null;

    /// <summary>Null if the call is no test of a sequence.</summary>
    public Condition? TryTest(MethodCallExpression call, Expression[] operands) => (call.Method.Name, operands) switch
    {
        ("Any", [var source]) => Any(source, _ => Condition.True),
        ("Any" or "Exists", [var source, LambdaExpression test]) => Any(source, row => Test(test, row)),
        ("All" or "TrueForAll", [var source, LambdaExpression test]) =>
            ConditionTranslator.Not(Any(source, row => ConditionTranslator.Not(Test(test, row)))),
        ("Contains", [var source, var item, .. var comparer]) => Holds(Sequences.Translate(source), item, comparer),
        ("ContainsKey", [var map, var key]) => Holds(Sequences.EntriesOf(map, EntryPart.Key), key, []),
        ("ContainsValue", [var map, var value]) => Holds(Sequences.EntriesOf(map, EntryPart.Value), value, []),
        _ => null,
    };

    /// <summary>Adds the steps after which the first row is the wanted one. A Single still has to look at the second.</summary>
    public void Seek(SequenceBuilder rows, string name, Expression[] arguments, Expression source)
    {
        switch (name, arguments)
        {
            case ("ElementAt" or "ElementAtOrDefault", [var index]):
                bool isNegative = translator.IsConstant(index)
                    && translator.Captured.Decide(index, value => value is < 0 or < 0L);
                rows.Where(isNegative ? Condition.False : Condition.True);
                Sequences.Window(rows, index, skips: true);
                break;
            case ("MinBy" or "MaxBy", [var selector, .. var comparer]):
                // LINQ passes over the keys that are null, unless all are.
                var keys = Sequences.KeysOf(Variables.Apply(selector, rows.Row), descending: name == "MaxBy", comparer);
                bool mayBeNull = name == "MinBy"
                    && keys is [{ Value: not MemberPath { Members.Length: 1, Type.Kind: < TypeKind.String } }];
                rows.Add(new OrderStep(mayBeNull ? [new(Choice.Of(Condition.IsNull(keys[0].Value)), false), .. keys] : keys));
                break;
            case (_, [LambdaExpression predicate]):
                Sequences.Where(rows, predicate);
                break;
            case (_, [_, ..]):
                throw Untranslatable(source, $"the database cannot run this form of {name}");
        }

        if (name is "Last" or "LastOrDefault")
        {
            rows.Add(new ReverseStep());
        }
    }

    public Condition Among(SequenceBuilder rows, Expression item, Expression[] comparer)
    {
        var areEqual = translator.Comparisons.AreEqual(rows.Row, item, translator.Functions.IgnoresCase(comparer));

        // Without a comparer in the call, a stored set uses its own.
        return rows.UsesSetComparer && comparer.Length == 0 ? WithSetComparer(areEqual) : areEqual;
    }

    private static Condition WithSetComparer(Condition areEqual) =>
        areEqual is Comparison comparison ? comparison with { UsesSetComparer = true } : areEqual;

    private static Condition Exists(SequenceBuilder builder)
    {
        var rows = builder.Build();
        return rows.Source is ElementSource { Variables: [{ Part: EntryPart.Value, Collection.ElementType: not null } element] }
            && rows.Steps.All(step => step is WhereStep)
                ? new AnyElement(element.Collection, element.Scope, Condition.Join(
                    true, rows.Steps.Select(step => ((WhereStep)step).Condition)))
                : Condition.HasValue(new Subquery(rows, Aggregation.Of(Aggregate.First, Literal.True)!));
    }

    private Condition Test(LambdaExpression test, Expression row) => translator.Conditions.Translate(Variables.Apply(test, row));

    private Condition Holds(SequenceBuilder rows, Expression item, Expression[] comparer)
    {
        rows.Where(Among(rows, item, comparer));
        return Exists(rows);
    }

    private Condition Any(Expression source, Func<Expression, Condition> test)
    {
        if (translator.IsConstant(source) && !source.Type.IsSelection())
        {
            return Unrolled(source, test);
        }

        if (translator.Groups.TryAggregate(source, row =>
            Aggregation.Count with { Filter = test(row) }, mayBeEmpty: true) is { } count)
        {
            return new Comparison(count, Relation.Greater, Literal.Of(0)!);
        }

        var rows = Sequences.Translate(source);
        rows.Where(test(rows.Row));
        return Exists(rows);
    }

    /// <summary>A list of the program's becomes an alternative for each of its elements.</summary>
    private Condition Unrolled(Expression list, Func<Expression, Condition> test)
    {
        var values = translator.Captured.Peek(list) as IEnumerable ?? throw Untranslatable(list, "the list is null");
        List<object?> all = [.. values.Cast<object?>().Take(MaxUnrolled + 1)];
        var type = SequenceTranslator.ElementTypeOf(list.Type);
        return all.Count <= MaxUnrolled
            ? all.Aggregate(Condition.False, (any, value) =>
                ConditionTranslator.Join(false, any, () => test(Expression.Constant(value, type))))
            : throw new LimitExceededException(
                $"Any and All on a list of yours take at most {MaxUnrolled} elements. Use Contains.");
    }

    private BoundValue Remembered(MethodCallExpression call)
    {
        if (!_known.TryGetValue(call, out var value))
        {
            value = Translate(call, OperandsOf(call));
            _known[call] = value;
        }

        return value;
    }

    private BoundValue Translate(MethodCallExpression call, Expression[] operands) => (call.Method.Name, operands) switch
    {
        ("Count" or "LongCount", [var source]) when !Sequences.IsComputed(source) && !translator.Captured.IsConstant(source) =>
            translator.Members.LengthOf(source, call),
        ("Count" or "LongCount", [var source, .. var predicate]) => Count(source, predicate.FirstOrDefault()),
        (var name, [var source, .. var selector]) when FunctionOf(name) is { } function && selector is [] or [LambdaExpression] =>
            Compute(call, function, source, selector.FirstOrDefault()),
        (var name, _) when IsPick(name) => Pick(call, operands, row => row),
        _ => throw SequenceTranslator.CannotRun(call),
    };

    private BoundValue Count(Expression source, Expression? predicate) => Aggregated(source, Fault.None, row =>
    {
        var filter = predicate is null ? null : translator.Conditions.Translate(Variables.Apply(predicate, row));
        return (Aggregation.Count with { Filter = filter }, null);
    });

    private BoundValue Compute(MethodCallExpression call, Aggregate function, Expression source, Expression? selector)
    {
        var ifEmpty = function == Aggregate.Sum || call.Type.AdmitsNull() ? Fault.None : Fault.InvalidOperation;
        var result = Aggregated(source, ifEmpty, row => Of(function, selector is null ? row : Variables.Apply(selector, row)));
        return function is Aggregate.Sum or Aggregate.Average
            ? new BoundValue(Computation.Cast(result.Value, ClrTypes.KindOf(call.Type)!.Value, isChecked: true))
            : result;
    }

    private BoundValue Aggregated(
        Expression source, Fault ifEmpty, Func<Expression, (Aggregation Aggregation, BoundValue? Like)> aggregate)
    {
        BoundValue? like = null;
        if (translator.Groups.TryAggregate(source, Aggregate, mayBeEmpty: ifEmpty == Fault.None) is { } ofGroup)
        {
            return like is null ? new BoundValue(ofGroup) : like with { Value = ofGroup };
        }

        var rows = Sequences.Translate(source);
        var aggregation = Aggregate(rows.Row);
        if (aggregation.Filter is { } filter)
        {
            // As a step, it can use an index or become the key of a join.
            rows.Where(filter);
        }

        var value = new Subquery(rows.Build(), aggregation with { Filter = null }) { IfEmpty = ifEmpty };
        return like is null ? new BoundValue(value) : like with { Value = value };

        Aggregation Aggregate(Expression row)
        {
            (var aggregation, like) = aggregate(row);
            return aggregation;
        }
    }

    /// <param name="call">First, or one of its like.</param>
    /// <param name="operands">Those of the call.</param>
    /// <param name="part">What is wanted of the row.</param>
    private BoundValue Pick(MethodCallExpression call, Expression[] operands, Func<Expression, Expression> part)
    {
        string name = call.Method.Name;
        bool hasDefault = name.EndsWith("OrDefault", StringComparison.Ordinal)
            || (name is "MinBy" or "MaxBy" && call.Type.AdmitsNull());
        var ifEmpty = hasDefault ? Fault.None : name == "ElementAt" ? Fault.ArgumentOutOfRange : Fault.InvalidOperation;
        if (name is "First" or "FirstOrDefault" && operands is [ParameterExpression group])
        {
            return Aggregated(group, ifEmpty, row => First(Aggregate.First, part(row), call));
        }

        var rows = Sequences.Translate(operands[0]);
        Seek(rows, name, operands[1..], call);
        var wanted = part(rows.Row);
        var (aggregation, like) = First(
            name.StartsWith("Single", StringComparison.Ordinal) ? Aggregate.Single : Aggregate.First, wanted, call);
        var value = like with { Value = new Subquery(rows.Build(), aggregation) { IfEmpty = ifEmpty } };
        return hasDefault && !call.Type.AdmitsNull() ? OrDefault(value, wanted.Type) : value;
    }

    private (Aggregation, BoundValue) First(Aggregate function, Expression value, Expression source) =>
        translator.Values.Translate(value) is var bound && Aggregation.Of(function, bound.Value) is { } aggregation
            ? (aggregation, bound)
            : throw Untranslatable(source, "the database cannot pick a lazy collection");

    private BoundValue OrDefault(BoundValue value, Type type) => type.AdmitsNull()
        ? value
        : translator.Values.Coalesce(Variables.Add(value, type, "element"), Expression.Default(type), Expression.Default(type));

    /// <summary>The element of a list at a position, or that of a dictionary with a key.</summary>
    private BoundValue At(Expression collection, Expression index, EntryPart by, Fault ifMissing)
    {
        SequenceBuilder rows;
        if (Sequences.IsComputed(collection))
        {
            rows = Sequences.Translate(collection);
            Seek(rows, "ElementAt", [index], collection);
        }
        else
        {
            (rows, var key) = Sequences.EntriesOf(collection, EntryPart.Value, by);
            var areEqual = translator.Comparisons.AreEqual(key!, index, ignoreCase: false);
            rows.Where(by == EntryPart.Key && rows.UsesSetComparer ? WithSetComparer(areEqual) : areEqual);
        }

        var (aggregation, like) = First(Aggregate.First, rows.Row, collection);
        return like with { Value = new Subquery(rows.Build(), aggregation) { IfEmpty = ifMissing } };
    }

    private BoundValue ValueOr(Expression map, Expression key, Expression otherwise)
    {
        var hasKey = Variables.Add(
            new BoundValue(Choice.Of(Holds(Sequences.EntriesOf(map, EntryPart.Key), key, []))), typeof(bool), "hasKey");
        var value = Variables.Add(At(map, key, EntryPart.Key, Fault.None), otherwise.Type, "value");
        return translator.Values.Translate(Expression.Condition(hasKey, value, otherwise));
    }
}
