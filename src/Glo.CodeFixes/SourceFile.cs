namespace Glo.CodeFixes;

/// <summary>A document that is being repaired.</summary>
public sealed class SourceFile
{
    private readonly SyntaxNode _root;
    private readonly Dictionary<SyntaxNode, HashSet<string>> _takenNames = [];

    private SourceFile(SourceText text, SyntaxNode root, SemanticModel model)
    {
        Text = text;
        _root = root;
        Model = model;
    }

    public SourceText Text { get; }

    public SemanticModel Model { get; }

    public static async Task<SourceFile> ReadAsync(Document document, CancellationToken cancellationToken) => new(
        await document.GetTextAsync(cancellationToken).ConfigureAwait(false),
        (await document.GetSyntaxRootAsync(cancellationToken).ConfigureAwait(false))!,
        (await document.GetSemanticModelAsync(cancellationToken).ConfigureAwait(false))!);

    public SyntaxNode NodeOf(Diagnostic diagnostic) =>
        _root.FindNode(diagnostic.Location.SourceSpan, getInnermostNodeForTie: true);

    /// <summary>One of Glo's attributes, as it can be written at a declaration.</summary>
    public string Attribute(string name, SyntaxNode at) =>
        Model.LookupNamespacesAndTypes(at.SpanStart, name: $"{name}Attribute") is [{ ContainingNamespace.Name: "Glo" }]
            ? $"[{name}]"
            : $"[Glo.{name}]";

    /// <summary>A name for a local that neither the member nor an earlier repair in it uses.</summary>
    public string NewName(string wanted, SyntaxNode at)
    {
        var member = at.Ancestors().FirstOrDefault(node => node is MemberDeclarationSyntax and not GlobalStatementSyntax);
        var scope = member ?? _root;
        if (!_takenNames.TryGetValue(scope, out var taken))
        {
            taken = [.. scope.DescendantTokens().Select(token => token.ValueText)];
            _takenNames[scope] = taken;
        }

        return Enumerable.Range(1, taken.Count + 1).Select(number => number == 1 ? wanted : $"{wanted}{number}").First(taken.Add);
    }

    /// <summary>What separates a node from a new neighbour: a new, indented line, or a space if it shares its line.</summary>
    public string SeparatorAt(SyntaxNode node)
    {
        var line = Text.Lines.GetLineFromPosition(node.SpanStart);
        var before = Text.ToString(TextSpan.FromBounds(line.Start, node.SpanStart));
        var first = Text.Lines[0];
        var lineBreak = Text.ToString(TextSpan.FromBounds(first.End, first.EndIncludingLineBreak));
        return string.IsNullOrWhiteSpace(before) && lineBreak.Length > 0 ? lineBreak + before : " ";
    }
}
