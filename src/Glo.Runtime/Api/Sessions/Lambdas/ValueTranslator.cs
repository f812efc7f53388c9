using System.Linq.Expressions;
using Glo.Infrastructure;
using Glo.Model;
using static Glo.Api.Translator;

namespace Glo.Api;

/// <summary>Translates the parts of a lambda that give a value: variables, constants, casts and choices.</summary>
internal sealed class ValueTranslator(Translator translator)
{
    /// <summary>A row can be used twice by each <c>Select</c>, so a short query can stand for a vast one.</summary>
    private int _terms;

    public BoundValue Translate(Expression expression)
    {
        if (++_terms > 16 * Limits.QueryTerms)
        {
            throw new LimitExceededException($"A query may compute at most {Limits.QueryTerms} terms. Split it.");
        }

        return SpanRemover.WithoutSpan(QueryRewriter.WithRoom(expression)) switch
        {
            ParameterExpression parameter when translator.Variables.Find(parameter) is { } variable => variable,
            var constant when translator.IsConstant(constant) => Constant(constant),
            var test when test.Type == typeof(bool) && translator.Conditions.TryTranslate(test) is { } condition =>
                new BoundValue(Choice.Of(condition)),
            var test when ConditionTranslator.IsLifted(test) => new BoundValue(ThreeValued(test)),
            MemberExpression { Expression: not null } access => translator.Members.Translate(access),
            UnaryExpression { NodeType: ExpressionType.Convert or ExpressionType.ConvertChecked or ExpressionType.TypeAs } cast =>
                Cast(Translate(cast.Operand), cast),
            UnaryExpression { NodeType: ExpressionType.ArrayLength } length =>
                translator.Members.LengthOf(length.Operand, length),
            ConditionalExpression choice => Choose(choice),
            BinaryExpression { NodeType: ExpressionType.Coalesce, Conversion: null } coalesce =>
                Coalesce(coalesce.Left, coalesce.Right, coalesce),
            var other => translator.Aggregates.TryTranslate(other) ?? translator.Functions.Translate(other),
        };
    }

    public BoundValue Ordered(Expression key) =>
        Translate(key) is { Type.IsOrdered: true } bound ? bound : throw Untranslatable(key, "its values have no order");

    /// <summary>A value to compute with. A number is of exactly the type that it has in C#.</summary>
    public Operand Exact(Expression expression) => Exact(Translate(expression), expression);

    public static Operand Exact(BoundValue bound, Expression source) => bound switch
    {
        { HasConverter: true } => throw Converted(source),
        _ when ClrTypes.KindOf(source.Type) is not { } kind => bound.Value,
        { Type.IsReference: true } => bound.Value.AsPath().ConvertedTo(TypeKind.ObjId),
        _ => Computation.Cast(bound.Value, ClrTypes.KindOf(source.Type)!.Value),
    };

    public static QueryException Converted(Expression part) =>
        Untranslatable(part, "the value is stored through a converter, so only the whole of it can be compared");

    /// <summary>A constant in the stored form of another value.</summary>
    public Operand ConstantLike(BoundValue other, Expression constant) => Composites.IsNull(constant)
        ? Literal.Null
        : new LateValue(translator.Captured.Defer(constant, QueryConstants.Like(other, constant)), other.Value.Type);

    public BoundValue Coalesce(Expression left, Expression right, Expression source)
    {
        if (translator.IsConstant(left))
        {
            return Translate(translator.Captured.Decide(left, value => value is null) ? right : left);
        }

        var (first, second) = Alike(left, right, source.Type);
        return Merged(Choice.Coalesce(first.Value, second.Value), first, second, source);
    }

    /// <summary>Whether a value is null whenever another is, so that a test of that one for null changes nothing.</summary>
    private static bool IsNullWith(Operand value, Operand guarded) => (value, guarded) switch
    {
        (MemberPath { Origin: null } path, MemberPath { Origin: null, IsPlain: true, IsNarrowed: false, Detours: [] } prefix) =>
            path.Scope == prefix.Scope && path.Members.AsSpan().StartsWith(prefix.Members.AsSpan())
            && path is { Detours: [], Type.Kind: not TypeKind.ObjId },
        (Computation call, _) => call.Arguments.Any(argument => IsNullWith(argument, guarded)),
        _ => false,
    };

    private static bool Guards(Condition test, Relation relation, Operand value) => test is Junction junction
        ? junction.IsAnd == (relation == Relation.NotEqual) && junction.Parts.All(part => Guards(part, relation, value))
        : test is Comparison { Right: Literal { IsNull: true } } comparison && comparison.Relation == relation
            && IsNullWith(value, comparison.Left);

    private static BoundValue Merged(Choice? choice, BoundValue first, BoundValue second, Expression source)
    {
        var like = first.Value is Literal or LateValue ? second : first;
        bool areAlike = first.Value is Literal or LateValue || second.Value is Literal or LateValue
            || first.Bare?.IsConverted != true && second.Bare?.IsConverted != true
            || first.Bare?.GetType() == second.Bare?.GetType();
        return choice is not null && areAlike
            ? like with { Value = choice }
            : throw Untranslatable(source, "its two values are stored differently");
    }

