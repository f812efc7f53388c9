using System.Collections.ObjectModel;
using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Glo.Api;

/// <summary>The anonymous objects, tuples, records and initialized objects that a query puts together.</summary>
internal static class Composites
{
    public static bool IsNull(Expression expression) =>
        expression is ConstantExpression { Value: null } || (expression is DefaultExpression && expression.Type.AdmitsNull());

    /// <summary>Whether it creates an object that the database has no type for.</summary>
    public static bool IsCreation(Expression expression) =>
        (expression is NewExpression or MemberInitExpression || IsTupleFactory(expression))
            && ClrTypes.KindOf(expression.Type) is null;

    /// <summary>What a member of a new object was given, if that can be told.</summary>
    public static Expression? PartOf(Expression whole, MemberInfo member) => whole switch
    {
        MemberInitExpression initialized =>
            initialized.Bindings.OfType<MemberAssignment>().LastOrDefault(each => each.Member.Name == member.Name)?.Expression
            ?? PartOf(initialized.NewExpression, member),
        _ when IsCreation(whole) && HasValueEquality(whole) && Array.IndexOf(NamesOf(whole), member.Name) is >= 0 and var index =>
            ArgumentsOf(whole)[index],
        _ => null,
    };

    /// <summary>The values whose equality is that of a key: its parts, or itself.</summary>
    public static List<Expression> LeavesOf(Expression key)
    {
        List<Expression> leaves = [];
        MapLeaves(key, leaf =>
        {
            leaves.Add(leaf);
            return leaf;
        });
        return leaves;
    }

    public static Expression MapLeaves(Expression key, Func<Expression, Expression> map)
    {
        if (IsCreation(key) && !HasValueEquality(key))
        {
            throw Translator.Untranslatable(
                key, "two of these are never equal in C#. Use an anonymous type, a tuple or a record");
        }

        return IsCreation(key) ? MapParts(key, part => MapLeaves(part, map)) : map(key);
    }

    /// <summary>The same creation, from other values.</summary>
    public static Expression MapParts(Expression whole, Func<Expression, Expression> map) => whole switch
    {
        NewExpression creation => creation.Update([.. creation.Arguments.Select(map)]),
        MemberInitExpression initialized => initialized.Update(
            (NewExpression)MapParts(initialized.NewExpression, map),
            [.. initialized.Bindings.Select(each => Map(each, map))]),
        _ => ((MethodCallExpression)whole).Update(null, [.. ArgumentsOf(whole).Select(map)]),
    };

    private static MemberAssignment Map(MemberBinding binding, Func<Expression, Expression> map) =>
        binding is MemberAssignment assignment
            ? assignment.Update(map(assignment.Expression))
            : throw new QueryException($"The database cannot keep what '{binding}' fills. Assign the member a value instead.");

    private static bool IsTupleFactory(Expression expression) =>
        expression is MethodCallExpression { Method: { Name: "Create", DeclaringType: var owner } }
        && (owner == typeof(ValueTuple) || owner == typeof(Tuple) || owner == typeof(KeyValuePair));

    [UnconditionalSuppressMessage(
        "Trimming", "IL2075", Justification = "A record without its interface is refused, not misread.")]
    private static bool HasValueEquality(Expression creation) =>
        creation is NewExpression { Members: not null } || creation.Type.IsValueType
            || typeof(ITuple).IsAssignableFrom(creation.Type)
        || Array.Exists(creation.Type.GetInterfaces(), each => each.Is(typeof(IEquatable<>)));

    private static ReadOnlyCollection<Expression> ArgumentsOf(Expression creation) =>
        (creation as NewExpression)?.Arguments ?? ((MethodCallExpression)creation).Arguments;

    /// <summary>The members that the arguments become. A positional record names its parameters as its properties.</summary>
    private static string?[] NamesOf(Expression creation) => creation switch
    {
        NewExpression { Members: { } members } => [.. members.Select(member => member.Name)],
        _ when typeof(ITuple).IsAssignableFrom(creation.Type) =>
            [.. ArgumentsOf(creation).Take(7).Select((_, i) => $"Item{i + 1}")],
        _ when creation.Type.Is(typeof(KeyValuePair<,>)) => ["Key", "Value"],
        _ => [.. ((NewExpression)creation).Constructor?.GetParameters().Select(parameter => parameter.Name) ?? []],
    };
}
