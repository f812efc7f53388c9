using System.Linq.Expressions;
using Glo.Model;
using static Glo.Api.Translator;

namespace Glo.Api;

/// <summary>Translates <c>==</c>, <c>&lt;</c>, <c>Equals</c>, <c>CompareTo</c> and their like.</summary>
internal sealed class ComparisonTranslator(Translator translator)
{
    private ValueTranslator Values => translator.Values;

    public static Relation? RelationOf(ExpressionType node) => node switch
    {
        ExpressionType.Equal => Relation.Equal,
        ExpressionType.NotEqual or ExpressionType.ExclusiveOr => Relation.NotEqual,
        ExpressionType.LessThan => Relation.Less,
        ExpressionType.LessThanOrEqual => Relation.AtMost,
        ExpressionType.GreaterThan => Relation.Greater,
        ExpressionType.GreaterThanOrEqual => Relation.AtLeast,
        _ => null,
    };

    public Condition Translate(BinaryExpression binary, Relation relation)
    {
        var (left, right) = (binary.Left, binary.Right);
        if (translator.IsConstant(left))
        {
            (left, right, relation) = (right, left, Comparison.Mirror(relation));
        }

        bool isEquality = relation is Relation.Equal or Relation.NotEqual;
        if (left is MethodCallExpression { Method.Name: "CompareTo" or "Compare" or "CompareOrdinal" } call
            && IsOfTheFramework(call) && OperandsOf(call) is [var first, var second, .. { Length: <= 1 } rest]
            && translator.IsConstant(right) && translator.Captured.Decide(right, value => value is 0))
        {
            return IsObject(first) || IsObject(second)
                ? ByProgram(binary, first, second)
                : Compare(first, relation, second) with { IsTotal = true, IgnoresCase = translator.Functions.IgnoresCase(rest) };
        }

        if (!isEquality && binary.Method is not null && (IsObject(left) || IsObject(right)))
        {
            return ByProgram(binary, left, right);
        }

        if (!isEquality && left.Type == typeof(ObjId) && translator.IsConstant(right))
        {
            return CompareIds(Values.Translate(left), relation, right);
        }

        var equality = !isEquality ? null : Composites.IsNull(right) ? IsNull(left) : TryTestFlag(left, right);
        return equality is null ? Compare(left, relation, right)
            : relation == Relation.Equal ? equality
            : equality is Comparison { Relation: Relation.Equal, Right: Literal } simple ? simple with { Relation = relation }
            : ConditionTranslator.Not(equality);
    }

    /// <summary>It knows the objects that a query puts together, and the missing ones of a left join.</summary>
    public Condition IsNull(Expression value) => value switch
    {
        _ when translator.IsConstant(value) =>
            translator.Captured.Decide(value, each => each is null) ? Condition.True : Condition.False,
        _ when Composites.IsCreation(value) => Condition.False,
        ConditionalExpression choice when Composites.IsCreation(choice.IfTrue) && Composites.IsNull(choice.IfFalse) =>
            ConditionTranslator.Not(translator.Conditions.Translate(choice.Test)),
        ConditionalExpression choice when Composites.IsCreation(choice.IfFalse) && Composites.IsNull(choice.IfTrue) =>
            translator.Conditions.Translate(choice.Test),
        _ => Condition.IsNull(Values.Translate(value).Value),
    };

    /// <summary>
    /// As <c>Equals</c> has it: null equals null, NaN equals NaN, and keys of several parts are compared by them.
    /// </summary>
    public Condition AreEqual(Expression left, Expression right, bool ignoreCase)
    {
        if (Composites.IsCreation(left) && Composites.IsCreation(right) && left.Type == right.Type)
        {
            var (first, second) = (Composites.LeavesOf(left), Composites.LeavesOf(right));
            return first.Count == second.Count
                ? Condition.Join(isAnd: true, first.Zip(second, (one, other) => AreEqual(one, other, ignoreCase)))
                : throw Untranslatable(right, "the two keys have different parts");
        }

        return AreOfDifferentTypes(left, right)
            ? Condition.False
            : Compare(left, Relation.Equal, right) with { IsTotal = true, IgnoresCase = ignoreCase };
    }

