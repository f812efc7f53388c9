using Microsoft.CodeAnalysis.CSharp;

namespace Glo.CodeFixes;

internal static class Edits
{
    public static TextChange Insert(int position, string text) => new(new TextSpan(position, 0), text);

    public static TextChange Replace(int start, int end, string text) => new(TextSpan.FromBounds(start, end), text);

    public static TextChange Remove(SyntaxToken modifier) => Replace(modifier.SpanStart, modifier.GetNextToken().SpanStart, "");

    /// <summary>Makes a type and the types around it partial.</summary>
    public static IEnumerable<TextChange> MakePartial(TypeDeclarationSyntax type) =>
        type.AncestorsAndSelf().OfType<TypeDeclarationSyntax>()
            .Where(level => !level.Modifiers.Any(SyntaxKind.PartialKeyword))
            .Select(level => Insert(level.Keyword.SpanStart, "partial "));
}
