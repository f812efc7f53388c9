using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glo.Generators.Reading.Members;

/// <summary>Finds the overrides, hiding members and explicit implementations that may not return the stored value.</summary>
internal static class Redeclarations
{
    public static IEnumerable<Redeclaration> Of(INamedTypeSymbol type) => type.GetMembers()
        .Where(member => member is IFieldSymbol or IPropertySymbol { IsIndexer: false, GetMethod: not null })
        .Where(member => member is { IsStatic: false, IsImplicitlyDeclared: false, IsAbstract: false })
        .Select(member => Of(member, type))
        .OfType<Redeclaration>()
        .Distinct();

    private static Redeclaration? Of(ISymbol member, INamedTypeSymbol type)
    {
        if (member is IPropertySymbol { ExplicitInterfaceImplementations: [var implemented, ..] } property)
        {
            return QueryNames.NameReturnedBy(property) == implemented.Name ? null : new(implemented.Name, IsOverride: false);
        }

        var inherited = type.Ancestors().Where(level => level.StoredKind() is not null)
            .SelectMany(level => level.GetMembers(member.Name));
        return inherited.Any(other => !other.IsAbstract) && !ReturnsInherited(member)
            ? new Redeclaration(member.Name, member.IsOverride)
            : null;
    }

    private static bool ReturnsInherited(ISymbol member) =>
        member is IPropertySymbol { IsOverride: true } property
        && QueryNames.Result(property) is MemberAccessExpressionSyntax { Expression: BaseExpressionSyntax } access
        && access.Name.Identifier.ValueText == member.Name;
}
