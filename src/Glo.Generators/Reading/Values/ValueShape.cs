namespace Glo.Generators.Reading.Values;

/// <summary>How a type is stored: its name in the schema, the expression for its codec, and the values inside it.</summary>
internal sealed record ValueShape(ValueKind Kind, ITypeSymbol Type, string SchemaType, string Codec, params ValueShape[] Parts)
{
    /// <summary>The class of a reference, or the embedded type.</summary>
    public INamedTypeSymbol? Target { get; init; }

    public INamedTypeSymbol? Converter { get; init; }

    public bool IsReference => Kind is ValueKind.Reference or ValueKind.Lazy or ValueKind.LazyCollection;

    public bool AdmitsNull =>
        Kind == ValueKind.Lazy
        || Type.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T
        || (Type.IsReferenceType && Type.NullableAnnotation != NullableAnnotation.NotAnnotated);

    public ValueShape WithoutNullable => Kind == ValueKind.Nullable ? Parts[0] : this;

    /// <summary>The element of a list or set, or else the value itself.</summary>
    public ValueShape Element => Kind is ValueKind.List or ValueKind.Set ? Parts[0] : this;

    /// <summary>This value and all inside it, outermost first, without entering embedded types.</summary>
    public IEnumerable<ValueShape> Descendants() => Parts.SelectMany(part => part.Descendants()).Prepend(this);
}
