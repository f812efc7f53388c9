using Microsoft.CodeAnalysis.CSharp;

namespace Glo.CodeFixes.Usage;

/// <summary>Turns <c>All&lt;T&gt;()</c> into <c>Query&lt;T&gt;()</c>, if the file then still compiles.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class QueryFix() : RepairProvider("GLO038")
{
    protected override IEnumerable<Repair> Repairs(Diagnostic diagnostic, SourceFile file)
    {
        if (diagnostic.AdditionalLocations is not [{ SourceSpan.Start: var all }])
        {
            return [];
        }

        TextChange[] changes = [Edits.Replace(all, all + "All".Length, "Query"), .. WithoutAsQueryable(file.NodeOf(diagnostic))];
        TextChange[][] attempts = [changes, [Import(file), .. changes]];
        int errors = ErrorsIn(file.Model);
        return attempts.Where(attempt => ErrorsIn(Changed(file, attempt)) <= errors).Take(1)
            .Select(attempt => new Repair("Use Query<T>()", attempt));
    }

    private static TextChange[] WithoutAsQueryable(SyntaxNode name) =>
        name is IdentifierNameSyntax { Identifier.ValueText: "AsQueryable", Parent: MemberAccessExpressionSyntax access }
        && access.Parent is InvocationExpressionSyntax { ArgumentList.Arguments: [] } call
            ? [Edits.Replace(access.Expression.Span.End, call.Span.End, "")]
            : [];

    private static TextChange Import(SourceFile file)
    {
        const string Directive = "using Glo.Linq;";
        var root = file.Model.SyntaxTree.GetCompilationUnitRoot();
        var lineBreak = file.Text.ToString().Contains("\r\n") ? "\r\n" : "\n";
        return (root.Usings.LastOrDefault(ComesFirst) ?? (SyntaxNode?)root.Externs.LastOrDefault(), root.Usings) switch
        {
            ({ } before, _) => Edits.Insert(before.FullSpan.End, Directive + lineBreak),
            (_, [var first, ..]) => Edits.Insert(first.SpanStart, Directive + lineBreak),
            _ => Edits.Insert(0, Directive + lineBreak + lineBreak),
        };
    }

    private static bool ComesFirst(UsingDirectiveSyntax directive) => directive.GlobalKeyword.IsKind(SyntaxKind.GlobalKeyword)
        || (directive is { Alias: null, StaticKeyword.RawKind: 0 } && $"{directive.Name}" is var name
            && (name.Split('.')[0] == "System" || string.CompareOrdinal(name, "Glo.Linq") < 0));

    private static SemanticModel Changed(SourceFile file, TextChange[] changes)
    {
        var tree = file.Model.SyntaxTree.WithChangedText(file.Text.WithChanges(changes));
        return file.Model.Compilation.ReplaceSyntaxTree(file.Model.SyntaxTree, tree).GetSemanticModel(tree);
    }

    private static int ErrorsIn(SemanticModel model) =>
        model.GetDiagnostics().Count(found => found.Severity == DiagnosticSeverity.Error);
}
