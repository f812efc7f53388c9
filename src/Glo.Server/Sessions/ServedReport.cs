using Glo.Model;
using Glo.Protocol;
using Glo.UpperSeam;

namespace Glo.Server;

/// <summary>Cuts a report into pages.</summary>
internal sealed class ServedReport(IRecordView view, Report report)
{
    private const int MaxPageRows = 16 * 1024;

    private readonly IReportStream _rows = view.Open(report);
    private Column[]? _batch;
    private int _next;

    /// <summary>Whether the client will load objects that the rows refer to, and so needs the view after the last page.</summary>
    public bool NamesObjects { get; } = report.Columns.Any(column => column.Type.Holds(type => type.IsReference));

    public async ValueTask FillAsync(Rpc.ReadResult page, Call call)
    {
        var bytes = new ByteWriter();
        while (page.Count < MaxPageRows && bytes.Length < ServedViews.PageBytes)
        {
            if (_batch is null || _next == _batch[0].Count)
            {
                // A read that fails leaves no batch behind.
                (_batch, _next) = (null, 0);
                _batch = await _rows.ReadAsync(call);
            }

            if (_batch is null)
            {
                page.IsLastPage = true;
                break;
            }

            foreach (var column in _batch)
            {
                column.WriteNullable(_next, bytes);
            }

            _next++;
            page.Count++;
        }

        page.Rows = bytes.Length <= ServedViews.MaxAnswerBytes
            ? Wire.Wrap(bytes.From(0))
            : throw new LimitExceededException(
                $"A row of a report may have at most {ServedViews.MaxAnswerBytes} bytes. Select less.");
    }
}
