namespace Glo.Generators.Reading;

/// <summary>Finds Glo's attributes and reads their arguments, which in code being typed may be missing.</summary>
internal static class GloAttributes
{
    public const string Persistent = "PersistentAttribute";
    public const string Embedded = "EmbeddedAttribute";
    public const string GloSchema = "GloSchemaAttribute";
    public const string Transient = "TransientAttribute";
    public const string Indexed = "IndexedAttribute";
    public const string CompositeIndex = "CompositeIndexAttribute";
    public const string Dependent = "DependentAttribute";
    public const string OnDelete = "OnDeleteAttribute";
    public const string Converter = "ConverterAttribute";
    public const string FormerName = "FormerNameAttribute";
    public const string SchemaText = "SchemaTextAttribute";
    public const string StoredMember = "StoredMemberAttribute";
    public const string StoredType = "StoredTypeAttribute";

    public static bool Is(this AttributeData attribute, string name) => attribute.AttributeClass?.IsGlo(name) == true;

    public static AttributeData? Find(this IEnumerable<AttributeData> attributes, string name) =>
        attributes.FirstOrDefault(attribute => attribute.Is(name));

    public static AttributeData? Attribute(this ISymbol symbol, string name) => symbol.GetAttributes().Find(name);

    public static IEnumerable<AttributeData> Attributes(this ISymbol symbol, string name) =>
        symbol.GetAttributes().Where(attribute => attribute.Is(name));

    public static T? Argument<T>(this AttributeData attribute, int position) =>
        ValueOf<T>(attribute.ConstructorArguments.ElementAtOrDefault(position));

    public static T? Argument<T>(this AttributeData attribute, string name) =>
        ValueOf<T>(attribute.NamedArguments.FirstOrDefault(pair => pair.Key == name).Value);

    public static string[] Strings(this AttributeData attribute, int position) =>
        attribute.ConstructorArguments.ElementAtOrDefault(position) is { Kind: TypedConstantKind.Array, IsNull: false } array
            ? [.. array.Values.Select(element => element.Value as string ?? "")]
            : [];

    public static Location? Location(this AttributeData attribute) =>
        attribute.ApplicationSyntaxReference is { } syntax ? syntax.SyntaxTree.GetLocation(syntax.Span) : null;

    public static string ShortName(this AttributeData attribute) =>
        attribute.AttributeClass!.Name[..^nameof(System.Attribute).Length];

    private static T? ValueOf<T>(TypedConstant argument) =>
        argument is { Kind: not TypedConstantKind.Array, Value: T value } ? value : default;
}
