using System.Collections;
using System.Linq.Expressions;

namespace Glo.Api;

/// <summary>Lets the interpreter run an <c>array.Contains(value)</c> that has nothing to do with the object.</summary>
internal sealed class SpanRemover : ExpressionVisitor
{
    /// <summary>C# 14 passes an array to <c>Contains</c> as a span, which no expression can evaluate to.</summary>
    public static Expression WithoutSpan(Expression expression) => expression switch
    {
        MethodCallExpression { Type.IsByRefLike: true, Method.Name: "op_Implicit" or "AsSpan", Arguments: [var source] } =>
            WithoutSpan(source),
        UnaryExpression { Type.IsByRefLike: true, NodeType: ExpressionType.Convert } conversion =>
            WithoutSpan(conversion.Operand),
        _ => expression,
    };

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
            _ => throw Translator.Untranslatable(node, "its comparer is not known"),
        };
        Expression[] operands = [WithoutSpan(span), item, node.Arguments.ElementAtOrDefault(2) ?? Expression.Constant(null)];
        return Expression.Invoke(
            Expression.Constant(contains), operands.Select(operand => Expression.Convert(Visit(operand), typeof(object))));
    }
}
