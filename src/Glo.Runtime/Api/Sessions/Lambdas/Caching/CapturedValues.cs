using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.ExceptionServices;

namespace Glo.Api;

/// <summary>One use of a captured value by a translation.</summary>
/// <param name="Read">Gives the value from the constants of a lambda.</param>
/// <param name="Use">Makes of it what the translation needs.</param>
/// <param name="IsDecision">Whether the translation holds only while that stays the same.</param>
/// <param name="Decided">What it was, for a decision.</param>
internal sealed record Capture(
    Func<object?[], object?> Read, Func<object?, StoredObjects, object?> Use, bool IsDecision, object? Decided)
{
    /// <summary>
    /// Evaluates in the order of the translation, so that a guard protects what follows it. Null if it does not hold.
    /// </summary>
    public static object?[]? Replay(Capture[] captures, object?[] constants, StoredObjects objects)
    {
        object?[] values = captures.Length == 0 ? [] : new object?[captures.Length];
        for (int i = 0; i < captures.Length; i++)
        {
            values[i] = captures[i].Use(captures[i].Read(constants), objects);
            if (captures[i].IsDecision && !Equals(values[i], captures[i].Decided))
            {
                return null;
            }
        }

        return values;
    }
}

/// <summary>
/// Evaluates the parts of a lambda that depend on no row, and notes how they were used, so that the translation can serve for
/// other values. The functions that it is given must not hold the translator. It needs no dynamic code.
/// </summary>
internal sealed class CapturedValues(ParameterExpression[] slots, object?[] constants, StoredObjects objects)
{
    private readonly Dictionary<ParameterExpression, int> _slots = slots.Index()
        .ToDictionary(slot => slot.Item, slot => slot.Index);

    public List<Capture> Captures { get; } = [];

    /// <summary>What each of the captures has given this time.</summary>
    public List<object?> Values { get; } = [];

    /// <summary>Whether the captures tell all that the translation depends on.</summary>
    public bool IsRepeatable { get; private set; } = true;

    public bool IsConstant(Expression expression) => VariablesOf(expression).Count == 0;

    /// <summary>The parameters that it uses and no lambda within it declares, without those that stand for constants.</summary>
    public List<ParameterExpression> VariablesOf(Expression expression)
    {
        var finder = new VariableFinder(_slots);
        finder.Visit(expression);
        return finder.Found;
    }

    /// <summary>Something about a value that shapes the translation.</summary>
    public T Decide<T>(Expression expression, Func<object?, T> classify) => Decide(expression, (value, _) => classify(value));

    public T Decide<T>(Expression expression, Func<object?, StoredObjects, T> classify) =>
        expression is ConstantExpression constant
        && constant.Value is null or ValueType
            ? classify(constant.Value, objects)
            : (T)Values[Add(expression, (value, objects) => classify(value, objects), isDecision: true)]!;

    /// <summary>Something that is made of a value for each run. Returns its slot in the <see cref="Binder"/>.</summary>
    public int Defer(Expression expression, Func<object?, StoredObjects, object> make) =>
        Add(expression, make, isDecision: false);

    /// <summary>The value itself. The translation then serves for this run alone.</summary>
    public object? Peek(Expression expression)
    {
        IsRepeatable = false;
        return ReaderOf(expression)(constants);
    }

    /// <summary>An expression that takes its constants from an array.</summary>
    public Expression ReadingFrom(Expression array, Expression expression) => new SlotReplacer(_slots, slot =>
        Expression.ArrayIndex(array, Expression.Constant(slot))).Visit(new SpanRemover().Visit(expression));

    /// <summary>An expression with this run's constants in it.</summary>
    public Expression Inline(Expression expression) => ReadingFrom(Expression.Constant(constants), expression);

    private static object? Unwrapping(Func<object?[], object?> read, object?[] constants)
    {
        try
        {
            return read(constants);
        }
        catch (TargetInvocationException wrapped) when (wrapped.InnerException is { } cause)
        {
            ExceptionDispatchInfo.Throw(cause);
            throw;
        }
    }

    private int Add(Expression expression, Func<object?, StoredObjects, object?> use, bool isDecision)
    {
        var read = ReaderOf(expression);
        object? value = use(read(constants), objects);
        Captures.Add(new Capture(read, use, isDecision, isDecision ? value : null));
        Values.Add(value);
        return Values.Count - 1;
    }

    private Func<object?[], object?> ReaderOf(Expression expression) => expression switch
    {
        ConstantExpression constant => Always(constant.Value),
        ParameterExpression slot => At(_slots[slot]),
        MemberExpression { Member: FieldInfo field, Expression: ParameterExpression slot } => FieldAt(field, _slots[slot]),
        UnaryExpression { NodeType: ExpressionType.Convert, Method: null } lift
            when Nullable.GetUnderlyingType(lift.Type) == lift.Operand.Type => ReaderOf(lift.Operand),
        _ => Interpreted(expression),
    };

    private static Func<object?[], object?> Always(object? value) => _ => value;

    private static Func<object?[], object?> At(int slot) => constants => constants[slot];

    private static Func<object?[], object?> FieldAt(FieldInfo field, int slot) => constants => field.GetValue(constants[slot]);

    private Func<object?[], object?> Interpreted(Expression expression)
    {
        var array = Expression.Parameter(typeof(object[]));
        var body = Expression.Convert(ReadingFrom(array, expression), typeof(object));
        var read = Expression.Lambda<Func<object?[], object?>>(body, array).Compile(preferInterpretation: true);
        return constants => Unwrapping(read, constants);
    }

    private sealed class SlotReplacer(Dictionary<ParameterExpression, int> slots, Func<int, Expression> read) : ExpressionVisitor
    {
        protected override Expression VisitParameter(ParameterExpression node) =>
            slots.TryGetValue(node, out int slot) ? Expression.Convert(read(slot), node.Type) : node;
    }

    private sealed class VariableFinder(Dictionary<ParameterExpression, int> slots) : ExpressionVisitor
    {
        private readonly List<ParameterExpression> _declared = [];

        public List<ParameterExpression> Found { get; } = [];

        protected override Expression VisitLambda<T>(Expression<T> node)
        {
            _declared.AddRange(node.Parameters);
            Visit(node.Body);
            _declared.Truncate(_declared.Count - node.Parameters.Count);
            return node;
        }

        protected override Expression VisitParameter(ParameterExpression node)
        {
            if (!slots.ContainsKey(node) && !_declared.Contains(node) && !Found.Contains(node))
            {
                Found.Add(node);
            }

            return node;
        }
    }
}
