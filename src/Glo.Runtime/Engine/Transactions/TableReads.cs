using Glo.LowerSeam;

namespace Glo.Engine;

/// <summary>Shorthands for reads of the lower seam that are too rare to reuse their buffers.</summary>
internal static class TableReads
{
    public static async ValueTask<Row> FindAsync(this ITableReader tables, TableId table, byte[] key, Call call)
    {
        var probes = new Probes();
        probes.Key.WriteRaw(key);
        probes.Add(table);
        await tables.FindAsync(probes, call).ConfigureAwait(false);
        return probes[0];
    }

    /// <summary>All rows of a small table, in the latest committed state.</summary>
    public static async ValueTask<List<Row>> ReadTableAsync(this ITableStore store, TableId table, Call call)
    {
        using var reader = store.OpenReader();
        reader.Pin();
        List<Row> rows = [];
        await reader.ScanAsync(table, KeyRange.All, ScanWindow.All, rows, call).ConfigureAwait(false);
        return rows;
    }
}
