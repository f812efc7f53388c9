using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.CompilerServices;
using Glo.Model;

namespace Glo.Api;

/// <summary>
/// The parameters that stand for the variables of a query. A row is an expression over them, which goes in place of the parameter
/// of each later lambda. So <c>Select</c> is no step, and computes only what is used.
/// </summary>
internal sealed class RowVariables
{
    private readonly Dictionary<ParameterExpression, BoundValue> _values = [];
    private readonly Dictionary<(ParameterExpression Whole, string Name), Expression> _parts = [];
    private int _lastScope;

    public int NewScope() => ++_lastScope;

    public BoundValue? Find(ParameterExpression parameter) => _values.GetValueOrDefault(parameter);

    public ParameterExpression Add(BoundValue value, Type type, string? name)
    {
        var parameter = Expression.Parameter(type, name);
        _values[parameter] = value;
        return parameter;
    }

    /// <summary>A parameter for a variable that holds what some value was.</summary>
    public ParameterExpression Add(BoundValue like, int scope, Expression source) =>
        Add(like with { Value = new MemberPath(like.Value.Type, scope, []) }, source.Type, NameOf(source));

    /// <summary>Says what a property of a group or of a dictionary's entry is.</summary>
    public void AddPart(ParameterExpression whole, string name, Expression part) => _parts[(whole, name)] = part;

    public Expression PartOf(ParameterExpression whole, string name) => _parts[(whole, name)];

    /// <summary>The body of a lambda, with expressions in place of its parameters.</summary>
    public Expression Apply(Expression lambda, params Expression[] arguments) =>
        Translator.Unquoted(lambda) is LambdaExpression function && function.Parameters.Count == arguments.Length
            ? Replace(function.Body, function.Parameters.Zip(arguments).ToDictionary())
            : throw Translator.Untranslatable(lambda, "the database needs a lambda here, written out and without an index");

    public Expression Replace(Expression body, Dictionary<ParameterExpression, Expression> values) =>
        new Replacer(this, values).Visit(body);

    private static string? NameOf(Expression source) =>
        source is MemberExpression access ? access.Member.Name : (source as ParameterExpression)?.Name ?? "value";

    /// <summary>What a member of a row is, if the row was put together in the query.</summary>
    private Expression? PartOf(Expression holder, MemberInfo member, Type type) => holder switch
    {
        ParameterExpression whole => _parts.GetValueOrDefault((whole, member.Name)),
        ConditionalExpression choice when Composites.IsNull(choice.IfFalse) && PartOf(choice.IfTrue, member, type) is { } part =>
            Expression.Condition(choice.Test, part, Add(new BoundValue(Literal.Null), type, "null"), type),
        ConditionalExpression choice when Composites.IsNull(choice.IfTrue) && PartOf(choice.IfFalse, member, type) is { } part =>
            Expression.Condition(choice.Test, Add(new BoundValue(Literal.Null), type, "null"), part, type),
        _ => Composites.PartOf(holder, member),
    };

    private sealed class Replacer(RowVariables variables, Dictionary<ParameterExpression, Expression> values) : ExpressionVisitor
    {
        protected override Expression VisitParameter(ParameterExpression node) => values.GetValueOrDefault(node, node);

        protected override Expression VisitLambda<T>(Expression<T> node) => node.Parameters.Any(values.ContainsKey)
            ? node.Update(
                variables.Replace(node.Body, values.ExceptBy(node.Parameters, each => each.Key).ToDictionary()), node.Parameters)
            : base.VisitLambda(node);

        protected override Expression VisitMember(MemberExpression node)
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            var holder = Visit(node.Expression);
            return (holder is null ? null : variables.PartOf(holder, node.Member, node.Type)) switch
            {
                null => node.Update(holder),
                var part => part.Type == node.Type ? part : Expression.Convert(part, node.Type),
            };
        }
    }
}
