using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Glo.Api;

/// <summary>One fact about an expression tree. Two trees with the same facts differ only in their constants.</summary>
internal readonly record struct ShapeToken(int Number, object? Subject);

/// <summary>Takes expression trees apart into their shape and their constants.</summary>
internal sealed class ShapeReader : ExpressionVisitor
{
    [ThreadStatic]
    private static ShapeReader? _ofThread;

    private readonly List<ShapeToken> _tokens = [];
    private readonly List<object?> _constants = [];
    private readonly List<ParameterExpression> _parameters = [];
    private List<ParameterExpression>? _slots;
    private int _depth;

    public ReadOnlySpan<ShapeToken> Tokens => CollectionsMarshal.AsSpan(_tokens);

    /// <summary>The thread's reader, empty. Reading runs no code of the program, so nothing else can be using it.</summary>
    /// <remarks>
    /// A lambda finds the operators of text by reflection. Were they trimmed, the parts of it that run in the program would
    /// compare references.
    /// </remarks>
    [DynamicDependency("op_Equality", typeof(string))]
    [DynamicDependency("op_Inequality", typeof(string))]
    public static ShapeReader Start()
    {
        var reader = _ofThread ??= new ShapeReader();
        reader._tokens.Truncate(0);
        reader._constants.Truncate(0);
        reader._parameters.Clear();
        reader._depth = 0;
        return reader;
    }

    /// <summary>Copies of trees with a parameter for each constant, which keep none of the program's objects alive.</summary>
    public static (Expression[] Trees, ParameterExpression[] Slots) WithSlots(ReadOnlySpan<Expression> trees)
    {
        var reader = new ShapeReader { _slots = [] };
        return (Array.ConvertAll(trees.ToArray(), tree => reader.Visit(tree)), [.. reader._slots]);
    }

    public void Add(int number, object? subject) => _tokens.Add(new ShapeToken(number, subject));

    public object?[] TakeConstants()
    {
        object?[] constants = [.. _constants];
        _constants.Clear();
        return constants;
    }

    [return: NotNullIfNotNull(nameof(node))]
    public override Expression? Visit(Expression? node)
    {
        if (node is null)
        {
            return null;
        }

        if (++_depth > Limits.LambdaDepth || (_depth % 8 == 0 && !RuntimeHelpers.TryEnsureSufficientExecutionStack()))
        {
            throw new LimitExceededException(
                $"A lambda may nest at most {Limits.LambdaDepth} deep. For many alternatives, use list.Contains.");
        }

        var visited = base.Visit(node);
        _depth--;
        Add((int)node.NodeType, SubjectOf(node));
        return visited;
    }

    protected override Expression VisitConstant(ConstantExpression node)
    {
        // These decide how a lambda translates, and have few values.
        if (node.Value is null or bool or StringComparison)
        {
            Add(-1, node.Value);
            return node;
        }

        _constants.Add(node.Value);
        _slots?.Add(Expression.Parameter(node.Type, NameOf(node)));
        return _slots?[^1] ?? (Expression)node;
    }

    protected override Expression VisitParameter(ParameterExpression node)
    {
        int index = _parameters.LastIndexOf(node);
        Add(index, null);
        if (index < 0)
        {
            _parameters.Add(node);
        }

        return node;
    }

    protected override Expression VisitBinary(BinaryExpression node)
    {
        Add((node.IsLiftedToNull ? 1 : 0) | (node.Conversion is null ? 0 : 2), node.Method);
        return base.VisitBinary(node);
    }

    protected override Expression VisitUnary(UnaryExpression node)
    {
        Add(0, node.Method);
        return base.VisitUnary(node);
    }

    protected override MemberBinding VisitMemberBinding(MemberBinding node)
    {
        Add(-2 - (int)node.BindingType, node.Member);
        var visited = base.VisitMemberBinding(node);
        Add(-1, node.Member);
        return visited;
    }

    protected override ElementInit VisitElementInit(ElementInit node)
    {
        Add(0, node.AddMethod);
        return base.VisitElementInit(node);
    }

    protected override Expression VisitNewArray(NewArrayExpression node)
    {
        Add(node.Expressions.Count, null);
        return base.VisitNewArray(node);
    }

    private static object? SubjectOf(Expression node) => node switch
    {
        MemberExpression access => access.Member,
        BinaryExpression => null,
        MethodCallExpression call => call.Method,
        NewExpression creation => (object?)creation.Constructor ?? creation.Type,
        TypeBinaryExpression test => test.TypeOperand,
        IndexExpression index => index.Indexer,
        ParameterExpression or ConstantExpression or LambdaExpression or UnaryExpression or ConditionalExpression
            or MemberInitExpression or NewArrayExpression or ListInitExpression or DefaultExpression or InvocationExpression =>
            node.Type,

        // C# puts no other node into a lambda. One that was built by hand is like no other.
        _ => new object(),
    };

    /// <summary>What messages call a constant. They may be shown for another lambda of the same shape.</summary>
    private static string NameOf(ConstantExpression node) => node.Value switch
    {
        string => "\"…\"",
        ValueType => "…",
        IQueryable query => $"Query<{query.ElementType.Name}>()",
        _ => node.Type.Name.StartsWith('<') ? "captured" : TypeNames.Of(node.Type),
    };
}
