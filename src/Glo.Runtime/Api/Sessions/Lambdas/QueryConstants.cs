using System.Collections;
using System.Linq.Expressions;
using System.Numerics;
using Glo.Infrastructure;
using Glo.Model;

namespace Glo.Api;

/// <summary>Carries values between a program and its queries.</summary>
internal sealed class QueryConstants(SharedDatabase database)
{
    /// <summary>What a stored value is in the program.</summary>
    public static TValue? FromLiteral<TValue>(Literal literal, BoundPath path)
    {
        if (literal.IsNull)
        {
            return default;
        }

        if (path.HasConverter)
        {
            // The value comes without the flags of the nullables around it.
            int flags = Depth(path.Path.Type) - Depth(literal.Type);
            var reader = new RecordReader([.. Enumerable.Repeat((byte)1, flags), .. literal.Bytes], default, null!);
            return (TValue?)path.Codec!.ReadBoxed(ref reader);
        }

        var type = Nullable.GetUnderlyingType(typeof(TValue)) ?? typeof(TValue);
        return (TValue?)(literal.ToObject() switch
        {
            BigInteger integer when type.IsEnum => Enum.ToObject(type, long.CreateTruncating(integer)),
            BigInteger integer => Narrow(integer, type),
            double number => type == typeof(float) ? (float)number : type == typeof(Half) ? (Half)number : (object)number,
            var value => value,
        });

        static int Depth(StoredType type) => type.Kind == TypeKind.Nullable ? 1 + Depth(type.Element!) : 0;
    }

    /// <summary>An OQL argument in terms of the schema alone.</summary>
    public object? ToArgument(object? value) => value switch
    {
        IPersistent or ILazyReference => IdOf(value) is { IsEmpty: false } id ? id : null,
        IEnumerable list and not string => list.Cast<object?>().Select(ToArgument).ToList(),
        _ => value,
    };

    public Literal ToLiteral(object? value, BoundPath comparedWith, Expression source)
    {
        var type = comparedWith.Path.Type;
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
            : throw PathTranslator.Untranslatable(
                source, $"the database cannot compare {comparedWith.Path}, a {type}, with a {TypeNames.Of(value!.GetType())}");
    }

    private static object Narrow(BigInteger value, Type type) =>
        type == typeof(BigInteger) ? value
        : type == typeof(Int128) ? (Int128)value
        : type == typeof(UInt128) ? (UInt128)value
        : type == typeof(nint) ? (nint)value
        : type == typeof(nuint) ? (nuint)value
        : type == typeof(char) ? (char)value
        : System.Convert.ChangeType((decimal)value, type, null);

    private Literal? Convert(object value, BoundPath path)
    {
        // C# compares enums as their numbers.
        var type = path.Bare!.ValueType;
        value = type.IsEnum && Literal.AsInteger(value) is { } number
            ? Enum.ToObject(type, long.CreateTruncating(number))
            : value;
        return type.IsInstanceOfType(value)
            ? new Literal(path.Path.Type, new ChangeDetector(database).WriteBoxed(path.Codec!, value))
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
