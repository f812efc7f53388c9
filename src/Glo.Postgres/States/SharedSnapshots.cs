using System.Diagnostics;
using Glo.Common;
using Npgsql;

namespace Glo.Postgres;

/// <summary>A state that any connection can read, for as long as it is not disposed.</summary>
/// <param name="Name">What PostgreSQL has exported it as. After a restart, that may name another.</param>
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

    /// <summary>The statement takes no parameter.</summary>
    public Statement Import() => new($"set transaction snapshot '{Name.Replace("'", "''", StringComparison.Ordinal)}'");

    public void Dispose() => Hold.Dispose();
}

/// <summary>
/// Holds any number of states on a few connections. A keeper is a read-committed transaction that exports one snapshot after
/// another. PostgreSQL frees them only when that ends, so new states go to a new keeper now and then, and the old one drains.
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

    /// <summary>The latest state. Those who ask while an export is under way share the next.</summary>
    public async ValueTask<SharedSnapshot> TakeAsync(Call call)
    {
        long tooEarly = Interlocked.Read(ref _exportsStarted);
        await call.Enter(_exporting).ConfigureAwait(false);
        try
        {
            return (_latest?.Number > tooEarly ? TryShare(_latest) : null) ?? await ExportAsync(call).ConfigureAwait(false);
        }
        finally
        {
            _exporting.Release();
        }
    }

    private SharedSnapshot? TryShare(Export export) => export switch
    {
        { Failure: { } failure } => throw new ConnectionException(failure.Message, failure.InnerException),
        { Keeper: { } keeper } when TryHold(keeper) => new(export.Name, export.Text, new Cleanup(() => Release(keeper))),
        _ => null,
    };

    private async ValueTask<SharedSnapshot> ExportAsync(Call call)
    {
        var export = _latest = new Export(Interlocked.Increment(ref _exportsStarted));
        try
        {
            // A connection does not show that its server has gone until it is used.
            return await TryExportAsync(export, mayFail: false, call).ConfigureAwait(false)
                ?? (await TryExportAsync(export, mayFail: true, call).ConfigureAwait(false))!;
        }
        catch (ConnectionException failure)
        {
            // The others would each wait as long, one after another.
            export.Failure = failure;
            throw;
        }
    }

    private async ValueTask<SharedSnapshot?> TryExportAsync(Export export, bool mayFail, Call call)
    {
        var keeper = await HoldKeeperAsync(call).ConfigureAwait(false);
        try
        {
            var exporting = new Statement("select pg_export_snapshot(), pg_current_snapshot()::text")
            {
                OnRow = row => (export.Name, export.Text) = (row.GetString(0), row.GetString(1)),
            };

            // Cancelling would end the states of all.
            Statement[] statements = keeper.HasBegun ? [exporting] : [Statement.Begin(), exporting];
            await pool.RunAsync(keeper.Connection, call.Uncancellable, statements).ConfigureAwait(false);
            (keeper.HasBegun, export.Keeper) = (true, keeper);
            return new SharedSnapshot(export.Name, export.Text, new Cleanup(() => Release(keeper)));
        }
        catch (Exception exception)
        {
            Drop(keeper);
            if (mayFail || exception is not GloException)
            {
                throw;
            }

            return null;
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

    private bool TryHold(Keeper keeper)
    {
        lock (_gate)
        {
            bool isAlive = _keepers.Contains(keeper);
            keeper.Holders += isAlive ? 1 : 0;
            return isAlive;
        }
    }

    private void Release(Keeper keeper)
    {
        lock (_gate)
        {
            if (--keeper.Holders == 0)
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

    private sealed class Export(long number)
    {
        public long Number => number;

        public string Name { get; set; } = "";

        public string Text { get; set; } = "";

        public Keeper? Keeper { get; set; }

        public ConnectionException? Failure { get; set; }
    }
}
