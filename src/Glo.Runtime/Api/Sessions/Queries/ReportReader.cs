using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>Runs a report, and makes the program's results of its rows.</summary>
internal sealed class ReportReader(Report report, Projection projection, object?[] constants, bool isTracked)
{
    private readonly List<RowValues> _unmade = [];
    private IReportStream? _rows;

    /// <summary>Reads all rows in one call, on the given state or else the latest.</summary>
    public async ValueTask<List<T>> ListAsync<T>(SessionReads reads, FixedView? state, Call call)
    {
        List<T> results = [];
        await ReadAsync(reads, state, results, batches: int.MaxValue, call).ConfigureAwait(false);
        return results;
    }

    /// <summary>Adds the results of some batches. Returns false if the report has ended.</summary>
    public async ValueTask<bool> ReadAsync<T>(SessionReads reads, FixedView? state, List<T> into, int batches, Call call)
    {
        _unmade.Clear();
        bool hasMore = await reads.AskAsync(report.Query, ReadBatchesAsync, state, call).ConfigureAwait(false);
        foreach (var rows in _unmade)
        {
            for (int row = 0; row < rows.Count; row++)
            {
                into.Add((T)projection.Make(rows, row, constants)!);
            }
        }

        return hasMore;

        async ValueTask<bool> ReadBatchesAsync(IRecordView view, Query query, Call call)
        {
            _rows ??= view.Open(report);
            for (int read = 0; read < batches; read++)
            {
                if (await _rows.ReadAsync(call).ConfigureAwait(false) is not { } batch)
                {
                    return false;
                }

                if (projection.IsScalar)
                {
                    projection.ReadScalars(batch, into);
                }
                else
                {
                    _unmade.Add(await reads.LoadAsync(source => projection.Read(batch, source), view, isTracked, call)
                        .ConfigureAwait(false));
                }
            }

            return true;
        }
    }
}
