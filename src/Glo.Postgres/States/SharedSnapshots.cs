using System.Diagnostics;

namespace Glo.Postgres;

/// <summary>A state that any connection can read, for as long as it is not disposed.</summary>
/// <param name="Name">The id under which PostgreSQL has exported it. After a restart, the id may name another snapshot.</param>
/// <param name="Text">Which transactions it sees.</param>
/// <param name="Hold">Keeps its exporting transaction open.</param>
internal sealed record SharedSnapshot(string Name, string Text, IDisposable Hold) : IDisposable
{
    /// <summary>Whether an import has failed because the exporting transaction has ended. The code differs by version.</summary>
    public static bool IsGone(Exception failure) => failure.InnerException is PostgresException
    {
        SqlState: PostgresErrorCodes.InvalidParameterValue or PostgresErrorCodes.ObjectNotInPrerequisiteState
            or PostgresErrorCodes.UndefinedObject,
    };

    /// <summary>SET TRANSACTION takes no parameters, so the name is quoted.</summary>
    public Statement Import() => new($"set transaction snapshot '{Name.Replace("'", "''", StringComparison.Ordinal)}'");

    public void Dispose() => Hold.Dispose();
}

/// <summary>
/// Holds any number of states on a few connections. A keeper is a read-committed transaction that exports one snapshot after
/// another. PostgreSQL frees those only with the transaction, so a new keeper takes over now and then, and the old one drains.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "The semaphore never makes a wait handle.")]
internal sealed class SharedSnapshots(Pool pool, StateSlots slots)
{
    private readonly SemaphoreSlim _exporting = new(1);
    private readonly Lock _gate = new();

    /// <summary>Oldest first. All but one have a slot.</summary>
    private readonly List<Keeper> _keepers = [];
    private Export? _latest;
    private long _exportsStarted;

    /// <summary>The latest state. Callers that arrive during an export share the next one.</summary>
    public async ValueTask<SharedSnapshot> TakeAsync(Call call)
    {
        long startedBefore = Interlocked.Read(ref _exportsStarted);
        await call.Enter(_exporting).ConfigureAwait(false);
        try
        {
            if (_latest?.Number > startedBefore && TryShare(_latest) is { } shared)
            {
                return shared;
            }

            _latest = new Export(Interlocked.Increment(ref _exportsStarted));
            return await ExportAsync(_latest, mayRetry: true, call).ConfigureAwait(false);
        }
        catch (ConnectionException failure)
        {
            _latest!.Failure ??= failure;
            throw;
        }
        finally
        {
            _exporting.Release();
        }
    }

    /// <summary>Null if the export was cancelled, or its keeper has ended since.</summary>
    private SharedSnapshot? TryShare(Export export)
    {
        if (export.Failure is { } failure)
        {
            // The callers in line share the failure. Otherwise each would wait out the timeout in turn.
            throw new ConnectionException(failure.Message, failure.InnerException);
        }

        lock (_gate)
        {
            if (export.Keeper is not { } keeper || !_keepers.Contains(keeper))
            {
                return null;
            }

            keeper.Holders++;
            return new SharedSnapshot(export.Name, export.Text, new Cleanup(() => Release(keeper)));
        }
    }

    private async ValueTask<SharedSnapshot> ExportAsync(Export export, bool mayRetry, Call call)
    {
        var keeper = await HoldKeeperAsync(call).ConfigureAwait(false);
        try
        {
            var exporting = new Statement("select pg_export_snapshot(), pg_current_snapshot()::text")
            {
                OnRow = row => (export.Name, export.Text) = (row.GetString(0), row.GetString(1)),
            };

            // Cancelling would abort the keeper's transaction, and so end every state that it holds.
            Statement[] statements = keeper.HasBegun ? [exporting] : [Statement.Begin(), exporting];
            await pool.RunAsync(keeper.Connection, call.Uncancellable, statements).ConfigureAwait(false);
            keeper.HasBegun = true;
            export.Keeper = keeper;
            return new SharedSnapshot(export.Name, export.Text, new Cleanup(() => Release(keeper)));
        }
        catch (GloException) when (mayRetry)
        {
            // A connection does not show that its server has gone until it is used.
            Drop(keeper);
            return await ExportAsync(export, mayRetry: false, call).ConfigureAwait(false);
        }
        catch
        {
            Drop(keeper);
            throw;
        }
    }

    private async ValueTask<Keeper> HoldKeeperAsync(Call call)
    {
        Keeper? newest;
        bool isDue;
        lock (_gate)
        {
            // Each further keeper serves four times as long, so states that stay open for days take only a few.
            newest = _keepers.LastOrDefault();
            isDue = newest?.Age.TotalSeconds > Math.Pow(4, _keepers.Count - 1);
            newest?.Holders += 1;
        }

        if (newest is null)
        {
            return Add(await pool.KeepAsync(call).ConfigureAwait(false));
        }

        if (!isDue || await TryAddAsync(call).ConfigureAwait(false) is not { } successor)
        {
            return newest;
        }

        Release(newest);
        return successor;
    }

    private async ValueTask<Keeper?> TryAddAsync(Call call)
    {
        bool hasSlot = false;
        try
        {
            hasSlot = await slots.TryEnterAsync(call, isUrgent: true).ConfigureAwait(false);
            return hasSlot ? Add(await pool.KeepAsync(call).ConfigureAwait(false)) : null;
        }
        catch (Exception exception) when (exception is GloException or OperationCanceledException)
        {
            if (hasSlot)
            {
                slots.Leave();
            }

            return null;
        }
    }

    private Keeper Add(Connection connection)
    {
        lock (_gate)
        {
            _keepers.Add(new Keeper(connection));
            return _keepers[^1];
        }
    }

    private void Release(Keeper keeper)
    {
        lock (_gate)
        {
            keeper.Holders--;
            if (keeper.Holders == 0)
            {
                Drop(keeper);
            }
        }
    }

    private void Drop(Keeper keeper)
    {
        lock (_gate)
        {
            if (!_keepers.Remove(keeper))
            {
                return;
            }

            keeper.Connection.Dispose();
            if (_keepers.Count > 0)
            {
                slots.Leave();
            }
        }
    }

    private sealed class Keeper(Connection connection)
    {
        private readonly long _start = Stopwatch.GetTimestamp();

        public Connection Connection => connection;

        public TimeSpan Age => Stopwatch.GetElapsedTime(_start);

        public int Holders { get; set; } = 1;

        public bool HasBegun { get; set; }
    }

    private sealed record Export(long Number)
    {
        public string Name { get; set; } = "";

        public string Text { get; set; } = "";

        public Keeper? Keeper { get; set; }

        public ConnectionException? Failure { get; set; }
    }
}
