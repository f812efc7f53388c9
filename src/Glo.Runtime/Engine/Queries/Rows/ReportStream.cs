using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>Computes the columns of a report.</summary>
internal sealed class ReportStream : IReportStream
{
    private readonly Pipeline _pipeline;
    private readonly ValueNode[] _columns;

    public ReportStream(RecordTables records, Report report)
    {
        var query = report.Query;
        var compiler = new Compiler(new QueryRun(records, query.Memory), query.Class);
        _pipeline = Pipeline.Of(query with { Steps = [] }, scope: 0, query.Steps.AsSpan(), compiler);
        _columns = [.. report.Columns.Select(compiler.Compile)];
        _pipeline.Start(Frame.Unit);
    }

    public async ValueTask<Column[]?> ReadAsync(Call call) =>
        await _pipeline.Last.ReadAsync(RowStream.BatchSize, call).ConfigureAwait(false) is { IsEnd: false } batch
            ? await ValueNode.EvaluateAsync(_columns, batch, call).ConfigureAwait(false)
            : null;

    public async ValueTask<string> ExplainAsync(Call call)
    {
        await _pipeline.Objects!.PlanAsync(call).ConfigureAwait(false);
        return string.Join('\n', _pipeline.Last.Plan);
    }
}
