using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;
using Glo.Model;

namespace Glo.Api;

/// <summary>
/// Splits what the program sees of a row into the largest parts that the database can compute, and the rest, which runs on those.
/// </summary>
internal sealed class ProjectionBuilder(Translator translator) : ExpressionVisitor
{
    private readonly ParameterExpression _values = Expression.Parameter(typeof(object[])), _start = Expression.Parameter(
        typeof(int));
    private readonly ParameterExpression _constants = Expression.Parameter(typeof(object[]));
    private readonly List<Operand> _columns = [];
    private readonly List<ColumnReader> _readers = [];
    private readonly Dictionary<Expression, Expression> _known = [];

    /// <summary>The parameters of the lambdas that the program runs.</summary>
    private readonly HashSet<ParameterExpression> _own = [];

    /// <summary>Whether the program may never come to the current part, so that the database must not fail on it.</summary>
    private bool _isGuarded;
    private bool _isNested;

    public static Projection Of(Translator translator, Expression row) => new ProjectionBuilder(translator).Build(row);

    [return: NotNullIfNotNull(nameof(node))]
    public override Expression? Visit(Expression? node)
    {
        if (node is null || translator.IsConstant(node))
        {
            return node;
        }

        bool isOfTheProgram =
            node is NewExpression or MemberInitExpression or NewArrayExpression or ListInitExpression or LambdaExpression
            || IsBoxing(node) || UsesOwnParameter(node);
        return isOfTheProgram ? base.Visit(QueryRewriter.WithRoom(node))
            : _known.GetValueOrDefault(node) ?? TryNest(node, node.Type) ?? TryCompute(node) ?? base.Visit(node);
    }

    protected override Expression VisitLambda<T>(Expression<T> node)
    {
        _own.UnionWith(node.Parameters);
        return node.Update(Guarded(node.Body), node.Parameters);
    }

    protected override Expression VisitConditional(ConditionalExpression node) =>
        node.Update(Visit(node.Test), Guarded(node.IfTrue), Guarded(node.IfFalse));

    protected override Expression VisitBinary(BinaryExpression node) =>
        node.NodeType is ExpressionType.AndAlso or ExpressionType.OrElse or ExpressionType.Coalesce
            ? node.Update(Visit(node.Left), node.Conversion, Guarded(node.Right))
            : base.VisitBinary(node);

    protected override Expression VisitMemberInit(MemberInitExpression node) =>
        node.Update((NewExpression)VisitNew(node.NewExpression), Visit(node.Bindings, VisitMemberBinding));

    protected override Expression VisitMethodCall(MethodCallExpression node)
    {
        if (node.Method.DeclaringType == typeof(Queryable) || node.Method.DeclaringType.IsSelection())
        {
            // Running it here would be a query for each row.
            translator.Values.Translate(node);
            throw Translator.Untranslatable(node, "a query within a result must end in ToList() or ToArray(), on Query<T>()");
        }

        var parameters = node.Method.GetParameters();
        return node.Update(Visit(
            node.Object), [.. node.Arguments.Select((each, i) => TryNest(each, parameters[i].ParameterType) ?? Visit(each))]);
    }

    protected override Expression VisitParameter(ParameterExpression node) => _own.Contains(node) ? node
        : translator.Groups.Find(node) is not null ? GroupOf(node)
        : throw Translator.Untranslatable(node, "the database cannot give it as a whole. Select its members");