    public Comparison Compare(Expression left, Relation relation, Expression right) =>
        translator.IsConstant(left) && !translator.IsConstant(right)
            ? Compare(Values.Translate(right), Comparison.Mirror(relation), left)
            : Compare(Values.Translate(left), relation, right);

    /// <summary>Runs a test that the database cannot, and turns the values that pass into a membership test.</summary>
    public Membership ByProgram(Expression test, Expression first, Expression second)
    {
        var stored = translator.IsConstant(first) ? second
            : translator.IsConstant(second) ? first
            : throw Untranslatable(test, "the database cannot run this comparison of two stored objects");
        var bound = Values.Translate(stored);
        var (values, constants) = (translator.Program.ValuesSatisfying(test, stored), new QueryConstants(translator.Database));
        return new Membership(bound.Value, [.. values.Select(value => constants.ToLiteral(value, bound, stored))], false);
    }

    /// <summary>Such as <c>x.Name.StartsWith("A") == false</c>.</summary>
    private Condition? TryTestFlag(Expression left, Expression right) =>
        ClrTypes.Bare(left.Type) == typeof(bool) && translator.IsConstant(right)
        && left is not (MemberExpression { Member.Name: not "HasValue" } or ParameterExpression)
        && translator.Captured.Decide(right, value => (bool?)value) is { } wanted
            ? translator.Conditions.Is(left, wanted)
            : null;

    private Comparison Compare(BoundValue left, Relation relation, Expression right)
    {
        if (translator.IsConstant(right))
        {
            return new Comparison(left.Value, relation, Values.ConstantLike(left, right));
        }

        var other = Values.Translate(right);
        return (left.Type.IsReference, other.Type.IsReference) switch
        {
            _ when other.Value is Literal { IsNull: true } => new Comparison(left.Value, relation, other.Value),
            (true, false) when other.Type.Kind == TypeKind.ObjId =>
                new Comparison(left.Value.AsPath().ConvertedTo(TypeKind.ObjId), relation, other.Value),
            (false, true) when left.Type.Kind == TypeKind.ObjId =>
                new Comparison(left.Value, relation, other.Value.AsPath().ConvertedTo(TypeKind.ObjId)),
            _ when left.Type.IsOrdered && left.Type.KeyKind == other.Type.KeyKind && left.HasConverter == other.HasConverter =>
                new Comparison(left.Value, relation, other.Value),
            _ => throw Untranslatable(right, "the database cannot compare these two values"),
        };
    }

    /// <summary>The empty id is below all others, though as a reference it is null.</summary>
    private Condition CompareIds(BoundValue left, Relation relation, Expression right)
    {
        var comparison = Compare(left, relation, right);
        return left.IsLazyId ? comparison with { IsTotal = true }
            : !left.Type.IsReference || !translator.Captured.Decide(right, id => id is ObjId { IsEmpty: true }) ? comparison
            : relation is Relation.Less or Relation.AtMost ? Condition.False
            : comparison with { Relation = Relation.Greater, IsTotal = true };
    }

    private bool IsObject(Expression operand) => !operand.Type.IsValueType && operand.Type != typeof(string)
        && !translator.IsConstant(operand) && Values.Translate(operand).Value.Holder is ClassSchema;

    /// <summary>A boxed value equals only one of its own type: <c>5L.Equals((object)5)</c> is false.</summary>
    private bool AreOfDifferentTypes(Expression left, Expression right)
    {
        var (stored, other) = translator.IsConstant(left) ? (right, left) : (left, right);
        if (other.Type != typeof(object) || !translator.IsConstant(other)
            || translator.Captured.Decide(other, value => value?.GetType()) is not { } actual)
        {
            return false;
        }

        var type = stored is UnaryExpression { NodeType: ExpressionType.Convert, Type.IsValueType: false } boxing
            ? boxing.Operand.Type
            : stored.Type;
        return (type.IsValueType || actual.IsValueType) && !type.IsAssignableFrom(actual)
            && !Values.Translate(stored).HasConverter;
    }
}
