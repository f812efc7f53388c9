using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;
using Glo.Model;
using static Glo.Api.Translator;

namespace Glo.Api;

/// <summary>Translates the operators that give a sequence, on a whole query or within a lambda.</summary>
internal sealed class SequenceTranslator(Translator translator)
{
    /// <summary>The inner rows of a <c>GroupJoin</c>, which are translated for each use.</summary>
    private readonly Dictionary<ParameterExpression, Func<SequenceBuilder>> _matches = [];

    private RowVariables Variables => translator.Variables;

    public static bool IsOperator(MethodCallExpression call) => call.Method.DeclaringType is var owner
        && (owner == typeof(Enumerable) || owner == typeof(Queryable) || owner!.Namespace == "Glo.Linq" || owner.IsSelection());

    /// <summary>Whether it is no stored value, but a group or the result of an operator.</summary>
    public bool IsComputed(Expression sequence) => sequence switch
    {
        ParameterExpression parameter => _matches.ContainsKey(parameter) || translator.Groups.Find(parameter) is not null,
        MethodCallExpression call => IsOperator(call) && !translator.Aggregates.IsPick(call),
        MemberExpression { Member.Name: "Keys" or "Values", Expression: { } map } => !translator.IsConstant(map)
            && ClrTypes.KindOf(map.Type) is null && translator.Values.Translate(map).Type.Kind == TypeKind.Map,
        _ => false,
    };

    /// <summary>Whether it is a <c>Query&lt;T&gt;()</c> of the running session, or operators on one.</summary>
    public bool IsOnStoredQuery(Expression part)
    {
        while (part is MethodCallExpression { Arguments: [var source, ..] } call && call.Object is null && IsOperator(call))
        {
            part = source;
        }

        return typeof(IQueryable).IsAssignableFrom(part.Type) && translator.Captured.IsConstant(part)
            && translator.Captured.Decide(part, (value, objects) => (value as IStoredQuery)?.Reads == objects.Reads);
    }

    /// <param name="sequence">A collection, a group, a query, or operators on one.</param>
    /// <param name="isWhole">Whether it is the query itself, whose object is the variable 0.</param>
    public SequenceBuilder Translate(Expression sequence, bool isWhole = false) =>
        SpanRemover.WithoutSpan(QueryRewriter.WithRoom(sequence)) switch
        {
            ParameterExpression parameter when _matches.TryGetValue(parameter, out var matches) => matches(),
            ParameterExpression parameter when translator.Groups.Find(parameter) is { } group =>
                translator.Groups.RowsOf(group, parameter),
            UnaryExpression { NodeType: ExpressionType.Convert, Method: null, Type.IsValueType: false } cast =>
                Translate(cast.Operand, isWhole),
            MethodCallExpression call when IsComputed(call) && !(call.Type.IsSelection() && translator.IsConstant(call)) =>
                Apply(call, OperandsOf(call), isWhole),
            var constant when translator.Captured.IsConstant(constant) => ObjectsOf(constant, isWhole),
            MemberExpression { Expression: { } map } part when IsComputed(part) =>
                EntriesOf(map, part.Member.Name == "Keys" ? EntryPart.Key : EntryPart.Value),
            var collection => ElementsOf(collection),
        };

    /// <summary>One part of each entry of a stored collection, and as a further variable, perhaps another.</summary>
    public SequenceBuilder EntriesOf(Expression collection, EntryPart part) => EntriesOf(collection, part, null).Rows;

