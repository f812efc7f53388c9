using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Microsoft.CodeAnalysis.Text;

namespace Glo.Analyzers.Usage.Oql;

/// <summary>Finds where a piece of a constant string is written.</summary>
internal static class StringLocations
{
    /// <summary>Null unless the piece lies within one literal of the expression.</summary>
    public static Location? Find(IOperation constant, TextSpan piece)
    {
        if (constant is IBinaryOperation { LeftOperand.ConstantValue.Value: string left } sum)
        {
            return piece.Start >= left.Length
                ? Find(sum.RightOperand, new TextSpan(piece.Start - left.Length, piece.Length))
                : Find(sum.LeftOperand, piece);
        }

        if (constant.Syntax is not LiteralExpressionSyntax { Token: { Value: string } literal })
        {
            return null;
        }

        var offsets = Offsets(literal);
        return offsets.Count == literal.ValueText.Length + 1 && piece.End < offsets.Count
            ? literal.SyntaxTree!.GetLocation(
                TextSpan.FromBounds(literal.SpanStart + offsets[piece.Start], literal.SpanStart + offsets[piece.End]))
            : null;
    }

    /// <summary>The offset in the literal of each character of its value, and of its end.</summary>
    private static List<int> Offsets(SyntaxToken literal) => literal.Kind() switch
    {
        SyntaxKind.SingleLineRawStringLiteralToken =>
            [.. Enumerable.Range((literal.Text.Length - literal.ValueText.Length) / 2, literal.ValueText.Length + 1)],
        SyntaxKind.MultiLineRawStringLiteralToken => OffsetsInLines(literal.Text, literal.ValueText),
        _ => OffsetsInQuotes(literal.Text),
    };

    /// <summary>A raw literal drops only indentation, so each line of the value is the end of a line of the source.</summary>
    private static List<int> OffsetsInLines(string source, string value)
    {
        var written = SourceText.From(source).Lines.Skip(1);
        return
        [
            .. SourceText.From(value).Lines.Zip(written, (line, origin) => Enumerable.Range(
                    origin.End - line.Span.Length, Math.Max(line.SpanIncludingLineBreak.Length, line.Span.Length + 1)))
                .SelectMany(offsets => offsets),
        ];
    }

    private static List<int> OffsetsInQuotes(string source)
    {
        var isVerbatim = source[0] == '@';
        List<int> offsets = [];
        var at = isVerbatim ? 2 : 1;
        while (at < source.Length - 1)
        {
            var length = isVerbatim ? (source[at] == '"' ? 2 : 1) : source[at] == '\\' ? EscapeLength(source, at) : 1;
            var isSurrogatePair = length == 10 && string.CompareOrdinal(source, at, @"\U0000", 0, 6) != 0;
            offsets.AddRange(Enumerable.Repeat(at, isSurrogatePair ? 2 : 1));
            at += length;
        }

        offsets.Add(source.Length - 1);
        return offsets;
    }

    private static int EscapeLength(string source, int at) => source[at + 1] switch
    {
        'u' => 6,
        'U' => 10,
        'x' => 2 + source.Skip(at + 2).Take(4).TakeWhile(Uri.IsHexDigit).Count(),
        _ => 2,
    };
}
