using System.Linq.Expressions;

namespace Glo.Tests.Queries;

/// <summary>A condition. In its OQL each <c>$</c> stands for the next argument.</summary>
internal sealed record Test<T>(Expression<Func<T, bool>> Lambda, string? Oql, object?[] Arguments)
{
    public Test(Expression<Func<T, bool>> lambda, string? oql = null)
        : this(lambda, oql, [])
    {
    }

    public Test(Expression<Func<T, bool>> lambda, string oql, object? argument)
        : this(lambda, oql, [argument])
    {
    }

    /// <summary>What it means in C#. It is given where the lambda would throw, or the interpreter cannot run it.</summary>
    public Func<T, bool> InMemory { get => field ??= Lambda.Compile(preferInterpretation: true); init; }

    public string NumberedOql => string.Concat(Oql!.Split('$').Select((piece, i) => i == 0 ? piece : $"${i}{piece}"));

    public Test<T> Not() =>
        new(Expression.Lambda<Func<T, bool>>(Expression.Not(Lambda.Body), Lambda.Parameters), Oql is null ? null : $"not ({Oql})",
            Arguments)
        {
            InMemory = item => !InMemory(item),
        };

    public Test<T> Join(Test<T> other, bool isAnd)
    {
        var right = new Renamer(other.Lambda.Parameters[0], Lambda.Parameters[0]).Visit(other.Lambda.Body);
        var body = isAnd ? Expression.AndAlso(Lambda.Body, right) : Expression.OrElse(Lambda.Body, right);
        string? oql = Oql is null || other.Oql is null ? null : $"({Oql} {(isAnd ? "and" : "or")} {other.Oql})";
        return new Test<T>(Expression.Lambda<Func<T, bool>>(body, Lambda.Parameters), oql, [.. Arguments, .. other.Arguments])
        {
            InMemory = item => isAnd ? InMemory(item) && other.InMemory(item) : InMemory(item) || other.InMemory(item),
        };
    }

    private sealed class Renamer(ParameterExpression from, ParameterExpression to) : ExpressionVisitor
    {
        protected override Expression VisitParameter(ParameterExpression node) => node == from ? to : node;
    }
}
