using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glo.Generators.Caching;

/// <summary>One version of a file, with the names that it uses. They are collected when an edit first asks for them.</summary>
internal sealed class SourceFile(SyntaxTree tree)
{
    public SyntaxTree Tree => tree;

    private HashSet<string> Used => field ??= NamesIn([tree.GetRoot()]);

    private HashSet<string> UsedInConstants => field ??= NamesIn(Declarations.Of(tree).SelectMany(Constants));

    public bool Uses(HashSet<string> names) => names.Count > 0 && Used.Overlaps(names);

    /// <summary>Whether one of the names is in a constant that other files may see. A new member could hide it there.</summary>
    public bool UsesInConstants(HashSet<string> names) => names.Count > 0 && UsedInConstants.Overlaps(names);

    private static IEnumerable<SyntaxNode> Constants(SyntaxNode node) => node switch
    {
        FieldDeclarationSyntax member when member.Modifiers.Any(SyntaxKind.ConstKeyword) => member.Declaration.Variables,
        EnumDeclarationSyntax or AttributeListSyntax { Parent: CompilationUnitSyntax } => [node],

        // A type that only refers to another reads just its stored name, which is a named argument of an attribute.
        AttributeListSyntax list => list.Attributes.SelectMany(attribute => attribute.ArgumentList?.Arguments ?? [])
            .Where(argument => argument.NameEquals is not null),

        // A computed property's lambda spells out the arguments that its getter omits.
        MethodDeclarationSyntax method => DefaultValues(method.ParameterList),
        IndexerDeclarationSyntax indexer => DefaultValues(indexer.ParameterList),
        DelegateDeclarationSyntax signature => DefaultValues(signature.ParameterList),
        _ => [],
    };

    private static IEnumerable<SyntaxNode> DefaultValues(BaseParameterListSyntax list) =>
        list.Parameters.Select(parameter => parameter.Default).OfType<SyntaxNode>();

    private static HashSet<string> NamesIn(IEnumerable<SyntaxNode> nodes) =>
    [
        .. nodes.SelectMany(node => node.DescendantNodes()).OfType<SimpleNameSyntax>()
            .Where(name => name.Parent is not NameEqualsSyntax)
            .Select(name => name.Identifier.ValueText),
    ];
}
