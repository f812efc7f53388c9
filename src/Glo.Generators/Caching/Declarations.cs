using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glo.Generators.Caching;

internal static class Declarations
{
    public static bool IsContainer(this SyntaxNode node) =>
        node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax or ClassDeclarationSyntax or StructDeclarationSyntax
            or RecordDeclarationSyntax or InterfaceDeclarationSyntax;

    /// <summary>The nodes directly inside the file, its namespaces and its types. No member is entered.</summary>
    public static IEnumerable<SyntaxNode> Of(SyntaxTree tree) => tree.GetRoot().DescendantNodes(IsContainer);
}
