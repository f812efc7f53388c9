using System.Text;
using Glo.Api;
using Glo.Model;

namespace Glo.Cli;

/// <summary>Prints the rows of a 'select' as they come.</summary>
internal sealed class ReportOutput(GenericReader reader, OqlQuery select, Terminal terminal) : QueryOutput(terminal)
{
    private Report Report => select.Report;

    public override void Explain() => Terminal.Lines(Call.Result(reader.View.ExplainAsync(Report, Call.Blocking)));

    public override void PrintJson() => WriteJson(reader.Read(Report), AppendMembers);

    public override void PrintCsv() => WriteCsv(select.Names, reader.Read(Report).Select(CellsOf));

    public override void PrintTable()
    {
        var shown = Report with { Query = Shown(Report.Query) };
        WriteTable(select.Names, reader.Read(shown).Select(CellsOf), "row", () => reader.Count(Report));
    }

    private void AppendMembers(ReportRow row, StringBuilder json)
    {
        for (int i = 0; i < select.Names.Count; i++)
        {
            json.Append(i == 0 ? "" : ",").AppendJson(select.Names[i]).Append(':');
            row.AppendJson(i, Printer, json);
        }
    }

    private IEnumerable<(string? Text, bool IsText)> CellsOf(ReportRow row) =>
        Report.Columns.Select((column, i) => (row.TextOf(i, Printer), IsText(column.Type.NonNullable)));
}
