using Glo.Infrastructure;
using Glo.Model;

namespace Glo.Api;

/// <summary>An operand, with the codec that says how the program sees it if it is a stored value.</summary>
internal sealed record BoundValue(Operand Value, ValueCodec? Codec = null)
{
    /// <summary>The type that the codec reads, with its nullables.</summary>
    public StoredType Declared { get; init; } = Value.Type;

    public StoredType Type => Value.Type.NonNullable;

    /// <summary>The codec within any nullable.</summary>
    public ValueCodec? Bare =>
        Codec is { IsConverted: false } && Nullable.GetUnderlyingType(Codec.ValueType) is not null ? Codec.Inner : Codec;

    /// <summary>Whether the stored value differs from the program's, so that only whole values can be compared.</summary>
    public bool HasConverter => Bare?.IsConverted == true;

    /// <summary>Whether it is the id of a lazy reference, which without a target is empty rather than null.</summary>
    public bool IsLazyId { get; init; }

    /// <summary>The same, for a use that passes over nulls or gives the value to the program.</summary>
    public BoundValue WithEmptyId() => IsLazyId ? new BoundValue(Value.AsPath().ConvertedTo(TypeKind.ObjId)) : this;
}
