using Glo.Api;
using nietras.SeparatedValues;

namespace Glo.Cli;

/// <summary>Finds the table in a CSV file: its delimiter, and its header among the titles and empty rows above that.</summary>
internal sealed class CsvRows
{
    private const int MaxLinesAboveHeader = 100;

    private readonly string _path;
    private readonly string _text = "";
    private readonly int _linesBefore;
    private int _nextLine = 1;

    /// <param name="path">The file, for messages.</param>
    /// <param name="text">What it holds.</param>
    /// <param name="delimiter">The delimiter, if it is known.</param>
    /// <param name="isColumn">Whether a name is that of a column which the import knows.</param>
    public CsvRows(string path, string text, char? delimiter, Func<string, bool> isColumn)
    {
        _path = path;
        (int Known, int Unknown) best = default;
        int start = 0;
        using var lines = new StringReader(text);
        char[] delimiters = delimiter is { } given ? [given] : [',', ';', '\t', '|'];
        for (int before = 0; before < MaxLinesAboveHeader && lines.ReadLine() is { } line; before++)
        {
            foreach (char candidate in delimiters)
            {
                // A later row wins only with more known names, so that no row of data that repeats one is taken for the header.
                string[] names = [.. line.Split(candidate).Select(name => name.Trim().Trim('"')).Where(name => name != "")];
                var (known, unknown) = (names.Count(isColumn), names.Count(name => !isColumn(name)));
                if (known > best.Known || (known > 0 && known == best.Known && before == _linesBefore && unknown < best.Unknown))
                {
                    best = (known, unknown);
                    Delimiter = candidate;
                    (_linesBefore, _text) = (before, text[start..]);
                }
            }

            start += line.Length + (text.AsSpan(start + line.Length).StartsWith("\r\n") ? 2 : 1);
        }
    }

    public char Delimiter { get; }

    public bool HasHeader => _text != "";

    /// <summary>The names of the columns, as a row without values, and then the rows that are not empty.</summary>
    public IEnumerable<FileRow> Read()
    {
        using var reader =
            new Sep(Delimiter).Reader(options => options with { HasHeader = false, DisableColCountCheck = true }).FromText(_text);
        string[]? header = null;
        int? width = null;
        while (NextRow(reader) is var (position, cells))
        {
            if (header is null)
            {
                header = [.. cells.Select(name => name?.Trim() ?? "")];
                yield return RowOf(position, header, new string?[header.Length]);
            }
            else if (cells.Any(cell => !string.IsNullOrEmpty(cell)) || (header.Length == 1 && cells is [""]))
            {
                // Some programs end every row with a delimiter. If only some rows have one, their cells have slipped.
                width ??= cells.Length;
                bool isEven = cells.Length == width || Math.Max(cells.Length, width.Value) <= header.Length;
                var row = RowOf(position, header, cells);
                yield return isEven ? row : throw position.Error(
                    $"This row has {cells.Length} cells, and the first under the header {width}. "
                    + "Put a value that holds the delimiter in quotes.");
            }
        }
    }

    private static FileRow RowOf(Position position, string[] header, string?[] cells)
    {
        int named = Array.FindLastIndex(header, name => name != "") + 1;
        if (cells.Length < named)
        {
            throw (position with { Column = cells.Length + 1, Name = header[cells.Length] })
                .Error($"The row ends here, after {cells.Length} of its {named} cells. Add the delimiters of the empty ones.");
        }

        List<Entry> entries = [];
        for (int i = 0; i < cells.Length; i++)
        {
            if (i < header.Length && header[i] != "")
            {
                entries.Add(new Entry(new Field(new Cell(cells[i])), position with { Column = i + 1, Name = header[i] }));
            }
            else if (cells[i] is not null || cells.Length > header.Length + 1)
            {
                throw (position with { Column = i + 1 })
                    .Error("This cell has no name in the header. Put a value that holds the delimiter in quotes.");
            }
        }

        return new FileRow(position, entries);
    }

    private (Position Position, string?[] Cells)? NextRow(SepReader reader)
    {
        var position = new Position(_path, _linesBefore + _nextLine);
        try
        {
            if (!reader.MoveNext())
            {
                return null;
            }
        }
        catch (NotSupportedException)
        {
            throw position.Error("This row is longer than 16 million characters. It may have a quote that is not closed.");
        }

        var row = reader.Current;
        var cells = new string?[row.ColCount];
        _nextLine += 1 + row.Span.Count('\n') + row.Span.Count('\r') - row.Span.Count("\r\n");
        for (int i = 0; i < cells.Length; i++)
        {
            cells[i] = ValueOf(row[i].Span.Trim(), position with { Column = i + 1 });
        }

        return (position, cells);
    }

    /// <summary>Null for an empty cell. Sep lets any quote start a quoted part, so a stray one is caught here.</summary>
    private string? ValueOf(ReadOnlySpan<char> raw, Position position) => raw switch
    {
        [] => null,
        ['"', .. var quoted, '"'] when quoted.Count('"') == 2 * quoted.Count("\"\"") =>
            CsvOutput.Unguarded(quoted.ToString().Replace("\"\"", "\"", StringComparison.Ordinal)),
        [not '"', ..] when raw.IndexOfAny(Delimiter, '\r', '\n') < 0 => CsvOutput.Unguarded(raw.ToString()),
        _ => throw position.Error(
            $"{ValueException.Quote(raw.ToString())} has a quote that is not closed. "
            + "Put the whole value in quotes, and double those within it."),
    };
}
