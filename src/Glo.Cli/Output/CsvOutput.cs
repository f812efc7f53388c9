using System.Text;
using System.Text.RegularExpressions;
using Glo.Api;

namespace Glo.Cli;

/// <summary>CSV that is safe to open in a spreadsheet and to print.</summary>
internal static partial class CsvOutput
{
    // A spreadsheet that splits at semicolons loses track of the quotes, and finds cells in the middle of a text too.
    private const string CellStart = @"(?<=\A|[;\t\r\n])", Formula = @"'*[^\S\t\r\n]*[=+\-@\uFF1D\uFF0B\uFF0D\uFF20]";

    /// <summary>Returns whether a control code had to be written as an escape, which CSV has no way to take back.</summary>
    public static bool WriteRow(TextWriter output, IEnumerable<(string? Text, bool IsText)> cells)
    {
        bool hasEscaped = false;
        output.Write($"{string.Join(',', cells.Select(cell => cell is ({ } text, true) ? Quoted(text) : cell.Text))}\r\n");
        return hasEscaped;

        string Quoted(string text)
        {
            string printable = Printable(text);
            hasEscaped |= printable.Length != text.Length;
            return $"\"{NeedsGuard().Replace(printable, "'").Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        }
    }

    /// <summary>Takes back the apostrophes that keep a spreadsheet from running text as a formula.</summary>
    public static string Unguarded(string text) => Guard().Replace(text, "");

    private static string Printable(string text)
    {
        var printable = new StringBuilder();
        for (int i = 0; i < text.Length; i++)
        {
            bool isKept = !Escapes.IsUnsafe(text, i) || text.AsSpan(i) is ['\n' or '\t', ..] or ['\r', '\n', ..];
            if (isKept)
            {
                printable.Append(text[i]);
            }
            else
            {
                printable.AppendEscaped([text[i]], "");
            }
        }

        return printable.ToString();
    }

    [GeneratedRegex($@"\A(?='*[\t\r\n])|{CellStart}(?={Formula})")]
    private static partial Regex NeedsGuard();

    [GeneratedRegex($@"\A'(?='*[\t\r\n])|{CellStart}'(?={Formula})")]
    private static partial Regex Guard();
}
