using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glo.Generators.Caching;

/// <summary>
/// Tells how far an edit to a file reaches. A field, property, method or event matters only to the types that read its
/// type's members, and to code that uses its name. All else is the file's outline, which may matter anywhere: usings,
/// assembly attributes, the headers of types, enums, constructors, operators and indexers.
/// </summary>
internal static class FileEdit
{
    /// <summary>Gives false if the outline has changed. Adds the names of the members that came, went or changed.</summary>
    public static bool KeepsOutline(SyntaxTree before, SyntaxTree after, HashSet<string> changedNames) =>
        before.FilePath == after.FilePath && before.Options.Equals(after.Options)
        && KeepsOutline(before.GetRoot(), after.GetRoot(), changedNames)
        && !changedNames.Overlaps(GeneratedNames.Reserved);

    /// <summary>Whether the file's properties are as they were, with their bodies.</summary>
    public static bool KeepsProperties(SyntaxTree before, SyntaxTree after)
    {
        var (old, fresh) = (Properties(before), Properties(after));
        return old.Count == fresh.Count && old.Zip(fresh, (first, second) => first.IsEquivalentTo(second)).All(isKept => isKept);

        static List<PropertyDeclarationSyntax> Properties(SyntaxTree tree) =>
            [.. Declarations.Of(tree).OfType<PropertyDeclarationSyntax>()];
    }

    private static bool KeepsOutline(SyntaxNode before, SyntaxNode after, HashSet<string> changedNames)
    {
        if (before.RawKind != after.RawKind || HasParameters(before) != HasParameters(after))
        {
            return false;
        }

        if (!before.IsContainer())
        {
            var hasBody = before is BaseMethodDeclarationSyntax or IndexerDeclarationSyntax;
            return SyntaxFactory.AreEquivalent(before, after, topLevel: hasBody);
        }

        changedNames.UnionWith(ChangedNames(Members(before), Members(after)));
        var (old, fresh) = (Outline(before), Outline(after));
        return old.Count == fresh.Count && old.Zip(fresh, IsKept).All(isKept => isKept);

        bool IsKept(SyntaxNodeOrToken first, SyntaxNodeOrToken second) =>
            first.RawKind != second.RawKind ? false
            : first.IsNode ? KeepsOutline(first.AsNode()!, second.AsNode()!, changedNames)
            : first.AsToken().ValueText == second.AsToken().ValueText;
    }

    // A primary constructor's parameters are members, but having any takes away the constructor that a converter needs.
    private static bool HasParameters(SyntaxNode node) => node is TypeDeclarationSyntax { ParameterList.Parameters.Count: > 0 };

    private static List<SyntaxNodeOrToken> Outline(SyntaxNode container) =>
        [.. container.ChildNodesAndTokens().Where(child => child.AsNode() is not { } node || DeclaredNames(node) is null)];

    private static ILookup<string, SyntaxNode> Members(SyntaxNode container) =>
        container.ChildNodes().SelectMany(node => DeclaredNames(node) ?? [], (node, name) => (Node: node, Name: name))
            .ToLookup(member => member.Name.ValueText, member => member.Node);

    private static IEnumerable<string> ChangedNames(ILookup<string, SyntaxNode> before, ILookup<string, SyntaxNode> after) =>
        before.Concat(after).Select(same => same.Key).Where(name =>
            before[name].Count() != after[name].Count()
            || before[name].Zip(after[name], HaveOneSignature).Contains(false));

    private static bool HaveOneSignature(SyntaxNode before, SyntaxNode after) =>
        SyntaxFactory.AreEquivalent(before, after, topLevel: true);

    /// <summary>Gives null for a part of the outline.</summary>
    private static IEnumerable<SyntaxToken>? DeclaredNames(SyntaxNode node) => node switch
    {
        BaseFieldDeclarationSyntax field => field.Declaration.Variables.Select(variable => variable.Identifier),
        PropertyDeclarationSyntax property => [property.Identifier],
        MethodDeclarationSyntax method => [method.Identifier],
        EventDeclarationSyntax handler => [handler.Identifier],
        ParameterListSyntax list => list.Parameters.Select(parameter => parameter.Identifier),
        IncompleteMemberSyntax => [],

        // The locals of top-level statements hide other names in every file.
        GlobalStatementSyntax => node.DescendantTokens().Where(token => token.IsKind(SyntaxKind.IdentifierToken)
            && token.Parent is VariableDeclaratorSyntax or SingleVariableDesignationSyntax or LocalFunctionStatementSyntax),
        _ => null,
    };
}
