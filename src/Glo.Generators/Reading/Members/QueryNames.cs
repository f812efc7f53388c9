using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glo.Generators.Reading.Members;

/// <summary>
/// Finds the fields and properties that give a stored value as it is. Only those may stand for it in a query: a getter that
/// computes would mean one thing in the database and another in memory.
/// </summary>
internal static class QueryNames
{
    public static IEnumerable<string> Of(StateSlot slot) => slot.Symbol switch
    {
        IPropertySymbol property => Getter(property) is null || Result(property) is FieldExpressionSyntax ? [slot.Name] : [],
        IFieldSymbol => Wrappers(slot).Prepend(slot.Name).Union(ObservableProperties(slot)),
        _ => Wrappers(slot),
    };

    /// <summary>The name of the field or property that a getter returns as it is, if that is all it does.</summary>
    public static string? NameReturnedBy(IPropertySymbol property) => NameIn(Result(property));

    /// <summary>The expression that a getter consists of, if it is just one.</summary>
    public static ExpressionSyntax? Result(IPropertySymbol property) => Getter(property) switch
    {
        ArrowExpressionClauseSyntax arrow => arrow.Expression,
        BlockSyntax { Statements: [ReturnStatementSyntax only] } => only.Expression,
        _ => null,
    };

    /// <summary>The property that the MVVM Toolkit makes of a field. Generators do not see each other's output.</summary>
    private static IEnumerable<string> ObservableProperties(StateSlot slot)
    {
        string name = slot.Name.StartsWith("m_", StringComparison.Ordinal) ? slot.Name[2..] : slot.Name.TrimStart('_');
        bool isObservable = slot.Attributes.Exists(attribute =>
            attribute.AttributeClass?.ToDisplayString() == "CommunityToolkit.Mvvm.ComponentModel.ObservablePropertyAttribute");
        return isObservable && name.Length > 0 ? [char.ToUpperInvariant(name[0]) + name[1..]] : [];
    }

    private static IEnumerable<string> Wrappers(StateSlot slot) => slot.Symbol.ContainingType.GetMembers()
        .OfType<IPropertySymbol>()
        .Where(property => property is { IsStatic: false, IsIndexer: false })
        .Where(property => property.Type.TypeKind == TypeKind.Interface || property.Type.IsSame(slot.Type))
        .Where(property => NameReturnedBy(property) == slot.Name)
        .Select(property => property.Name);

    private static string? NameIn(ExpressionSyntax? expression) => expression switch
    {
        IdentifierNameSyntax name => name.Identifier.ValueText,
        MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax } access => access.Name.Identifier.ValueText,
        _ => null,
    };

    /// <summary>The body of the getter, or null if the compiler or another generator writes it.</summary>
    private static SyntaxNode? Getter(IPropertySymbol property) =>
        (property.PartialImplementationPart ?? property).GetMethod?.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() switch
        {
            ArrowExpressionClauseSyntax arrow => arrow,
            AccessorDeclarationSyntax accessor => (SyntaxNode?)accessor.ExpressionBody ?? accessor.Body,
            _ => null,
        };
}
