namespace Glo.LowerSeam;

/// <summary>Reads the tables, for one caller at a time. Rows stay valid after it is released.</summary>
internal interface ITableReader : IDisposable
{
    /// <summary>The number of the pinned state. Numbers grow, and differ by one only for consecutive commits.</summary>
    long Commit { get; }

    /// <summary>Whether each read is a round trip, and a count costs as much as a scan.</summary>
    bool IsRemote => false;

    /// <summary>From now on, a state of another <see cref="ITableStore.Epoch"/> is refused. Null admits any.</summary>
    void Expect(long? epoch);

    /// <summary>Moves to the latest commit. All reads see that state until the next call or <see cref="Release"/>.</summary>
    void Pin();

    void Release();

    /// <summary>
    /// A reader of the same state that any threads may use while this one stays pinned, or null if there is none.
    /// </summary>
    ITableReader? Share() => null;

    /// <summary>A hint that the next read is of one whole key and is the last, so that the state need not stay pinned.</summary>
    void ExpectLastRead()
    {
    }

    /// <summary>A hint that the rows with these prefixes will be read one key at a time, in this state.</summary>
    ValueTask ReadAheadAsync(Probes prefixes, Call call) => default;

    /// <summary>
    /// Finds the row whose key starts with each probe's. At most one may match, and its next byte must not be 0xFF.
    /// </summary>
    ValueTask FindAsync(Probes probes, Call call);

    ValueTask ScanAsync(TableId table, KeyRange range, ScanWindow window, List<Row> into, Call call);

    /// <summary>Counts rows. It may stop once it has found enough.</summary>
    ValueTask<long> CountAsync(TableId table, KeyRange range, Call call, long enough = long.MaxValue);
}

internal static class TableReaders
{
    /// <summary>Like <see cref="ITableReader.Pin"/>, but a remote reader picks its state now, not at its first read.</summary>
    public static async ValueTask PinNowAsync(this ITableReader tables, Call call)
    {
        tables.Pin();
        await tables.CountAsync(TableId.Catalog, KeyRange.All, call).ConfigureAwait(false);
    }
}
