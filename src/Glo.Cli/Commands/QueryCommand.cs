using System.CommandLine;
using System.Text;
using Glo.Api;
using Glo.Model;

namespace Glo.Cli;

internal static class QueryCommand
{
    /// <summary>A table has to hold all its rows to size its columns, and nobody reads more.</summary>
    private const int MaxShownRows = 200, MaxShownText = 80;

    private static readonly ValuePrinter Printer = new(blob => $"{blob.Length} bytes", isExact: false);

    public static Command Create(Terminal terminal)
    {
        Argument<string> className = new("class") { Description = "The class, with its subclasses" };
        Argument<string?> oql =
            new("oql") { Description = "A condition, an order and a limit, each optional", Arity = ArgumentArity.ZeroOrOne };
        Option<string[]> arguments = new("--arg") { Description = "The text for $1, then for $2, and so on" };
        Option<bool> json = new("--json") { Description = "Print a JSON array" };
        Option<bool> csv = new("--csv") { Description = "Print CSV" };
        Option<bool> explain = new("--explain") { Description = "Print the plan instead of the objects" };
        return new DatabaseCommand(
            "query", "Print the objects that OQL selects.",
            "glo query data/music Album \"Year >= 2020 order by Title limit 10\"",
            "glo query data/music Track 'Name like $1' --arg 'Love*' --csv > love.csv",
            "glo query data/music Album \"Artist.Name = 'U2'\" --explain") { className, oql, arguments, json, csv, explain }
            .Does((call, host) =>
            {
                if (new[] { json, csv, explain }.Count(call.Value) > 1)
                {
                    throw new UsageException("Give only one of --json, --csv and --explain.");
                }

                var type = GenericReader.ClassNamed(host.Schema, call.Value(className)!);
                var query = GenericReader.QueryOf(host.Schema, type, call.Value(oql), call.Value(arguments) ?? []);
                using var reader = new GenericReader(host, call.Token);
                Action<GenericReader, Query, Terminal> print =
                    call.Value(explain) ? Explain : call.Value(json) ? PrintJson : call.Value(csv) ? PrintCsv : PrintTable;
                print(reader, query, terminal);
            });
    }

    private static void Explain(GenericReader reader, Query query, Terminal terminal) =>
        terminal.Lines(Call.Result(reader.View.ExplainAsync(query, Call.Blocking)));

    private static void PrintJson(GenericReader reader, Query query, Terminal terminal)
    {
        var line = new StringBuilder();
        string separator = "\n";
        terminal.Output.Write('[');
        foreach (var record in reader.Read(query))
        {
            line.Clear().Append(separator).Append("{\"ObjId\":").AppendJson($"{record.Id}");
            if (query.Class.Derived.Count > 1)
            {
                line.Append(",\"#Class\":").AppendJson(reader.Schema.ClassOf(record.Id).Name);
            }

            terminal.Output.Write(reader.AppendMembers(record, Printer, line).Append('}'));
            separator = ",\n";
        }

        terminal.Output.WriteLine("\n]");
    }

    private static void PrintCsv(GenericReader reader, Query query, Terminal terminal)
    {
        var columns = GenericReader.ColumnsOf(query.Class);
        bool isMixed = query.Class.Derived.Count > 1, hasEscaped = false;
        IEnumerable<string> header = isMixed ? ["ObjId", .. columns, ColumnBinder.ClassColumn] : ["ObjId", .. columns];
        CsvOutput.WriteRow(terminal.Output, header.Select(name => ((string?)name, true)));
        foreach (var record in reader.Read(query))
        {
            var cells = CellsOf(reader, record, columns);
            hasEscaped |= CsvOutput.WriteRow(
                terminal.Output, isMixed ? cells.Append((reader.Schema.ClassOf(record.Id).Name, true)) : cells);
        }

        if (hasEscaped)
        {
            terminal.Note("Some text holds control codes, which this CSV shows as \\u escapes. --json keeps them exactly.");
        }
    }

    private static void PrintTable(GenericReader reader, Query query, Terminal terminal)
    {
        var columns = GenericReader.ColumnsOf(query.Class);
        var records = reader.Read(terminal.ShowsTables ? query.Then(new TakeStep(MaxShownRows)) : query);
        string Shown(string text) => terminal.ShowsTables && text.Length > MaxShownText ? $"{text[..MaxShownText]}…" : text;
        var rows = records.Select(record => CellsOf(reader, record, columns).Select(cell => Shown(cell.Text ?? "")));
        terminal.Table(["ObjId", .. columns], rows);
        if (terminal.ShowsTables)
        {
            long count = reader.Count(query);
            terminal.Note(count > MaxShownRows
                ? $"The first {MaxShownRows} of {count} objects. For the others use offset, --csv, --json or a pipe."
                : $"{count} {(count == 1 ? "object" : "objects")}");
        }
    }

    private static IEnumerable<(string? Text, bool IsText)> CellsOf(
        GenericReader reader, StoredRecord record, List<string> columns) => columns
        .Select(reader.Schema.ClassOf(record.Id).FindMember)
        .Select(member => member is null ? (null, false)
            : (reader.CellOf(record, member, Printer).Text, IsText(member.Type.NonNullable)))
        .Prepend(($"{record.Id}", true));

    private static bool IsText(StoredType type) =>
        type.EnumValues is not null || type.Kind is TypeKind.Char or TypeKind.String or >= TypeKind.TimeSpan;
}
