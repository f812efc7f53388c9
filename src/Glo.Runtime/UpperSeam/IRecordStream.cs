using Glo.Model;

namespace Glo.UpperSeam;

/// <summary>A query's results, a batch at a time.</summary>
internal interface IRecordStream
{
    /// <summary>How many records to ask for at a time, when all are needed.</summary>
    const int Batch = 256;

    /// <summary>Adds at least one record and at most a limit, or returns false at the end.</summary>
    ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call);
}

/// <summary>A report's rows, a batch at a time.</summary>
internal interface IReportStream
{
    /// <summary>A column for each of the report's, valid until the next read. Null at the end.</summary>
    ValueTask<Column[]?> ReadAsync(Call call);
}

internal static class ReportStreams
{
    /// <summary>The first row's first value, or the null literal if there is no row.</summary>
    public static async ValueTask<Literal> ReadValueAsync(this IReportStream report, Call call) =>
        await report.ReadAsync(call).ConfigureAwait(false) is [var first, ..] ? Literal.From(first, 0) : Literal.Null;
}
