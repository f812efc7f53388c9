namespace Glo.CodeFixes.Model;

/// <summary>The declaration of one field, property or primary constructor parameter.</summary>
internal sealed record MemberSyntax(SyntaxNode Declaration, TypeSyntax Type)
{
    /// <summary>Null for a declaration of several fields, as an edit of it would change them all.</summary>
    public static MemberSyntax? Around(SyntaxNode node) =>
        node.AncestorsAndSelf().FirstOrDefault(outer => outer is MemberDeclarationSyntax or ParameterSyntax) switch
        {
            FieldDeclarationSyntax { Declaration.Variables.Count: 1 } field => new(field, field.Declaration.Type),
            PropertyDeclarationSyntax property => new(property, property.Type),
            ParameterSyntax { Type: { } type } parameter => new(parameter, type),
            _ => null,
        };
}