    public (SequenceBuilder Rows, Expression? Other) EntriesOf(Expression collection, EntryPart part, EntryPart? other)
    {
        var bound = translator.Values.Translate(collection);
        List<ElementVariable> variables = [];
        var (row, second) = (Declare(part), other is null ? null : Declare(other.Value));
        translator.Program.Bind(row, collection);
        var set = bound.Bare?.ValueType;
        bool usesSetComparer = bound.Type.Key is { } key
            ? key.Kind == TypeKind.String && (part == EntryPart.Key || other == EntryPart.Key)
            : set?.IsAssignableFrom(typeof(HashSet<string>)) == true;
        return (new SequenceBuilder(new ElementSource(variables), row) { UsesSetComparer = usesSetComparer }, second);

        ParameterExpression Declare(EntryPart part)
        {
            variables.Add(new ElementVariable(Variables.NewScope(), bound.Value, part));
            if (bound.HasConverter || variables[^1].Type is not { } type)
            {
                throw Untranslatable(collection, "it is no list, set or dictionary");
            }

            var codec = part switch { EntryPart.Key => bound.Bare?.KeyCodec, EntryPart.Value => bound.Bare?.Inner, _ => null };
            var clr = part == EntryPart.Position ? typeof(int) : codec?.ValueType ?? ElementTypeOf(collection.Type);
            return Variables.Add(new BoundValue(new MemberPath(type, variables[^1].Scope, []), codec), clr, "element");
        }
    }

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "The lambda has passed it as an IEnumerable<T>.")]
    public static Type ElementTypeOf(Type sequence) => sequence.GetElementType()
        ?? (sequence.Is(typeof(IEnumerable<>))
            ? sequence
            : Array.Find(sequence.GetInterfaces(), each => each.Is(typeof(IEnumerable<>))))
            ?.GetGenericArguments()[0]
        ?? sequence.GetGenericArguments().LastOrDefault() ?? typeof(object);

    public void Where(SequenceBuilder rows, Expression predicate) =>
        rows.Where(translator.Conditions.Translate(Variables.Apply(predicate, rows.Row)));

    public void Window(SequenceBuilder rows, Expression count, bool skips)
    {
        if (!translator.IsConstant(count) || ClrTypes.KindOf(count.Type) is null)
        {
            throw Untranslatable(count, "the number of rows must be the same for all objects");
        }

        rows.Add(new LateWindow(translator.Captured.Defer(count, QueryConstants.Window(skips))));
    }

    public List<OrderKey> KeysOf(Expression key, bool descending, Expression[] comparer) =>
        Composites.LeavesOf(key).ConvertAll(leaf =>
    {
        var value = translator.Values.Ordered(leaf);
        return value.Value.Holder is ClassSchema && !leaf.Type.IsValueType && Comparers.HasOrder(leaf.Type)
            ? throw Untranslatable(leaf, "the database cannot run its CompareTo. Order by the members that it compares")
            : new OrderKey(value.Value, descending, translator.Functions.IgnoresCase(comparer));
    });

    private SequenceBuilder ElementsOf(Expression collection)
    {
        if (translator.Values.Translate(collection).Type.Kind != TypeKind.Map)
        {
            return EntriesOf(collection, EntryPart.Value);
        }

        var (rows, key) = EntriesOf(collection, EntryPart.Value, EntryPart.Key);
        var entry = Expression.Parameter(ElementTypeOf(collection.Type), "entry");
        Variables.AddPart(entry, "Key", key!);
        Variables.AddPart(entry, "Value", rows.Row);
        (rows.Row, rows.UsesSetComparer) = (entry, false);
        return rows;
    }

    private SequenceBuilder ObjectsOf(Expression source, bool isWhole)
    {
        var (type, isComposed) = translator.Captured.Decide(source, (value, objects) => value switch
        {
            IStoredQuery query when query.Reads == objects.Reads => (query.Class, query.Expression is not ConstantExpression),
            ISelection selection when selection.Reads == objects.Reads => (selection.Class, false),
            _ => ((ClassSchema?)null, false),
        });
        if (isComposed)
        {
            return Translate(((IQueryable)translator.Captured.Peek(source)!).Expression, isWhole);
        }

        var binding = translator.Database.Classes.Of(type ?? throw Untranslatable(
            source, "it is in memory or of another session, so it can only be used with Contains, Any and All"));
        int scope = isWhole ? 0 : Variables.NewScope();
        var query = typeof(IQueryable).IsAssignableFrom(source.Type)
            ? binding.All
            : binding.All.Then(new LateQuery(translator.Captured.Defer(source, QueryConstants.QueryOf(binding.All))));
        var row = Variables.Add(new BoundValue(MemberPath.To(type) with { Scope = scope }), binding.Mapping.Type, type.Name);
        return new SequenceBuilder(new ObjectSource(scope, query), row);
    }

    private SequenceBuilder Apply(MethodCallExpression call, Expression[] operands, bool isWhole)
    {
        var rows = Translate(operands is [var source, ..] ? source : throw CannotRun(call), isWhole);
        string name = call.Method.Name;
        bool isDescending = name.EndsWith("Descending", StringComparison.Ordinal);
        rows.UsesSetComparer &= name == "AsEnumerable";
        switch (name, operands[1..])
        {
            case ("Where", [LambdaExpression predicate]):
                Where(rows, predicate);
                break;
            case ("Select", [var selector]):
                rows.Row = Variables.Apply(selector, rows.Row);
                break;
            case ("OrderBy" or "OrderByDescending", [var key, .. var comparer]):
                rows.Add(new OrderStep(KeysOf(Variables.Apply(key, rows.Row), isDescending, comparer)));
                break;
            case ("Order" or "OrderDescending", var comparer):
                rows.Add(new OrderStep(KeysOf(rows.Row, isDescending, comparer)));
                break;
            case ("ThenBy" or "ThenByDescending", [var key, .. var comparer])
                when rows.TryRefineOrder(KeysOf(Variables.Apply(key, rows.Row), isDescending, comparer)):
            case ("AsEnumerable" or "AsQueryable" or "ToList" or "ToArray", []):
                break;
            case ("Reverse" or "Descending", []):
                rows.Add(new ReverseStep());
                break;
            case ("Skip" or "Take", [var count]):
                Window(rows, count, skips: name == "Skip");
                break;
            case ("OfType" or "Cast", []):
                Narrow(rows, call.Method.GetGenericArguments()[0], filters: name == "OfType", isWhole);
                break;
            case ("AsUntracked", []):
                rows.IsTracked = false;
                break;
            case ("Include", [LambdaExpression path]):
                rows.Includes = [.. rows.Includes, IncludePath.Of(path)];
                break;
            case ("DefaultIfEmpty", var value):
                DefaultIfEmpty(rows, value.FirstOrDefault());
                break;
            case ("SelectMany", [var collection, .. var result]):
                var inner = Translate(Variables.Apply(collection, rows.Row));
                rows.Expand(inner);
                rows.Row = result is [var both] ? Variables.Apply(both, rows.Row, inner.Row) : inner.Row;
                break;
            case ("Join" or "LeftJoin" or "GroupJoin", [_, _, _, _, ..] and var arguments):
                Join(rows, name, arguments);
                break;
            default:
                translator.Groups.Apply(rows, call, operands[1..]);
                break;
        }

        return rows;
    }

    public static QueryException CannotRun(MethodCallExpression call) =>
        Untranslatable(call, $"the database cannot run {call.Method.Name}");

    private void Narrow(SequenceBuilder rows, Type type, bool filters, bool isWhole)
    {
        if (isWhole && filters && rows is { HasSteps: false, Source: ObjectSource objects, Row: ParameterExpression }
            && translator.Values.Translate(rows.Row).Value is MemberPath { IsRoot: true }
            && translator.Database.Classes.Find(type) is { } subclass && subclass.Schema.IsA(objects.Query.Class))
        {
            var includes = rows.Includes;
            rows.Source = objects with { Query = subclass.All };
            (rows.Row, rows.Includes) =
                (Variables.Add(new BoundValue(MemberPath.To(subclass.Schema)), type, type.Name), includes);
            return;
        }

        if (filters)
        {
            rows.Where(translator.Conditions.TestClass(rows.Row, type));
        }

        (rows.Row, rows.Includes) = (Expression.Convert(rows.Row, type), rows.Includes);
    }

    private void Join(SequenceBuilder rows, string name, Expression[] arguments)
    {
        var (outerKey, result) = (Variables.Apply(arguments[1], rows.Row), (LambdaExpression)arguments[3]);
        if (name == "GroupJoin")
        {
            var matches = Expression.Parameter(result.Parameters[1].Type, result.Parameters[1].Name);
            _matches[matches] = Matches;
            rows.Row = Variables.Apply(result, rows.Row, matches);
            return;
        }

        var inner = Matches();
        if (name == "LeftJoin")
        {
            DefaultIfEmpty(inner, otherwise: null);
        }

        rows.Expand(inner);
        rows.Row = Variables.Apply(result, rows.Row, inner.Row);

        SequenceBuilder Matches()
        {
            // In LINQ a key that is null matches nothing, though a part of one does.
            var matching = Translate(arguments[0]);
            var key = Variables.Apply(arguments[2], matching.Row);
            var areEqual = translator.Comparisons.AreEqual(key, outerKey, translator.Functions.IgnoresCase(arguments[4..]));
            matching.Where(Condition.Join(isAnd: true, [areEqual, ConditionTranslator.Not(translator.Comparisons.IsNull(key))]));
            return matching;
        }
    }

    private void DefaultIfEmpty(SequenceBuilder rows, Expression? otherwise)
    {
        // A variable that is null already says that the row is missing. Any other row needs a marker.
        if (otherwise is not null || !rows.Row.Type.AdmitsNull() || rows.Row is not ParameterExpression variable
            || Variables.Find(variable) is null)
        {
            var exists = Variables.Add(new BoundValue(Choice.Of(Condition.HasValue(MarkerOf(rows)))), typeof(bool), "exists");
            rows.Row = Expression.Condition(exists, rows.Row, otherwise ?? Expression.Default(rows.Row.Type), rows.Row.Type);
        }

        rows.Add(new DefaultIfEmptyStep());
    }

    /// <summary>A variable that every row has a value for.</summary>
    private MemberPath MarkerOf(SequenceBuilder rows)
    {
        if (rows.Group is { } group)
        {
            return group.Add(Aggregation.Count, Variables);
        }

        if (rows.Source is ObjectSource objects)
        {
            return MemberPath.To(objects.Query.Class) with { Scope = objects.Scope };
        }

        var elements = (ElementSource)rows.Source;
        var position = new ElementVariable(Variables.NewScope(), elements.Variables[0].Collection, EntryPart.Position);
        rows.Source = new ElementSource([.. elements.Variables, position]);
        return new MemberPath(position.Type!, position.Scope, []);
    }
}
