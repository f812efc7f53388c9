using System.Collections;
using System.Linq.Expressions;
using Glo.Infrastructure;
using Glo.Model;

namespace Glo.Api;

/// <summary>Carries values between a program and its queries.</summary>
internal sealed class QueryConstants(SharedDatabase database)
{
    // What a translation makes of a captured value for each run. These hold no translator, as they are kept in the cache.
    public static Func<object?, StoredObjects, object> Like(BoundValue other, Expression source) =>
        (value, objects) => new QueryConstants(objects.Database).ToLiteral(value, other, source);

    public static Func<object?, StoredObjects, object> Exactly(StoredType type, Expression source)
    {
        var like = Like(new BoundValue(Literal.NullOf(type)), source);
        return (value, objects) => ((Literal)like(value, objects)).As(type.Kind)!;
    }

    public static Func<object?, StoredObjects, object> Among(
        BoundValue item, Expression source, bool ignoreCase, Func<object, IEnumerable> elements) => (list, objects) =>
    {
        var constants = new QueryConstants(objects.Database);
        List<Literal> candidates = [.. elements(list!).Cast<object?>().Select(value => constants.ToLiteral(value, item, source))];
        return new Func<Operand, Condition>(value => new Membership(value, candidates, ignoreCase));
    };

    public static Func<object?, StoredObjects, object> Matching(MethodCallExpression call, bool ignoreCase) => (part, _) =>
    {
        string text = TextPattern.Escape(
            part?.ToString() ?? throw Translator.Untranslatable(call, "the text to look for is null"));
        var pattern = new TextPattern(
            call.Method.Name switch { "StartsWith" => $"{text}*", "EndsWith" => $"*{text}", _ => $"*{text}*" }, ignoreCase);
        return new Func<Operand, Condition>(value => new TextMatch(value, pattern));
    };

    public static Func<object?, StoredObjects, object> Window(bool skips) => (value, _) =>
    {
        long count = Math.Max(System.Convert.ToInt64(value, null), 0);
        return skips ? new SkipStep(count) : new TakeStep(count);
    };

    public static Func<object?, StoredObjects, object> QueryOf(Query all) =>
        (source, objects) => (source as ISelection)?.Resolve(objects) ?? all;

    /// <summary>An OQL argument in terms of the schema alone.</summary>
    public object? ToArgument(object? value) => value switch
    {
        IPersistent or ILazyReference => IdOf(value) is { IsEmpty: false } id ? id : null,
        IEnumerable list and not string => list.Cast<object?>().Select(ToArgument).ToList(),
        _ => value,
    };

    public Literal ToLiteral(object? value, BoundValue comparedWith, Expression source)
    {
        var type = comparedWith.Value.Type;
        var literal = value switch
        {
            null => Literal.Null,
            _ when comparedWith.HasConverter => Convert(value, comparedWith),
            IPersistent or ILazyReference => Literal.ReferenceTo(IdOf(value)),
            ObjId id when type.NonNullable.IsReference => Literal.ReferenceTo(id),
            _ => Literal.Of(value),
        };
        return literal is not null
            && (value is null || (type.NonNullable.IsOrdered && literal.Type.NonNullable.KeyKind == type.NonNullable.KeyKind))
            ? literal
            : throw Translator.Untranslatable(
                source, type.NonNullable.Kind == TypeKind.Embedded
                    ? $"{comparedWith.Value} is an embedded value, so compare its members one by one"
                    : $"the database cannot compare {comparedWith.Value}, a {type}, with a {TypeNames.Of(value!.GetType())}");
    }

    private Literal? Convert(object value, BoundValue path)
    {
        // C# compares enums as their numbers.
        var type = path.Bare!.ValueType;
        value = type.IsEnum && Literal.AsInteger(value) is { } number
            ? Enum.ToObject(type, long.CreateTruncating(number))
            : value;
        return type.IsInstanceOfType(value)
            ? new Literal(path.Declared, new ChangeDetector(database).WriteBoxed(path.Codec!, value))
            : null;
    }

    /// <summary>An object that is not stored gets an id that none has.</summary>
    private ObjId IdOf(object value) => (value is ILazyReference lazy ? lazy.Content : value) switch
    {
        null => default,
        LazyLink link => link.Id,
        var target => database.Accept(target).State.Id is { IsEmpty: false } id ? id : new ObjId(ObjId.MaxClassId, 0),
    };
}
