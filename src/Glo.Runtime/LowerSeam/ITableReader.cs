using Glo.Common;

namespace Glo.LowerSeam;

/// <summary>Reads the tables, for one caller at a time. Rows stay valid after it is released.</summary>
internal interface ITableReader : IDisposable
{
    /// <summary>Numbers the state that has been read. It grows with each commit, and by one only if there was no other.</summary>
    long Commit { get; }

    /// <summary>Whether each read is a round trip, and a count costs as much as a scan.</summary>
    bool IsRemote => false;

    /// <summary>From now on, a state of another <see cref="ITableStore.Epoch"/> is refused. Null admits any.</summary>
    void Expect(long? epoch);

    /// <summary>Moves to the latest commit. All reads see that state until the next call or <see cref="Release"/>.</summary>
    void Pin();

    void Release();

    /// <summary>Says that the next read is of one whole key, and the last of this state, which then need not be kept.</summary>
    void ExpectLastRead()
    {
    }

    /// <summary>Says that the rows which start with these keys will be asked for one key at a time, in this state.</summary>
    ValueTask ReadAheadAsync(Probes prefixes, Call call) => default;

    /// <summary>
    /// Gives each probe the row whose key starts with the probe's. There may be only one, and its key must not go on with 0xFF.
    /// </summary>
    ValueTask FindAsync(Probes probes, Call call);

    ValueTask ScanAsync(TableId table, KeyRange range, ScanWindow window, List<Row> into, Call call);

    /// <summary>Counts rows. It may stop once it has found enough.</summary>
    ValueTask<long> CountAsync(TableId table, KeyRange range, Call call, long enough = long.MaxValue);
}

internal static class TableReaders
{
    /// <summary>
    /// Like <see cref="ITableReader.Pin"/>, but a remote reader does not put off picking its state until it reads.
    /// </summary>
    public static async ValueTask PinNowAsync(this ITableReader tables, Call call)
    {
        tables.Pin();
        await tables.CountAsync(TableId.Catalog, KeyRange.All, call).ConfigureAwait(false);
    }
}