    private static bool IsBoxing(Expression node) =>
        node is UnaryExpression { NodeType: ExpressionType.Convert, Type.IsValueType: false, Operand: var operand, Method: null }
        && node.Type.IsAssignableFrom(operand.Type);

    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "The program enumerates these, so their array type exists.")]
    private static Func<object?, object?[], object?> ArrayMaker(Projection rows, Type element) => (read, constants) =>
    {
        var values = (RowValues)read!;
        var array = Array.CreateInstance(element, values.Count);
        for (int i = 0; i < values.Count; i++)
        {
            array.SetValue(rows.Make(values, i, constants), i);
        }

        return array;
    };

    private static Func<object?> Failing(string what, Type type) => () => throw Projection.NoValue(what, type);

    private Projection Build(Expression row)
    {
        var body = Visit(row);
        if (_readers is [ScalarReader] && _known.GetValueOrDefault(row) == body && !_isNested)
        {
            return new Projection(_columns, [.. _readers], make: null);
        }

        body = Expression.Convert(translator.Captured.ReadingFrom(_constants, body), typeof(object));
        var make = Expression.Lambda<Func<object?[], int, object?[], object?>>(body, _values, _start, _constants);
        return new Projection(
            _columns is [] ? [Literal.True] : _columns, [.. _readers], make.Compile(!translator.Captured.IsRepeatable));
    }

    private bool UsesOwnParameter(Expression node) =>
        _own.Count > 0 && translator.Captured.VariablesOf(node).Exists(_own.Contains);

    private Expression Guarded(Expression node)
    {
        bool wasGuarded = _isGuarded;
        _isGuarded = true;
        var visited = Visit(node);
        _isGuarded = wasGuarded;
        return visited;
    }

    private BinaryExpression Add(ColumnReader reader, IEnumerable<Operand> columns)
    {
        _columns.AddRange(columns);
        _readers.Add(reader);
        return Expression.ArrayIndex(_values, Expression.Add(_start, Expression.Constant(_readers.Count - 1)));
    }

    private Expression? TryCompute(Expression node)
    {
        BoundValue value;
        try
        {
            value = translator.Values.Translate(node).WithEmptyId();
        }
        catch (QueryException)
        {
            return null;
        }

        if (ColumnReader.For(value, node.Type) is not { } reader
            || (_isGuarded && node is not ParameterExpression && QueryShape.Of(value.Value).MayFail))
        {
            return null;
        }

        Expression read = Add(reader, [value.Value]);
        read = node.Type.AdmitsNull()
            ? read
            : Expression.Coalesce(read, Expression.Invoke(Expression.Constant(Failing($"'{node}'", node.Type))));
        _known[node] = Expression.Convert(read, node.Type);
        return _known[node];
    }

    /// <summary>A sequence as an array, if that can stand where a type is wanted.</summary>
    private UnaryExpression? TryNest(Expression node, Type wanted)
    {
        if (!wanted.Is(typeof(IEnumerable<>)) || translator.IsConstant(node) || UsesOwnParameter(node))
        {
            return null;
        }

        try
        {
            return Nest(node, wanted.GetGenericArguments()[0]) is { } array ? Expression.Convert(array, wanted) : null;
        }
        catch (QueryException)
        {
            return null;
        }
    }

    private InvocationExpression? Nest(Expression sequence, Type element)
    {
        var builder = translator.Sequences.Translate(sequence);
        var rows = new ProjectionBuilder(translator) { _isNested = true }.Build(builder.Row);
        var source = builder.Build();
        List<Operand> lists = [.. rows.Columns.Select(column => new Subquery(source, Aggregation.Of(Aggregate.List, column)!))];
        return _isGuarded && lists.Exists(list => QueryShape.Of(list).MayFail)
            ? null
            : Expression.Invoke(Expression.Constant(ArrayMaker(rows, element)), Add(new NestedReader(rows), lists), _constants);
    }

    private UnaryExpression GroupOf(ParameterExpression group)
    {
        var key = Expression.Convert(Visit(translator.Groups.KeyOf(group)), typeof(object));
        var elements = Nest(group, group.Type.GetGenericArguments()[^1])
            ?? throw Translator.Untranslatable(group, "its rows may fail");
        return Expression.Convert(Expression.Invoke(Expression.Constant(Groupings.MakerOf(group)), key, elements), group.Type);
    }
}
