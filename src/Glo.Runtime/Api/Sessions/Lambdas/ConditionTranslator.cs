using System.Collections;
using System.Linq.Expressions;
using Glo.Model;
using static Glo.Api.Translator;

namespace Glo.Api;

/// <summary>Translates logic, and the methods that test a value.</summary>
internal sealed class ConditionTranslator(Translator translator)
{
    private static readonly Literal[] NoText = [Literal.Null, Literal.Of("")!], NotANumber = [Literal.Of(double.NaN)!];

    private CapturedValues Captured => translator.Captured;

    private ComparisonTranslator Comparisons => translator.Comparisons;

    /// <summary>Whether it is an operator whose result is a nullable Boolean.</summary>
    public static bool IsLifted(Expression test) => test.Type == typeof(bool?)
        && test is UnaryExpression { NodeType: ExpressionType.Not }
            or BinaryExpression { NodeType: not (ExpressionType.Coalesce or ExpressionType.ArrayIndex) };

    public static Condition Not(Condition test) => test switch
    {
        Junction { Parts.Count: 0 } constant => constant.IsAnd ? Condition.False : Condition.True,
        Negation negation => negation.Inner,
        _ => new Negation(test),
    };

    /// <summary>
    /// As in C#, the right side is not evaluated if the left settles it: <c>name == null || x.Name == name.Trim()</c>.
    /// </summary>
    public static Condition Join(bool isAnd, Condition left, Func<Condition> translateRight)
    {
        var right = Settles(left) ? left : translateRight();
        return Settles(right) ? right : Condition.Join(isAnd, [left, right]);

        bool Settles(Condition side) => side is Junction { Parts.Count: 0 } constant && constant.IsAnd != isAnd;
    }

    public Condition Translate(Expression expression) =>
        TryTranslate(expression)
            ?? new Comparison(translator.Values.Translate(expression).Value, Relation.Equal, TrueFor(expression));

    /// <summary>Null for a Boolean that is a value rather than a test.</summary>
    public Condition? TryTranslate(Expression expression) => QueryRewriter.WithRoom(expression) switch
    {
        _ when translator.IsConstant(expression) =>
            Captured.Decide(expression, value => (bool)value!) ? Condition.True : Condition.False,
        BinaryExpression { Method: null, NodeType: ExpressionType.AndAlso or ExpressionType.And } both =>
            Join(isAnd: true, Translate(both.Left), () => Translate(both.Right)),
        BinaryExpression { Method: null, NodeType: ExpressionType.OrElse or ExpressionType.Or } either =>
            Join(isAnd: false, Translate(either.Left), () => Translate(either.Right)),
        BinaryExpression binary when ComparisonTranslator.RelationOf(binary.NodeType) is { } relation =>
            Comparisons.Translate(binary, relation),
        UnaryExpression { NodeType: ExpressionType.Not, Method: null } not => Not(Translate(not.Operand)),
        ConditionalExpression choice => Is(choice, true),
        TypeBinaryExpression { NodeType: ExpressionType.TypeIs } test => TestClass(test.Expression, test.TypeOperand),
        MemberExpression { Member.Name: "HasValue", Expression: { } holder }
            when holder.Type.Is(typeof(Nullable<>)) || holder.Type.IsLazyReference() =>
            Condition.HasValue(translator.Values.Translate(holder).Value),
        MemberExpression access => translator.Members.TryInlineCondition(access),
        MethodCallExpression call when IsOfTheFramework(call) => TryTranslate(call, OperandsOf(call)),
        _ => null,
    };

    /// <summary>Whether a Boolean that may be null is true, or false.</summary>
    public Condition Is(Expression test, bool wanted) => test switch
    {
        _ when translator.IsConstant(test) =>
            Captured.Decide(test, value => (bool?)value) == wanted ? Condition.True : Condition.False,
        UnaryExpression { NodeType: ExpressionType.Convert, Method: null } lift
            when ClrTypes.Bare(lift.Operand.Type) == typeof(bool) =>
            Is(lift.Operand, wanted),
        ConditionalExpression choice => Choose(Translate(choice.Test), choice, wanted),
        UnaryExpression not when IsLifted(not) => Is(not.Operand, !wanted),
        BinaryExpression { NodeType: ExpressionType.AndAlso or ExpressionType.And } both when IsLifted(both) =>
            Join(isAnd: wanted, Is(both.Left, wanted), () => Is(both.Right, wanted)),
        BinaryExpression { NodeType: ExpressionType.OrElse or ExpressionType.Or } either when IsLifted(either) =>
            Join(isAnd: !wanted, Is(either.Left, wanted), () => Is(either.Right, wanted)),
        BinaryExpression binary when IsLifted(binary) => Condition.Join(isAnd: true,
        [
            Not(Comparisons.IsNull(binary.Left)), Not(Comparisons.IsNull(binary.Right)),
            Comparisons.Translate(binary, ComparisonTranslator.RelationOf(binary.NodeType)!.Value) is var holds && wanted
                ? holds
                : Not(holds),
        ]),
        _ when test.Type == typeof(bool) && TryTranslate(test) is { } condition => wanted ? condition : Not(condition),
        _ => Comparisons.Compare(test, Relation.Equal, Expression.Constant(wanted)),
    };

