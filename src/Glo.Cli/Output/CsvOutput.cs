using System.Text;
using System.Text.RegularExpressions;
using Glo.Generic;

namespace Glo.Cli;

/// <summary>CSV that is safe to open in a spreadsheet and to print.</summary>
internal static partial class CsvOutput
{
    public static void WriteRow(TextWriter output, IEnumerable<(string? Text, bool IsText)> cells) =>
        output.Write($"{string.Join(',', cells.Select(cell => Field(cell.Text, cell.IsText)))}\r\n");

    /// <summary>Takes back the apostrophe that keeps a spreadsheet from running text as a formula.</summary>
    public static string Unguarded(string text) => text is ['\'', .. var rest] && Formula().IsMatch(rest) ? rest : text;

    // Text is always quoted. A spreadsheet that splits at semicolons could otherwise find a formula in its middle.
    private static string Field(string? text, bool isText) => text is null ? ""
        : !isText ? text
        : $"\"{(Formula().IsMatch(text) ? "'" : "")}{Printable(text).Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    private static string Printable(string text)
    {
        var printable = new StringBuilder();
        for (int i = 0; i < text.Length; i++)
        {
            bool isKept = !Escapes.IsUnsafe(text, i) || text.AsSpan(i) is ['\n' or '\t', ..] or ['\r', '\n', ..];
            _ = isKept ? printable.Append(text[i]) : printable.AppendEscaped([text[i]], "");
        }

        return printable.ToString();
    }

    [GeneratedRegex(@"\A'*([\t\r\n]|\s*[=+\-@\uFF1D\uFF0B\uFF0D\uFF20])")]
    private static partial Regex Formula();
}
