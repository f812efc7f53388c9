using System.Text;
using Microsoft.CodeAnalysis.CSharp;

namespace Glo.Generators.Emitting;

/// <summary>Writes string literals. Each edit of a member rewrites the schema, so plain runs are copied in bulk.</summary>
internal static class StringLiterals
{
    /// <param name="code">Where the literal goes.</param>
    /// <param name="text">Its value.</param>
    /// <param name="lineBreak">Code to put between the lines of the text.</param>
    public static StringBuilder AppendLiteral(this StringBuilder code, string text, string lineBreak = "")
    {
        code.Append('"');
        var start = 0;
        while (start < text.Length)
        {
            var end = EndOfRun(text, start);
            if (IsPlain(text[start]))
            {
                code.Append(text, start, end - start);
            }
            else if (text[start] == '\n')
            {
                code.Append("\\n").Append(end < text.Length ? lineBreak : "");
            }
            else
            {
                code.Append(SymbolDisplay.FormatLiteral(text[start..end], quote: true)[1..^1]);
            }

            start = end;
        }

        return code.Append('"');
    }

    /// <summary>A run is one line break, or else characters that are all plain or all in need of escaping.</summary>
    private static int EndOfRun(string text, int start)
    {
        var isPlain = IsPlain(text[start]);
        var end = start + 1;
        while (end < text.Length && text[start] != '\n' && text[end] != '\n' && IsPlain(text[end]) == isPlain)
        {
            end++;
        }

        return end;
    }

    private static bool IsPlain(char unit) => unit is >= ' ' and <= '~' and not ('"' or '\\');
}