    public Condition TestClass(Expression value, Type wanted)
    {
        var (bound, classes) = (translator.Values.Translate(value), translator.Database.Classes);
        var matching = classes.Schema.Classes.Where(type => wanted.IsAssignableFrom(classes.Of(type).Mapping.Type)).ToList();
        var topmost = matching.Where(type => !matching.Contains(type.Base!));
        return bound.Type.IsReference ? Condition.Join(isAnd: false, topmost.Select(type => new ClassTest(bound.Value, type)))
            : wanted.IsAssignableFrom(Nullable.GetUnderlyingType(value.Type) ?? value.Type) ? Condition.HasValue(bound.Value)
            : throw Untranslatable(value, "only a reference has a class to test");
    }

    private Operand TrueFor(Expression flag) => translator.Values.Translate(flag) is { HasConverter: true } converted
        ? translator.Values.ConstantLike(converted, Expression.Constant(true))
        : Literal.True;

    private Condition Choose(Condition test, ConditionalExpression choice, bool wanted)
    {
        var then = Join(isAnd: true, test, () => Is(choice.IfTrue, wanted));
        return Join(isAnd: false, then, () => Join(isAnd: true, Not(test), () => Is(choice.IfFalse, wanted)));
    }

    private Condition? TryTranslate(MethodCallExpression call, Expression[] operands) => (call.Method.Name, operands) switch
    {
        ("IsNullOrEmpty", [var text]) => new Membership(translator.Values.Exact(text), NoText, IgnoresCase: false),
        ("IsNullOrWhiteSpace", [var text]) => new Membership(
            Computation.Of("IsWhiteSpace", translator.Values.Exact(text))!, [Literal.Null, Literal.True], IgnoresCase: false),
        ("IsNaN", [var number]) => new Membership(translator.Values.Translate(number).Value, NotANumber, IgnoresCase: false),
        ("StartsWith" or "EndsWith" or "Contains", [var text, var part, .. var rest]) when text.Type == typeof(string) =>
            rest.Length <= 1 && translator.IsConstant(part)
                ? Match(call, text, part, translator.Functions.IgnoresCase(rest))
                : null,
        ("Equals" or "ReferenceEquals", [var left, var right, .. { Length: <= 1 } rest]) =>
            Comparisons.AreEqual(left, right, translator.Functions.IgnoresCase(rest)),
        ("Contains", _) when call.Method.DeclaringType!.Is(typeof(ObjIndex<,>)) =>
            throw Untranslatable(call, "a query cannot look into another index"),
        ("Contains", [var list, var item, .. var rest]) when translator.IsConstant(list) => Among(call, list, item, rest),
        ("ContainsKey", [var map, var key]) when translator.IsConstant(map) => AmongKeys(map, key),
        _ => translator.Aggregates.TryTest(call, operands),
    };

    private Comparison Match(MethodCallExpression call, Expression text, Expression part, bool ignoreCase) =>
        new(translator.Values.Exact(text), Relation.Equal, new LateTest(
            Captured.Defer(part, QueryConstants.Matching(call, ignoreCase))));

    private Condition Among(MethodCallExpression call, Expression list, Expression item, Expression[] comparer)
    {
        var (hasOwn, ignoresCase) = Captured.Decide(list, Comparers.Of(list, isOverridden: comparer.Length > 0));
        if (hasOwn)
        {
            return Comparisons.ByProgram(call, list, item);
        }

        return Among(list, item, ignoresCase || translator.Functions.IgnoresCase(comparer), values => (IEnumerable)values);
    }

    private Comparison AmongKeys(Expression map, Expression key) =>
        Captured.Decide(map, Comparers.OfKeys(map)) is (false, var ignoresCase)
            ? Among(map, key, ignoresCase, values => ((IDictionary)values).Keys)
            : throw Untranslatable(map, "the database cannot run its comparer");

    private Comparison Among(Expression list, Expression item, bool ignoreCase, Func<object, IEnumerable> elements)
    {
        var value = translator.Values.Translate(item);
        return new(value.Value, Relation.Equal, new LateTest(
            Captured.Defer(list, QueryConstants.Among(value, item, ignoreCase, elements))));
    }
}
