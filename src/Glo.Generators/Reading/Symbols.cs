using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glo.Generators.Reading;

/// <summary>Questions about symbols that every reader asks.</summary>
internal static class Symbols
{
    private static readonly SymbolDisplayFormat AnnotatedFormat = SymbolDisplayFormat.FullyQualifiedFormat
        .AddMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier);

    public static string Qualified(this ITypeSymbol type) => type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);

    public static string Annotated(this ITypeSymbol type) => type.ToDisplayString(AnnotatedFormat);

    /// <summary>The type as messages name it.</summary>
    public static string Short(this ITypeSymbol type) =>
        type.WithNullableAnnotation(NullableAnnotation.NotAnnotated)
            .ToDisplayString(SymbolDisplayFormat.CSharpShortErrorMessageFormat);

    public static string Id(this INamedTypeSymbol type) =>
        $"{type.Qualified().Replace("global::", "")}, {type.ContainingAssembly.Name}";

    public static bool IsGlo(this INamedTypeSymbol type, string name) =>
        type.Name == name && type.ContainingNamespace is { } space
        && (space.Name == "Infrastructure" ? space.ContainingNamespace : space)
            is { Name: "Glo", ContainingNamespace.IsGlobalNamespace: true };

    public static bool IsSame(this ISymbol symbol, ISymbol? other) => SymbolEqualityComparer.Default.Equals(symbol, other);

    public static bool IsOrDerivesFromPersistent(this INamedTypeSymbol type) =>
        type.SelfAndAncestors().Any(level => level.StoredKind() == Models.StoredKind.Persistent);

    public static bool IsIn(this ISymbol symbol, Compilation compilation) =>
        compilation.Assembly.IsSame(symbol.ContainingAssembly);

    public static StoredKind? StoredKind(this ITypeSymbol type) =>
        type.Attribute(GloAttributes.Persistent) is not null ? Models.StoredKind.Persistent
        : type.Attribute(GloAttributes.Embedded) is not null ? Models.StoredKind.Embedded
        : null;

    public static AttributeData? StoredAttribute(this ITypeSymbol type) =>
        type.Attribute(GloAttributes.Persistent) ?? type.Attribute(GloAttributes.Embedded);

    public static string StoredName(this ITypeSymbol type) => type.StoredAttribute()?.Argument<string>("Name") ?? type.Name;

    public static IEnumerable<INamedTypeSymbol> Ancestors(this INamedTypeSymbol type)
    {
        var ancestor = type.BaseType;
        while (ancestor is { SpecialType: not (SpecialType.System_Object or SpecialType.System_ValueType) })
        {
            yield return ancestor;
            ancestor = ancestor.BaseType;
        }
    }

    public static IEnumerable<INamedTypeSymbol> SelfAndAncestors(this INamedTypeSymbol type) => type.Ancestors().Prepend(type);

    /// <summary>The type, and then its outer types from the inside out.</summary>
    public static IEnumerable<INamedTypeSymbol> SelfAndOuter(this INamedTypeSymbol type)
    {
        for (var level = type; level is not null; level = level.ContainingType)
        {
            yield return level;
        }
    }

    /// <summary>The parts that the user wrote. Analyzers also see those that Glo generated.</summary>
    public static IEnumerable<TypeDeclarationSyntax> Parts(this INamedTypeSymbol type) =>
        type.DeclaringSyntaxReferences.Where(part => !IsGloOutput(part.SyntaxTree)).Select(part => part.GetSyntax())
            .OfType<TypeDeclarationSyntax>();

    public static bool IsGloOutput(this ISymbol symbol) =>
        symbol.Locations.Length > 0 && symbol.Locations.All(location => location.SourceTree is { } tree && IsGloOutput(tree));

    public static Location? Location(this ISymbol symbol) =>
        symbol.Locations.FirstOrDefault(location => location.SourceTree is { } tree && !IsGloOutput(tree));

    public static IMethodSymbol? PrimaryConstructor(this INamedTypeSymbol type) =>
        type.InstanceConstructors.FirstOrDefault(constructor => !constructor.IsImplicitlyDeclared
            && constructor.DeclaringSyntaxReferences.Any(syntax => syntax.GetSyntax() is TypeDeclarationSyntax));

    public static Visibility Visibility(this ITypeSymbol type, Compilation compilation) =>
        IsPublic(type) ? Models.Visibility.Public
        : compilation.IsSymbolAccessibleWithin(type, compilation.Assembly) ? Models.Visibility.Internal
        : Models.Visibility.Hidden;

    private static bool IsPublic(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => IsPublic(array.ElementType),
        INamedTypeSymbol named => named.SelfAndOuter().All(level =>
            level.DeclaredAccessibility == Accessibility.Public && level.TypeArguments.All(IsPublic)),
        _ => true,
    };

    private static bool IsGloOutput(SyntaxTree tree) =>
        tree.FilePath.EndsWith(GeneratedNames.FileSuffix, StringComparison.Ordinal)
        && Path.GetFileName(tree.FilePath).StartsWith(GeneratedNames.FilePrefix, StringComparison.Ordinal);
}
