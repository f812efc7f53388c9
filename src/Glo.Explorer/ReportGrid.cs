using Glo.Api;
using Glo.Model;

namespace Glo.Explorer;

/// <summary>A page of the rows of a 'select', as text. Each page runs the report anew, so that no rows are kept.</summary>
internal static class ReportGrid
{
    public static object Page(GenericReader reader, OqlQuery select, long skip, int take, ValuePrinter printer)
    {
        var report = select.Report;
        var page = report with { Query = report.Query.Then(new SkipStep(skip)).Then(new TakeStep(take)) };
        var rows = reader.Read(page).Select(row => new
        {
            cells = select.Names.Select((_, i) => new { text = Labels.Short(row.TextOf(i, printer)) }).ToList(),
        }).ToList();
        bool isLastPage = rows.Count < take && (rows.Count > 0 || skip == 0);
        return new
        {
            isReport = true,
            total = isLastPage ? skip + rows.Count : reader.Count(report),
            plan = Call.Result(reader.View.ExplainAsync(report, Call.Blocking)),
            columns = select.Names.Select((name, i) => new { name, kind = Overview.KindOf(report.Columns[i].Type.NonNullable) }),
            rows,
        };
    }
}
