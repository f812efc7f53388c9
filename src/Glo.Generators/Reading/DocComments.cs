using System.Text;
using System.Xml;
using System.Xml.Linq;
using Glo.Generators.Schemas;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glo.Generators.Reading;

/// <summary>Reads doc comments from trivia, because the compiler parses them only when it writes a documentation file.</summary>
internal static class DocComments
{
    public static string? Describe(ISymbol symbol) =>
        symbol.DeclaringSyntaxReferences.Select(syntax => Describe(syntax.GetSyntax())).FirstOrDefault(text => text is not null);

    private static string? Describe(SyntaxNode node) => Flatten(node switch
    {
        ParameterSyntax { Parent.Parent: { } type } parameter =>
            Parse(type)?.Elements("param")
                .FirstOrDefault(element => (string?)element.Attribute("name") == parameter.Identifier.ValueText),
        VariableDeclaratorSyntax { Parent.Parent: { } field } => Parse(field)?.Element("summary"),
        _ => Parse(node)?.Element("summary"),
    });

    private static XElement? Parse(SyntaxNode node)
    {
        var lines = node.GetLeadingTrivia().SelectMany(Lines).ToList();
        try
        {
            return lines.Count == 0
                ? null
                : XElement.Parse($"<doc>{string.Join(" ", lines)}</doc>", LoadOptions.PreserveWhitespace);
        }
        catch (XmlException)
        {
            // The compiler has its own warning for a malformed comment.
            return null;
        }
    }

    private static IEnumerable<string> Lines(SyntaxTrivia trivia)
    {
        if (trivia.Kind() is SyntaxKind.WhitespaceTrivia or SyntaxKind.EndOfLineTrivia or SyntaxKind.DisabledTextTrivia)
        {
            return [];
        }

        var text = trivia.ToFullString();
        return text.StartsWith("///", StringComparison.Ordinal) ? Strip(text, '/')
            : text.Length > 5 && text.StartsWith("/**", StringComparison.Ordinal) ? Strip(text[3..^2], '*')
            : [];

        static IEnumerable<string> Strip(string comment, char margin) =>
            comment.Split('\n').Select(line => line.Trim().TrimStart(margin));
    }

    private static string? Flatten(XElement? element)
    {
        var text = new StringBuilder();
        foreach (var node in element?.DescendantNodes() ?? [])
        {
            text.Append(node switch
            {
                XText run => run.Value,
                XElement { IsEmpty: true, FirstAttribute: { } target } => target.Value,
                XElement { Name.LocalName: "para" or "br" } => " ",
                _ => "",
            });
        }

        return IniWriter.OneLine(text.ToString());
    }
}
