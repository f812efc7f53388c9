using System.Text;
using Glo.Api;
using Glo.Model;

namespace Glo.Cli;

/// <summary>The forms in which <c>glo query</c> prints its results.</summary>
internal abstract class QueryOutput(Terminal terminal)
{
    /// <summary>A table has to hold all its rows to size its columns, and nobody reads more.</summary>
    private const int MaxShownRows = 200, MaxShownText = 80;

    protected static ValuePrinter Printer { get; } = new(blob => $"{blob.Length} bytes", isExact: false);

    protected Terminal Terminal => terminal;

    public abstract void Explain();

    public abstract void PrintJson();

    public abstract void PrintCsv();

    public abstract void PrintTable();

    protected static bool IsText(StoredType type) =>
        type.EnumValues is not null || type.Kind is TypeKind.Char or TypeKind.String or >= TypeKind.TimeSpan;

    /// <summary>As much of a query as a table shows.</summary>
    protected Query Shown(Query query) => terminal.ShowsTables ? query.Then(new TakeStep(MaxShownRows)) : query;

    protected void WriteJson<T>(IEnumerable<T> rows, Action<T, StringBuilder> appendMembers)
    {
        var line = new StringBuilder();
        string separator = "\n";
        terminal.Output.Write('[');
        foreach (var row in rows)
        {
            appendMembers(row, line.Clear().Append(separator).Append('{'));
            terminal.Output.Write(line.Append('}'));
            separator = ",\n";
        }

        terminal.Output.WriteLine("\n]");
    }

    protected void WriteCsv(IReadOnlyList<string> header, IEnumerable<IEnumerable<(string? Text, bool IsText)>> rows)
    {
        bool hasEscaped = false;
        foreach (var cells in rows.Prepend(header.Select(name => ((string?)name, true))))
        {
            hasEscaped |= CsvOutput.WriteRow(terminal.Output, cells);
        }

        if (hasEscaped)
        {
            terminal.Note("Some text holds control codes, which this CSV shows as \\u escapes. --json keeps them exactly.");
        }
    }

    protected void WriteTable(
        IReadOnlyList<string> header, IEnumerable<IEnumerable<(string? Text, bool IsText)>> rows, string noun, Func<long> total)
    {
        string Cut(string text) => terminal.ShowsTables && text.Length > MaxShownText ? $"{text[..MaxShownText]}…" : text;
        terminal.Table(header, rows.Select(cells => cells.Select(cell => Cut(cell.Text ?? ""))));
        if (terminal.ShowsTables)
        {
            long count = total();
            terminal.Note(count > MaxShownRows
                ? $"The first {MaxShownRows} of {count} {noun}s. For the others use offset, --csv, --json or a pipe."
                : $"{count} {noun}{(count == 1 ? "" : "s")}");
        }
    }
}
