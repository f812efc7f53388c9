using System.Collections;
using System.Linq.Expressions;
using Glo.Model;
using static Glo.Api.PathTranslator;

namespace Glo.Api;

/// <summary>Translates a lambda into a condition or a path. What it cannot translate, it names.</summary>
internal sealed class LambdaTranslator(
    SharedDatabase database, StoredObjects objects, ClassSchema root, LambdaExpression lambda)
{
    private readonly PathTranslator _paths = new(database, objects, root, lambda.Parameters[0]);
    private readonly CapturedValues _captured = new(lambda);
    private readonly QueryConstants _constants = new(database);
    private int _scope;

    /// <summary>Whether translating again may give something else.</summary>
    public bool MayChange => _captured.HasReadVariables || objects.WereNeeded;

    public Condition ToCondition() => Translate(lambda.Body);

    public BoundPath ToOrderedPath() => _paths.Translate(lambda.Body) is { Path.Type.NonNullable.IsOrdered: true } bound
        ? bound
        : throw Untranslatable(lambda.Body, "its values have no order");

    /// <summary>Like <see cref="ToOrderedPath"/>, for a use that passes over nulls.</summary>
    public BoundPath ToValuePath() => ToOrderedPath() switch
    {
        { IsLazyId: true } id => new BoundPath(id.Path.ConvertedTo(TypeKind.ObjId)),
        var bound => bound,
    };

    /// <summary>Makes a path to objects sort in the order that their class defines, if it does.</summary>
    public MemberPath InOrder(MemberPath path, Comparer<object>? order) => order is null || path.Holder is not ClassSchema
        ? path
        : path.With(new Detour(path.Members.Length, new HashSet<int>()) { Computed = _paths.Program.Rank(lambda.Body, order) });

    private static Relation? RelationOf(ExpressionType node) => node switch
    {
        ExpressionType.Equal => Relation.Equal,
        ExpressionType.NotEqual => Relation.NotEqual,
        ExpressionType.LessThan => Relation.Less,
        ExpressionType.LessThanOrEqual => Relation.AtMost,
        ExpressionType.GreaterThan => Relation.Greater,
        ExpressionType.GreaterThanOrEqual => Relation.AtLeast,
        _ => null,
    };

    /// <summary>The receiver and the arguments of a call, however it was declared.</summary>
    private static Expression[] OperandsOf(MethodCallExpression call) =>
        [.. (call.Object is null ? call.Arguments : call.Arguments.Prepend(call.Object)).Select(CapturedValues.WithoutSpan)];

    private static bool IsOfTheFramework(MethodCallExpression call) =>
        call.Method.DeclaringType?.Namespace is "System" or "System.Linq" or "System.Numerics" or "Glo"
            or "System.Collections.Generic" or "System.Collections.Immutable" or "System.Collections.Frozen"
            or "System.Collections.ObjectModel";

    private Condition Translate(Expression expression) => expression switch
    {
        _ when _captured.IsConstant(expression) => (bool)_captured.Evaluate(expression)! ? Condition.True : Condition.False,
        BinaryExpression { NodeType: ExpressionType.AndAlso or ExpressionType.And } both => Join(isAnd: true, both),
        BinaryExpression { NodeType: ExpressionType.OrElse or ExpressionType.Or } either => Join(isAnd: false, either),
        BinaryExpression binary when RelationOf(binary.NodeType) is { } relation => Compare(binary, relation),
        UnaryExpression { NodeType: ExpressionType.Not } not => new Negation(Translate(not.Operand)),
        ConditionalExpression choice when _captured.IsConstant(choice.Test) =>
            Translate((bool)_captured.Evaluate(choice.Test)! ? choice.IfTrue : choice.IfFalse),
        TypeBinaryExpression { NodeType: ExpressionType.TypeIs } test => TestClass(test),
        MemberExpression { Member.Name: "HasValue", Expression: { Type.IsGenericType: true, Type.IsValueType: true } holder } =>
            new Comparison(_paths.Translate(holder).Path, Relation.NotEqual, Literal.Null),
        MethodCallExpression call when IsOfTheFramework(call) => Translate(call, OperandsOf(call)),
        _ => Compare(expression, Relation.Equal, Expression.Constant(true)),
    };

    /// <summary>
    /// As in C#, the right side is not evaluated if the left settles it: <c>name == null || x.Name == name.Trim()</c>.
    /// </summary>
    private Condition Join(bool isAnd, BinaryExpression binary)
    {
        var left = Translate(binary.Left);
        var right = Settles(left) ? left : Translate(binary.Right);
        return Settles(right) ? right : Condition.Join(isAnd, [left, right]);

        bool Settles(Condition side) => side is Junction { Parts.Count: 0 } constant && constant.IsAnd != isAnd;
    }

    /// <summary>The analyzers' ConditionChecker has the same list of methods.</summary>
    private Condition Translate(MethodCallExpression call, Expression[] operands) => (call.Method.Name, operands) switch
    {
        ("IsNullOrEmpty", [var text]) => new Membership(TextOf(text), [Literal.Null, Literal.Of("")!], IgnoresCase: false),
        ("IsNaN", [var number]) => new Membership(_paths.Translate(number).Path, [Literal.Of(double.NaN)!], IgnoresCase: false),
        ("StartsWith" or "EndsWith" or "Contains", [var text, var part, .. var rest])
            when text.Type == typeof(string) && rest.Length <= 1 => Match(call, TextOf(text), part, IgnoresCase(rest)),
        ("Equals", [var left, var right]) when AreOfDifferentTypes(left, right) => Condition.False,
        ("Equals" or "ReferenceEquals", [var left, var right, .. var rest]) when rest.Length <= 1 =>
            Compare(left, Relation.Equal, right) with { IsTotal = true, IgnoresCase = IgnoresCase(rest) },
        ("Contains", _) when call.Method.DeclaringType is { IsGenericType: true } owner
            && owner.GetGenericTypeDefinition() == typeof(ObjIndex<,>) =>
            throw Untranslatable(call, "a query cannot look into another index"),
        ("Contains", [var list, var item, .. var rest]) when _captured.IsConstant(list) => Among(call, list, item, rest),
        ("Contains", [var collection, var item, .. var rest]) => Holds(collection, item, rest),
        ("Any", [var collection]) => Any(collection, null, _ => Condition.True),
        ("Any" or "Exists", [var collection, LambdaExpression test]) when !_captured.IsConstant(collection) =>
            Any(collection, test.Parameters[0], _ => Translate(test.Body)),
        ("All" or "TrueForAll", [var collection, LambdaExpression test]) when !_captured.IsConstant(collection) =>
            new Negation(Any(collection, test.Parameters[0], _ => new Negation(Translate(test.Body)))),
        _ => throw Untranslatable(call, $"the database cannot run {call.Method.Name}"),
    };

    private Condition Compare(BinaryExpression binary, Relation relation)
    {
        var (left, right) = (binary.Left, binary.Right);
        if (_captured.IsConstant(left))
        {
            (left, right, relation) = (right, left, Comparison.Mirror(relation));
        }

        if (left is MethodCallExpression { Method.Name: "CompareTo" or "Compare" or "CompareOrdinal" } call
            && IsOfTheFramework(call) && OperandsOf(call) is [var first, var second, .. { Length: <= 1 } rest]
            && _captured.IsConstant(right) && _captured.Evaluate(right) is 0)
        {
            return IsObject(first) || IsObject(second)
                ? ByProgram(binary, first, second)
                : Compare(first, relation, second) with { IsTotal = true, IgnoresCase = IgnoresCase(rest) };
        }

        if (relation is not (Relation.Equal or Relation.NotEqual) && binary.Method is not null)
        {
            if (IsObject(left) || IsObject(right))
            {
                return ByProgram(binary, left, right);
            }

            if (left.Type == typeof(ObjId) && _captured.IsConstant(right))
            {
                return CompareIds(_paths.Translate(left), relation, right);
            }
        }

        // Such as x.Name.StartsWith("A") == false.
        if (left.Type == typeof(bool) && left is not (MemberExpression { Member.Name: not "HasValue" } or ParameterExpression)
            && _captured.IsConstant(right))
        {
            return (bool)_captured.Evaluate(right)! == (relation == Relation.Equal)
                ? Translate(left)
                : new Negation(Translate(left));
        }

        return Compare(left, relation, right);
    }

    private Comparison Compare(Expression left, Relation relation, Expression right) => _captured.IsConstant(left)
        ? Compare(_paths.Translate(right), Comparison.Mirror(relation), left)
        : Compare(_paths.Translate(left), relation, right);

    private Comparison Compare(BoundPath left, Relation relation, Expression right)
    {
        if (_captured.IsConstant(right))
        {
            return new Comparison(left.Path, relation, _constants.ToLiteral(_captured.Evaluate(right), left, right));
        }

        var other = _paths.Translate(right);
        var (first, second) = (left.Path.Type.NonNullable, other.Path.Type.NonNullable);
        return (first.IsReference, second.IsReference) switch
        {
            (true, false) when second.Kind == TypeKind.ObjId =>
                new Comparison(left.Path.ConvertedTo(TypeKind.ObjId), relation, other.Path),
            (false, true) when first.Kind == TypeKind.ObjId =>
                new Comparison(left.Path, relation, other.Path.ConvertedTo(TypeKind.ObjId)),
            _ when first.IsOrdered && first.KeyKind == second.KeyKind && left.HasConverter == other.HasConverter =>
                new Comparison(left.Path, relation, other.Path),
            _ => throw Untranslatable(right, "the database cannot compare these two values"),
        };
    }

    /// <summary>The empty id is below all others, though as a reference it is null.</summary>
    private Condition CompareIds(BoundPath left, Relation relation, Expression right)
    {
        var comparison = Compare(left, relation, right);
        return left.IsLazyId ? comparison with { IsTotal = true }
            : comparison.Right is not Literal { IsNull: true } ? comparison
            : relation is Relation.Less or Relation.AtMost ? Condition.False
            : comparison with { Relation = Relation.Greater, IsTotal = true };
    }

    private bool IsObject(Expression operand) =>
        !operand.Type.IsValueType && !_captured.IsConstant(operand) && _paths.Translate(operand).Path.Holder is ClassSchema;

    /// <summary>A boxed value equals only one of its own type: <c>5L.Equals((object)5)</c> is false.</summary>
    private bool AreOfDifferentTypes(Expression left, Expression right)
    {
        var (stored, other) = _captured.IsConstant(left) ? (right, left) : (left, right);
        if (other.Type != typeof(object) || !_captured.IsConstant(other) || _captured.Evaluate(other) is not { } value)
        {
            return false;
        }

        var type = stored is UnaryExpression { NodeType: ExpressionType.Convert, Type.IsValueType: false } boxing
            ? boxing.Operand.Type
            : stored.Type;
        return (type.IsValueType || value is ValueType) && !type.IsInstanceOfType(value)
            && !_paths.Translate(stored).HasConverter;
    }

    /// <summary>Runs a test that the database cannot, and turns the values that pass into a membership test.</summary>
    private Membership ByProgram(Expression test, Expression first, Expression second)
    {
        var stored = _captured.IsConstant(first) ? second
            : _captured.IsConstant(second) ? first
            : throw Untranslatable(test, "the database cannot run this comparison of two stored objects");
        var path = _paths.Translate(stored);
        var values = _paths.Program.ValuesSatisfying(test, stored);
        return new Membership(path.Path, [.. values.Select(value => _constants.ToLiteral(value, path, stored))], false);
    }

    private Condition TestClass(TypeBinaryExpression test)
    {
        var path = _paths.Translate(test.Expression).Path;
        var matching = database.Classes.Schema.Classes
            .Where(type => test.TypeOperand.IsAssignableFrom(database.Classes.Of(type).Mapping.Type)).ToList();
        var topmost = matching.Where(type => !matching.Contains(type.Base!));
        return path.Type.NonNullable.IsReference
            ? Condition.Join(isAnd: false, topmost.Select(type => new ClassTest(path, type)))
            : throw Untranslatable(test, "only a reference has a class to test");
    }

    private MemberPath TextOf(Expression expression) =>
        !_captured.IsConstant(expression)
            && _paths.Translate(expression) is { HasConverter: false, Path.Type.NonNullable.Kind: TypeKind.String } text
            ? text.Path
            : throw Untranslatable(expression, "the text to search in must be a stored member without a converter");

    private TextMatch Match(MethodCallExpression call, MemberPath text, Expression part, bool ignoreCase)
    {
        object? value = _captured.IsConstant(part)
            ? _captured.Evaluate(part)
            : throw Untranslatable(call, "the text to look for must be the same for all objects");
        string literal = TextPattern.Escape(value?.ToString() ?? throw Untranslatable(call, "the text to look for is null"));
        string pattern = call.Method.Name switch
        {
            "StartsWith" => $"{literal}*",
            "EndsWith" => $"*{literal}",
            _ => $"*{literal}*",
        };
        return new TextMatch(text, new TextPattern(pattern, ignoreCase));
    }

    private Membership Among(MethodCallExpression call, Expression list, Expression item, Expression[] comparer)
    {
        var values = _captured.Evaluate(list) as IEnumerable ?? throw Untranslatable(list, "the list is null");
        if (comparer.Length == 0 && Comparers.HasOwn(values))
        {
            return ByProgram(call, list, item);
        }

        var path = _paths.Translate(item);
        bool ignoreCase = comparer.Length > 0 ? IgnoresCase(comparer) : Comparers.IgnoresCase(Comparers.OfText(values), list);
        return new Membership(
            path.Path, [.. values.Cast<object?>().Select(value => _constants.ToLiteral(value, path, item))], ignoreCase);
    }

    /// <summary>Without a comparer in the call, a stored set uses its own.</summary>
    private AnyElement Holds(Expression collection, Expression item, Expression[] comparer)
    {
        var stored = _paths.Translate(collection).Bare?.ValueType;
        bool usesOwn = comparer.Length == 0 && stored?.IsAssignableFrom(typeof(HashSet<string>)) == true;
        return Any(collection, null, element => Compare(element, Relation.Equal, item) with
        {
            IsTotal = true,
            IgnoresCase = IgnoresCase(comparer),
            UsesSetComparer = usesOwn,
        });
    }

    private AnyElement Any(Expression collection, ParameterExpression? parameter, Func<BoundPath, Condition> test)
    {
        var path = _paths.Translate(collection);
        int scope = ++_scope;
        var inner = test(_paths.ElementOf(path, collection, scope, parameter));
        _scope--;
        return new AnyElement(path.Path, scope, inner);
    }

    private bool IgnoresCase(Expression[] option) => option is [var comparison]
        && Comparers.IgnoresCase(_captured.IsConstant(comparison) ? _captured.Evaluate(comparison) : comparison, comparison);
}
