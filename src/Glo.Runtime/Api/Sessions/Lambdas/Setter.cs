using System.Linq.Expressions;
using Glo.Infrastructure;
using Glo.Model;

namespace Glo.Api;

/// <summary>One <c>SetProperty</c> of an update.</summary>
internal sealed record Setter(LambdaExpression Member, LambdaExpression Value)
{
    public Assignment Bind(ClassSchema type, StoredObjects objects)
    {
        var goal = new Goal<Assignment>(static (translator, trees) => Translate(translator, trees[0], trees[1]), type);
        var (template, binder) = objects.Database.Translations.Prepare(goal, [Member, Value], objects.Reads).Bind(objects);
        return template with { Value = binder.Visit(template.Value) };
    }

    private static Assignment Translate(Translator translator, Expression member, Expression value)
    {
        // Where the two types differ, C# converts the member to that of the value.
        var access = translator.OnRoot(member);
        while (access is UnaryExpression { NodeType: ExpressionType.Convert } cast)
        {
            access = cast.Operand;
        }

        var target = translator.Values.Translate(access);
        if (access is not MemberExpression || target is not { Codec: not null, Value: MemberPath path }
            || !Assignment.CanSet(path))
        {
            throw new QueryException(
                $"Cannot set '{access}': only a stored member of the object or of its embedded values can be set, if it holds no "
                + "blob or lazy collection and no subclass overrides it. Load the objects, edit them and call SaveChanges.");
        }

        var source = translator.OnRoot(value);
        if (translator.IsConstant(source))
        {
            return new Assignment(path, new LateValue(translator.Captured.Defer(source, Stored(target, source)), path.Type));
        }

        var computed = translator.Values.Translate(source).WithEmptyId();
        return computed.HasConverter == target.HasConverter
            && (!target.HasConverter || computed.Bare!.GetType() == target.Bare!.GetType())
            ? new Assignment(path, computed.Value)
            : throw ValueTranslator.Converted(access);
    }

    /// <summary>Writes a constant as the member's codec does. One of another type is left for the database to convert.</summary>
    private static Func<object?, StoredObjects, object> Stored(BoundValue target, Expression source) => (value, objects) =>
    {
        if (value is null)
        {
            return Literal.Null;
        }

        if (value is IPersistent && target.Type.IsReference)
        {
            return Literal.ReferenceTo(objects.Database.AcceptStored(value, "refer to").State.Id);
        }

        if (!target.Codec!.ValueType.IsInstanceOfType(value))
        {
            return (target.HasConverter ? null : Literal.Of(value))
                ?? throw Translator.Untranslatable(source, $"{target.Value} cannot be set to a {TypeNames.Of(value.GetType())}");
        }

        var detector = new ChangeDetector(objects.Database) { Referents = [] };
        byte[] bytes = detector.WriteBoxed(target.Codec, value);
        detector.Referents.ForEach(referent => objects.Database.AcceptStored(referent.Target, "refer to"));
        return new Literal(target.Declared, bytes);
    };
}
