using Glo.Api;
using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>Reads glo_rows.</summary>
/// <param name="context">What all readers share.</param>
/// <param name="isLasting">Whether its states stay pinned beyond one call.</param>
internal sealed class PostgresReader(ReadContext context, bool isLasting) : ITableReader
{
    private const int ProbesPerStatement = 16 * 1024;

    /// <summary>From this many probes of one table on, it is worth a round trip to learn whether that is small.</summary>
    private const int ManyProbes = 2048;

    /// <summary>A table of blobs or long records is not small, however few rows it has.</summary>
    private const long SmallBytesPerProbe = 256;

    private ReadState? _pinned;
    private ReadAhead? _ahead;
    private Dictionary<TableId, LongScan>? _scans;
    private long? _epoch;
    private long? _state;
    private bool _isPinned, _isLastRead;

    /// <summary>Reads the state of a transaction that has begun, and takes that over.</summary>
    public PostgresReader(ReadContext context, Connection snapshot)
        : this(context, isLasting: false)
    {
        _pinned = new ReadState(context, snapshot);
        _isPinned = true;
    }

    public long Commit => _state ??= context.CachedState.NextState();

    public bool IsRemote => true;

    public void Expect(long? epoch) => _epoch = epoch;

    public void ExpectLastRead() => _isLastRead = true;

    public void Pin()
    {
        Release();
        _isPinned = true;
    }

    public void Release()
    {
        _isPinned = _isLastRead = false;
        (_ahead, _scans, _state) = (null, null, null);
        Interlocked.Exchange(ref _pinned, null)?.Dispose();
    }

    public void Dispose() => Release();

    public async ValueTask ReadAheadAsync(Probes prefixes, Call call)
    {
        var ahead = _ahead ?? new ReadAhead();
        var shortPrefixes = Enumerable.Range(0, prefixes.Count).Where(i => RowQueries.IsShort(prefixes.KeyOf(i)));
        foreach (int[] batch in shortPrefixes.Chunk(ProbesPerStatement))
        {
            var found = new List<Row>?[batch.Length];
            await RunAsync(Query, call).ConfigureAwait(false);
            for (int i = 0; i < batch.Length; i++)
            {
                ahead.Add(prefixes.TableOf(batch[i]), prefixes.KeyOf(batch[i]), found[i] ?? []);
            }

            Statement Query()
            {
                Array.Clear(found);
                return RowQueries.StartingWith(prefixes, batch, ReadAhead.MaxRows + 1, (i, row) => (found[i] ??= []).Add(row));
            }
        }

        _ahead = ahead;
    }

    public async ValueTask FindAsync(Probes probes, Call call)
    {
        if (_isLastRead && _isPinned && _pinned is null && _epoch == context.CachedState.Epoch)
        {
            // A record starts with the number of its schema, and one of a known schema is a good answer in any epoch.
            _isLastRead = false;
            byte[] key = probes.KeyOf(0).ToArray();
            var row = await RowLookup.TryFindAsync(context, probes.TableOf(0), key, call).ConfigureAwait(false);
            if (row.Exists && (long)new ByteReader(row.Value).ReadUnsigned() < _epoch)
            {
                probes[0] = row;
                context.Recent.Note(probes.TableOf(0), row);
                return;
            }
        }

        await FindInStateAsync(probes, call).ConfigureAwait(false);
        for (int i = 0; i < probes.Count && probes.Count <= RecentRows.MaxAtOnce; i++)
        {
            context.Recent.Note(probes.TableOf(i), probes[i]);
        }
    }

    public async ValueTask ScanAsync(TableId table, KeyRange range, ScanWindow window, List<Row> into, Call call)
    {
        if (_ahead?.Within(table, range) is { } known)
        {
            var ordered = window.Descending ? Enumerable.Reverse(known) : known;
            into.AddRange(ordered.Skip(int.CreateSaturating(window.Skip)).Take(window.Limit));
        }
        else if (_scans?.GetValueOrDefault(table) is { } scan && scan.Continues(range, window))
        {
            await ContinueAsync(table, scan, window.Limit, into, call).ConfigureAwait(false);
        }
        else if (!range.IsEmpty)
        {
            await StartScanAsync(table, range, window, into, call).ConfigureAwait(false);
        }
    }

