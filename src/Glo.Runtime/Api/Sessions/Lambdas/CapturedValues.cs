using System.Collections;
using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.ExceptionServices;

namespace Glo.Api;

/// <summary>Evaluates the parts of a lambda that do not depend on the object. It needs no dynamic code.</summary>
internal sealed class CapturedValues : ExpressionVisitor
{
    private readonly HashSet<Expression> _dependent = [];
    private readonly HashSet<ParameterExpression> _variables;
    private bool _isDependent;
    private int _depth;

    public CapturedValues(LambdaExpression lambda)
    {
        _variables = [.. lambda.Parameters];
        Visit(lambda.Body);
    }

    /// <summary>Whether a value was read that may differ the next time.</summary>
    public bool HasReadVariables { get; private set; }

    /// <summary>C# 14 passes an array to <c>Contains</c> as a span, which no expression can evaluate to.</summary>
    public static Expression WithoutSpan(Expression expression) => expression switch
    {
        MethodCallExpression { Type.IsByRefLike: true, Method.Name: "op_Implicit" or "AsSpan", Arguments: [var source] } =>
            WithoutSpan(source),
        UnaryExpression { Type.IsByRefLike: true, NodeType: ExpressionType.Convert } conversion =>
            WithoutSpan(conversion.Operand),
        _ => expression,
    };

    public bool IsConstant(Expression expression) => !_dependent.Contains(expression);

    public object? Evaluate(Expression expression)
    {
        HasReadVariables |= expression is not ConstantExpression;
        try
        {
            return expression switch
            {
                ConstantExpression constant => constant.Value,
                MemberExpression { Member: FieldInfo field, Expression: null or ConstantExpression { Value: not null } } access =>
                    field.GetValue((access.Expression as ConstantExpression)?.Value),
                UnaryExpression { NodeType: ExpressionType.Convert, Method: null } lift
                    when Nullable.GetUnderlyingType(lift.Type) == lift.Operand.Type =>
                    Evaluate(lift.Operand),
                _ => Expression.Lambda<Func<object?>>(Expression.Convert(new SpanRemover().Visit(expression), typeof(object)))
                    .Compile(preferInterpretation: true)(),
            };
        }
        catch (TargetInvocationException wrapped) when (wrapped.InnerException is { } cause)
        {
            ExceptionDispatchInfo.Throw(cause);
            throw;
        }
    }

    public override Expression? Visit(Expression? node)
    {
        if (node is null)
        {
            return null;
        }

        if (++_depth > Limits.LambdaDepth || !System.Runtime.CompilerServices.RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new LimitExceededException(
                $"A lambda may nest at most {Limits.LambdaDepth} deep. For many alternatives, use list.Contains.");
        }

        bool siblingsAreDependent = _isDependent;
        _isDependent = node is ParameterExpression parameter && _variables.Contains(parameter);
        base.Visit(node);
        if (_isDependent)
        {
            _dependent.Add(node);
        }

        _isDependent |= siblingsAreDependent;
        _depth--;
        return node;
    }

    /// <summary>
    /// The parameter of <c>x.Tags.Any(tag => …)</c> depends on the object, and that of <c>list.Any(item => …)</c> does not.
    /// </summary>
    protected override Expression VisitMethodCall(MethodCallExpression node)
    {
        Visit(node.Object);
        foreach (var argument in node.Arguments)
        {
            if (_isDependent && argument is LambdaExpression inner)
            {
                _variables.UnionWith(inner.Parameters);
            }

            Visit(argument);
        }

        return node;
    }

    /// <summary>Lets the interpreter run an <c>array.Contains(value)</c> that has nothing to do with the object.</summary>
    private sealed class SpanRemover : ExpressionVisitor
    {
        protected override Expression VisitMethodCall(MethodCallExpression node)
        {
            if (node is not { Method.Name: "Contains", Arguments: [{ Type.IsByRefLike: true } span, var item, ..] })
            {
                return base.VisitMethodCall(node);
            }

            Func<object?, object?, object?, bool> contains = (array, value, comparer) => array is Array values && comparer switch
            {
                null => Array.IndexOf(values, value) >= 0,
                IEqualityComparer untyped => values.Cast<object?>().Any(each => untyped.Equals(each, value)),
                _ => throw PathTranslator.Untranslatable(node, "its comparer is not known"),
            };
            Expression[] operands = [WithoutSpan(span), item, node.Arguments.ElementAtOrDefault(2) ?? Expression.Constant(null)];
            return Expression.Invoke(
                Expression.Constant(contains), operands.Select(operand => Expression.Convert(Visit(operand), typeof(object))));
        }
    }
}
