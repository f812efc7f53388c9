using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>What the readers of a process share.</summary>
internal sealed class ReadContext
{
    public ReadContext(Pool pool, CachedState cachedState)
    {
        (Pool, CachedState) = (pool, cachedState);
        Slots = new StateSlots(pool);
        Snapshots = new SharedSnapshots(pool, Slots);
    }

    public Pool Pool { get; }

    public CachedState CachedState { get; }

    public StateSlots Slots { get; }

    public SharedSnapshots Snapshots { get; }

    public RecentRows Recent { get; } = new();
}

/// <summary>
/// One state of the tables, fixed by its first query. A state that lasts for one call is a transaction on a connection of its
/// own, if a slot is free. Any other state is a shared snapshot, and has a connection only during each query.
/// </summary>
internal sealed class ReadState(ReadContext context, bool isLasting) : IDisposable
{
    private Connection? _connection;
    private SharedSnapshot? _shared;
    private bool _hasSlot, _isLost;

    /// <summary>Takes over a transaction that has begun.</summary>
    public ReadState(ReadContext context, Connection snapshot)
        : this(context, isLasting: false) => _connection = snapshot;

    private Pool Pool => context.Pool;

    /// <summary>Runs a query, twice if a connection is lost. So building it must discard any rows of an earlier run.</summary>
    /// <exception cref="SchemaMismatchException">The state is not of the expected epoch.</exception>
    public async ValueTask RunAsync(Func<Statement> query, long? expectedEpoch, Call call)
    {
        call.Token.ThrowIfCancellationRequested();
        if (_isLost)
        {
            throw Lost();
        }

        if (_connection is not null)
        {
            // Any failure, even a cancellation, aborts the transaction.
            _isLost = true;
            await Pool.RunAsync(_connection, call, query(), context.CachedState.ReadEpoch(_ => { })).ConfigureAwait(false);
            _isLost = false;
            return;
        }

        if (!_hasSlot && !isLasting && _shared is null)
        {
            _hasSlot = await context.Slots.TryEnterAsync(call).ConfigureAwait(false);
        }

        if (!_hasSlot)
        {
            _shared ??= await context.Snapshots.TakeAsync(call).ConfigureAwait(false);
        }

        // A connection does not show that its server has gone until it is used.
        if (!await TryBeginAsync(query(), expectedEpoch, mayRetry: true, call).ConfigureAwait(false))
        {
            await TryBeginAsync(query(), expectedEpoch, mayRetry: false, call).ConfigureAwait(false);
        }
    }

    public void Dispose()
    {
        Interlocked.Exchange(ref _connection, null)?.Dispose();
        Interlocked.Exchange(ref _shared, null)?.Dispose();
        if (Interlocked.Exchange(ref _hasSlot, false))
        {
            context.Slots.Leave();
        }
    }

    private static ConnectionException Lost(Exception? cause = null) =>
        new("The state that was being read has gone with its connection. Read again from the start.", cause);

    private async ValueTask<bool> TryBeginAsync(Statement query, long? expectedEpoch, bool mayRetry, Call call)
    {
        var connection = _hasSlot
            ? await Pool.KeepAsync(call, isUrgent: false).ConfigureAwait(false)
            : await Pool.OpenAsync(call).ConfigureAwait(false);
        try
        {
            long epoch = await BeginAsync(connection, query, call).ConfigureAwait(false);
            await context.CachedState.CatchUpAsync(connection, epoch, call).ConfigureAwait(false);
            if (expectedEpoch is not null && epoch != expectedEpoch)
            {
                throw TableStores.SchemaMoved();
            }

            _connection = _hasSlot ? connection : null;
            return true;
        }
        catch (ConnectionException) when (mayRetry && !connection.IsOpen)
        {
            return false;
        }
        finally
        {
            if (_connection is null)
            {
                connection.Dispose();
            }
        }
    }

    /// <summary>Returns the state's epoch.</summary>
    private async ValueTask<long> BeginAsync(Connection connection, Statement query, Call call)
    {
        long epoch = 0;
        var readEpoch = context.CachedState.ReadEpoch(seen => epoch = seen);
        if (_shared is null)
        {
            await Pool.RunAsync(connection, call, Statement.BeginSnapshot(), query, readEpoch).ConfigureAwait(false);
            return epoch;
        }

        string? imported = null;
        var check = new Statement("select pg_current_snapshot()::text") { OnRow = row => imported = row.GetString(0) };
        try
        {
            Statement[] statements = [Statement.BeginSnapshot(), _shared.Import(), check, query, readEpoch, Statement.Commit()];
            await Pool.RunAsync(connection, call, statements).ConfigureAwait(false);
        }
        catch (GloException failure) when (SharedSnapshot.IsGone(failure))
        {
            throw Lost(failure.InnerException);
        }

        return imported == _shared.Text ? epoch : throw Lost();
    }
}