    public async ValueTask<long> CountAsync(TableId table, KeyRange range, Call call, long enough = long.MaxValue)
    {
        long? count = range.IsEmpty ? 0 : _ahead?.Within(table, range)?.Count;
        if (count is null)
        {
            await RunAsync(() => RowQueries.Count(table, range, enough, rows => count = rows), call).ConfigureAwait(false);
        }

        return count!.Value;
    }

    private async ValueTask StartScanAsync(TableId table, KeyRange range, ScanWindow window, List<Row> into, Call call)
    {
        int first = into.Count;
        await RunAsync(() =>
        {
            into.Truncate(first);
            return RowQueries.Scan(table, range, window, into.Add);
        }, call).ConfigureAwait(false);

        int count = into.Count - first;
        if (count == window.Limit && count >= LongScan.MinBatch)
        {
            _scans ??= [];
            _scans[table] = new LongScan(range.After(into[^1].Key, window.Descending), window.Descending, count);
            return;
        }

        for (int i = first; i < into.Count && count <= RecentRows.MaxAtOnce; i++)
        {
            context.Recent.Note(table, into[i]);
        }
    }

    private async ValueTask ContinueAsync(TableId table, LongScan scan, int wanted, List<Row> into, Call call)
    {
        while (!scan.TryDeliver(ref wanted, into))
        {
            await scan.FetchAsync(table, wanted, query => RunAsync(query, call)).ConfigureAwait(false);
        }

        if (wanted > 0)
        {
            _scans!.Remove(table);
        }
    }

    private async ValueTask FindInStateAsync(Probes probes, Call call)
    {
        List<int> unknown = new(probes.Count);
        for (int i = 0; i < probes.Count; i++)
        {
            var rows = _ahead?.Within(probes.TableOf(i), KeyRange.StartingWith(probes.KeyOf(i)));
            if (rows is null && RowQueries.IsShort(probes.KeyOf(i)))
            {
                unknown.Add(i);
                continue;
            }

            if (rows is null)
            {
                rows = [];
                var range = KeyRange.StartingWith(probes.KeyOf(i));
                await ScanAsync(probes.TableOf(i), range, new ScanWindow(1), rows, call).ConfigureAwait(false);
            }

            probes[i] = rows.FirstOrDefault();
        }

        if (unknown.Count >= ManyProbes)
        {
            unknown = await FindInSmallTablesAsync(probes, unknown, call).ConfigureAwait(false);
        }

        foreach (int[] batch in unknown.Chunk(ProbesPerStatement))
        {
            await RunAsync(Query, call).ConfigureAwait(false);

            Statement Query()
            {
                foreach (int i in batch)
                {
                    probes[i] = default;
                }

                return RowQueries.StartingWith(probes, batch, limit: 1, (i, row) => probes[batch[i]] = row);
            }
        }
    }

    /// <summary>Fetches a table whole if it has fewer rows than probes, as in a first load. Returns the other probes.</summary>
    private async ValueTask<List<int>> FindInSmallTablesAsync(Probes probes, List<int> unknown, Call call)
    {
        List<int> others = [];
        foreach (var table in unknown.GroupBy(probes.TableOf))
        {
            int count = table.Count();
            bool isSmall = false;
            if (count >= ManyProbes)
            {
                Statement Measure() => RowQueries.IsSmaller(table.Key, count, count * SmallBytesPerProbe, it => isSmall = it);
                await RunAsync(Measure, call).ConfigureAwait(false);
            }

            if (!isSmall)
            {
                others.AddRange(table);
                continue;
            }

            var copy = new TreeWriter(Tree.Empty, new NodeLedger(0, null));
            Statement Scan() => RowQueries.Scan(table.Key, KeyRange.All, ScanWindow.All, row => copy.Put(row.Key, row.Value));
            await RunAsync(Scan, call).ConfigureAwait(false);
            foreach (int i in table)
            {
                probes[i] = copy.Reader.Find(probes.KeyOf(i));
            }
        }

        return others;
    }

    private ValueTask RunAsync(Func<Statement> query, Call call) => _isPinned
        ? (_pinned ??= new ReadState(context, isLasting)).RunAsync(query, _epoch, call)
        : throw StoreErrors.Closed();
}