    private BoundValue Constant(Expression constant)
    {
        var kind = ClrTypes.KindOf(constant.Type);
        var type = kind is not null ? StoredType.Of(kind.Value)
            : typeof(IPersistent).IsAssignableFrom(constant.Type)
                && translator.Database.Classes.Find(constant.Type) is { } binding
                ? MemberPath.To(binding.Schema).Type
            : null;
        if (type is null)
        {
            return translator.Captured.Decide(constant, value => value is null)
                ? new BoundValue(Literal.Null)
                : throw Untranslatable(constant, $"the database cannot compute with a {TypeNames.Of(constant.Type)}");
        }

        return new BoundValue(Composites.IsNull(constant)
            ? Literal.NullOf(type)
            : new LateValue(translator.Captured.Defer(constant, QueryConstants.Exactly(type, constant)), type));
    }

    private Choice ThreeValued(Expression test)
    {
        var otherwise = Choice.Of(translator.Conditions.Is(test, false), Literal.Of(false)!, Literal.Null)!;
        return Choice.Of(translator.Conditions.Is(test, true), Literal.True, otherwise)!;
    }

    private BoundValue Choose(ConditionalExpression choice)
    {
        var test = translator.Conditions.Translate(choice.Test);
        if (test is Junction { Parts.Count: 0 } constant)
        {
            return Translate(constant.IsAnd ? choice.IfTrue : choice.IfFalse);
        }

        // A path through null is null anyway. Without its guard, an index can serve it.
        var (first, second) = Alike(choice.IfTrue, choice.IfFalse, choice.Type);
        return first.Value is Literal { IsNull: true } && Guards(test, Relation.Equal, second.Value) ? second
            : second.Value is Literal { IsNull: true } && Guards(test, Relation.NotEqual, first.Value) ? first
            : Merged(Choice.Of(test, first.Value, second.Value), first, second, choice);
    }

    /// <summary>Two values that may take each other's place.</summary>
    private (BoundValue First, BoundValue Second) Alike(Expression first, Expression second, Type type)
    {
        if (translator.IsConstant(first) && !translator.IsConstant(second))
        {
            var (other, constant) = Alike(second, first, type);
            return (constant, other);
        }

        var left = Typed(Translate(first), type);
        bool takesStoredForm = translator.IsConstant(second) && (left.HasConverter || left.Type.IsReference);
        return (left, takesStoredForm ? new BoundValue(ConstantLike(left, second)) : Typed(Translate(second), type));

        static BoundValue Typed(BoundValue value, Type type) =>
            value is { HasConverter: false, Type.IsNumber: true } && ClrTypes.KindOf(type) is { } kind
                ? new BoundValue(Computation.Cast(value.Value, kind))
                : value.WithEmptyId() is var id && type == typeof(ObjId) && id.Type.IsReference
                    ? new BoundValue(id.Value.AsPath().ConvertedTo(TypeKind.ObjId))
                    : value;
    }

    private BoundValue Cast(BoundValue value, UnaryExpression cast)
    {
        var (from, to) = (ClrTypes.Bare(cast.Operand.Type), ClrTypes.Bare(cast.Type));
        if (cast.NodeType == ExpressionType.TypeAs && to.IsInterface && !to.IsAssignableFrom(cast.Operand.Type))
        {
            throw Untranslatable(cast, "an interface can only be tested with 'is'");
        }

        if (cast.Method is { DeclaringType: { } owner } && !owner.IsLazyReference() && ClrTypes.KindOf(owner) is null)
        {
            throw Untranslatable(cast, "the database cannot run a conversion operator");
        }

        if (value.Type.IsReference && (!to.IsValueType || to.IsLazyReference()))
        {
            return translator.Database.Classes.Find(to)?.Schema is { } subclass && value.Value.Holder is { } known
                && subclass.IsA(known)
                ? value with { Value = value.Value.AsPath().Narrowed(subclass) }
                : value;
        }

        bool isUnboxing = cast.Operand is UnaryExpression { Type.IsValueType: false } boxing
            && ClrTypes.Bare(boxing.Operand.Type) == to;
        return from == to || isUnboxing || (!to.IsValueType && to.IsAssignableFrom(cast.Operand.Type))
            || value.Value is Literal { IsNull: true }
            ? value
            : CastNumber(value, cast);
    }

    private static BoundValue CastNumber(BoundValue value, UnaryExpression cast)
    {
        var (from, to) = (TypeOf(cast.Operand.Type), TypeOf(cast.Type));
        if (from is not { IsNumber: true } || to is not { IsNumber: true })
        {
            throw Untranslatable(
                cast, $"the database cannot convert {ClrTypes.Bare(cast.Operand.Type).Name} to {ClrTypes.Bare(cast.Type).Name}");
        }

        // A widened value stays as it is, so that an index can serve it.
        if (Numbers.Widens(from, to) && (!value.HasConverter || value.Bare!.ValueType.IsEnum))
        {
            return value;
        }

        bool isOfFirstProtocol = !from.IsFloatingPoint && from.Kind != TypeKind.BigInt
            && to.Kind is TypeKind.Float or TypeKind.Double or TypeKind.Decimal;
        return value is { HasConverter: false, Value: MemberPath { IsConverted: false } path } && isOfFirstProtocol
            ? new BoundValue(path.ConvertedTo(to.Kind))
            : new BoundValue(Computation.Cast(
                Exact(value, cast.Operand), to.Kind, cast.NodeType == ExpressionType.ConvertChecked
                    || from.Kind == TypeKind.BigInt));

        static StoredType? TypeOf(Type type) => ClrTypes.KindOf(type) is { } kind ? StoredType.Of(kind) : null;
    }
}
