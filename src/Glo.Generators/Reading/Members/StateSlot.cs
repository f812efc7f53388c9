using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glo.Generators.Reading.Members;

/// <summary>An instance field, seen as the field, property, parameter or event that the user declared.</summary>
internal sealed record StateSlot(
    ISymbol Symbol, ITypeSymbol Type, string FieldName, FieldAccess Access, List<AttributeData> Attributes)
{
    // An explicit interface implementation has its interface in its name.
    public string Name => Symbol.Name[(Symbol.Name.LastIndexOf('.') + 1)..];

    public string DisplayName => $"{Symbol.ContainingType.Name}.{Name}";

    public string StoredName => Symbol is IPropertySymbol ? Name : Capitalize(Name.TrimStart('_'));

    public IEnumerable<string> FormerNames => Reading.FormerNames.Of(Attributes, StoredName);

    public bool IsStored => Symbol is not IEventSymbol && Attributes.Find(GloAttributes.Transient) is null;

    public FieldModel Field => new(FieldName, Type.Qualified(), Access)
    {
        IsReadOnly = Symbol is IFieldSymbol { IsReadOnly: true } or IPropertySymbol { SetMethod: null or { IsInitOnly: true } },
    };

    /// <summary>The initializer, or the default value of the parameter that declares the member.</summary>
    public ExpressionSyntax? Initializer => Declarations().Select(declaration => declaration.GetSyntax() switch
    {
        VariableDeclaratorSyntax variable => variable.Initializer?.Value,
        PropertyDeclarationSyntax property => property.Initializer?.Value,
        ParameterSyntax parameter => parameter.Default?.Value,
        _ => null,
    }).FirstOrDefault(value => value is not null);

    private IEnumerable<SyntaxReference> Declarations() =>
        Symbol is IPropertySymbol property && (property.PartialImplementationPart ?? property.PartialDefinitionPart) is { } other
            ? Symbol.DeclaringSyntaxReferences.Concat(other.DeclaringSyntaxReferences)
            : Symbol.DeclaringSyntaxReferences;

    private static string Capitalize(string name) => name.Length == 0 ? name : char.ToUpperInvariant(name[0]) + name[1..];
}
