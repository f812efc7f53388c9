using Glo.Binary;
using Glo.Storage;
using Glo.Tables;
using Glo.Threading;
using Glo.Trees;
using Npgsql;

namespace Glo.Postgres;

/// <summary>Reads glo_rows. A state is a repeatable-read transaction, which begins with the first read of it.</summary>
internal sealed class PostgresReader(Pool pool, Knowledge knowledge, SingleRows? singleRows) : ITableReader
{
    private const int ProbesPerStatement = 16 * 1024;

    /// <summary>From this many probes of one table on, it is worth a round trip to learn whether that is small.</summary>
    private const int ManyProbes = 2048;

    /// <summary>A table of blobs or long records is not small, however few rows it has.</summary>
    private const long SmallBytesPerProbe = 256;

    private NpgsqlConnection? _connection;
    private ReadAhead? _ahead;
    private long? _epoch;
    private long _state;
    private bool _isPinned, _isLastRead, _isLost;

    /// <summary>Reads the state of a transaction that has begun, and takes that over.</summary>
    public PostgresReader(Pool pool, Knowledge knowledge, NpgsqlConnection snapshot)
        : this(pool, knowledge, singleRows: null) => (_connection, _isPinned) = (snapshot, true);

    public long Commit => _state != 0 ? _state : _state = knowledge.NextState();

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
        (_isPinned, _isLastRead, _isLost, _ahead, _state) = (false, false, false, null, 0);
        if (Interlocked.Exchange(ref _connection, null) is { } connection)
        {
            Pool.Abandon(connection);
        }
    }

    public void Dispose() => Release();

    public async ValueTask ReadAheadAsync(Probes prefixes, Call call)
    {
        var ahead = _ahead ?? new ReadAhead();
        foreach (int[] batch in Enumerable.Range(0, prefixes.Count).Where(i => RowQueries.IsShort(prefixes.KeyOf(i)))
            .Chunk(ProbesPerStatement))
        {
            var found = new List<Row>?[batch.Length];
            await RunAsync(() =>
                RowQueries.StartingWith(prefixes, batch, ReadAhead.MostRows + 1, (i, row) => (found[i] ??= []).Add(row)), call)
                .ConfigureAwait(false);
            for (int i = 0; i < batch.Length; i++)
            {
                ahead.Add(prefixes.TableOf(batch[i]), prefixes.KeyOf(batch[i]), found[i] ?? []);
            }
        }

        _ahead = ahead;
    }

    public async ValueTask FindAsync(Probes probes, Call call)
    {
        if (_isLastRead && _isPinned && _connection is null && !_isLost && _epoch == knowledge.Epoch && singleRows is not null)
        {
            // A record starts with the number of its schema, and one of a known schema is a good answer in any epoch.
            _isLastRead = false;
            var row = await singleRows.TryFindAsync(probes.TableOf(0), probes.KeyOf(0).ToArray(), call).ConfigureAwait(false);
            if (row.Exists && (long)new ByteReader(row.Value).ReadUnsigned() < _epoch)
            {
                probes[0] = row;
                return;
            }
        }

        await FindInStateAsync(probes, call).ConfigureAwait(false);
    }

    public async ValueTask ScanAsync(TableId table, KeyRange range, ScanWindow window, List<Row> into, Call call)
    {
        if (_ahead?.Within(table, range) is { } known)
        {
            var ordered = window.Descending ? Enumerable.Reverse(known) : known;
            into.AddRange(ordered.Skip(int.CreateSaturating(window.Skip)).Take(window.Limit));
        }
        else if (!range.IsEmpty)
        {
            int first = into.Count;
            await RunAsync(() =>
            {
                into.Truncate(first);
                return RowQueries.Scan(table, range, window, into.Add);
            }, call).ConfigureAwait(false);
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

    private async ValueTask FindInStateAsync(Probes probes, Call call)
    {
        List<int> unknown = new(probes.Count);
        for (int i = 0; i < probes.Count; i++)
        {
            probes[i] = default;
            var rows = _ahead?.Within(probes.TableOf(i), KeyRange.StartingWith(probes.KeyOf(i)));
            if (rows is null && RowQueries.IsShort(probes.KeyOf(i)))
            {
                unknown.Add(i);
                continue;
            }

            if (rows is null)
            {
                await ScanAsync(probes.TableOf(i), KeyRange.StartingWith(probes.KeyOf(i)), new ScanWindow(1), rows = [], call)
                    .ConfigureAwait(false);
            }

            probes[i] = rows.FirstOrDefault();
        }

        if (unknown.Count >= ManyProbes)
        {
            unknown = await FindInSmallTablesAsync(probes, unknown, call).ConfigureAwait(false);
        }

        foreach (int[] batch in unknown.Chunk(ProbesPerStatement))
        {
            await RunAsync(() => RowQueries.StartingWith(probes, batch, limit: 1, (i, row) => probes[batch[i]] = row), call)
                .ConfigureAwait(false);
        }
    }

    /// <summary>Fetches a table whole if it has fewer rows than probes, as in a first load. Returns the other probes.</summary>
    private async ValueTask<List<int>> FindInSmallTablesAsync(Probes probes, List<int> unknown, Call call)
    {
        List<int> others = [];
        foreach (var table in unknown.GroupBy(probes.TableOf))
        {
            (int count, bool isSmall) = (table.Count(), false);
            if (count >= ManyProbes)
            {
                await RunAsync(() => RowQueries.IsSmaller(table.Key, count, count * SmallBytesPerProbe, it => isSmall = it), call)
                    .ConfigureAwait(false);
            }

            if (!isSmall)
            {
                others.AddRange(table);
                continue;
            }

            var copy = new TreeWriter(Tree.Empty, new NodeLedger(0, null));
            await RunAsync(
                () => RowQueries.Scan(table.Key, KeyRange.All, ScanWindow.All, row => copy.Put(row.Key, row.Value)), call)
                .ConfigureAwait(false);
            foreach (int i in table)
            {
                probes[i] = copy.Reader.Find(probes.KeyOf(i));
            }
        }

        return others;
    }

    private async ValueTask RunAsync(Func<Statement> query, Call call)
    {
        call.Token.ThrowIfCancellationRequested();
        if (!_isPinned || _isLost)
        {
            throw _isLost
                ? new ConnectionException(
                    "The state that was being read has gone with its connection. Read again from the start.")
                : StoreErrors.Closed();
        }

        if (_connection is null)
        {
            await StartAsync(query, mayRetry: true, call).ConfigureAwait(false);
            return;
        }

        _isLost = true;
        await pool.RunAsync(_connection, call, query(), Surroundings(_ => { })).ConfigureAwait(false);
        _isLost = false;
    }

    private async ValueTask StartAsync(Func<Statement> query, bool mayRetry, Call call)
    {
        long epoch = 0;
        var connection = await pool.OpenAsync(call, forReader: true).ConfigureAwait(false);
        try
        {
            await pool.RunAsync(connection, call, Statement.BeginSnapshot(), query(), Surroundings(seen => epoch = seen))
                .ConfigureAwait(false);
            (_connection, connection) = (epoch == (_epoch ?? epoch) ? connection : throw TableStores.SchemaMoved(), null);
        }
        catch (ConnectionException) when (mayRetry)
        {
            // A pooled connection does not show that its server has gone until it is used.
            await StartAsync(query, mayRetry: false, call).ConfigureAwait(false);
        }
        finally
        {
            connection?.Dispose();
        }
    }

    private Statement Surroundings(Action<long> takeEpoch) => new($"select {Knowledge.Columns}")
    {
        OnRow = row =>
        {
            takeEpoch(row.GetInt64(0));
            knowledge.NoteEpoch(row.GetInt64(0));
            knowledge.NoteExclusives(row.GetInt64(1));
        },
    };
}
