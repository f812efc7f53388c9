using Glo.Common;
using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>What the readers of a process share.</summary>
internal sealed class Reading
{
    public Reading(Pool pool, CachedState cachedState)
    {
        (Pool, CachedState, Slots) = (pool, cachedState, new StateSlots(pool));
        Snapshots = new SharedSnapshots(pool, Slots);
    }

    public Pool Pool { get; }

    public CachedState CachedState { get; }

    public StateSlots Slots { get; }

    public SharedSnapshots Snapshots { get; }

    public RecentRows Recent { get; } = new();
}

/// <summary>
/// One state of the tables, which is picked by its first query. For the length of a call it is a transaction on a connection of
/// its own, if there is a slot for that. Otherwise it is a shared snapshot, and has a connection only during each query.
/// </summary>
internal sealed class ReadState(Reading reading, bool isLasting) : IDisposable
{
    private Connection? _connection;
    private SharedSnapshot? _shared;
    private bool _hasSlot, _isLost;

    /// <summary>Takes over a transaction that has begun.</summary>
    public ReadState(Reading reading, Connection snapshot)
        : this(reading, isLasting: false) => _connection = snapshot;

    private Pool Pool => reading.Pool;

    /// <exception cref="SchemaMismatchException">The state is not of the expected epoch.</exception>
    public async ValueTask RunAsync(Func<Statement> query, long? expectedEpoch, Call call)
    {
        call.Token.ThrowIfCancellationRequested();
        if (_connection is not null)
        {
            await ContinueAsync(_connection, query(), call).ConfigureAwait(false);
            return;
        }

        _hasSlot = _hasSlot || (!isLasting && _shared is null && await reading.Slots.TryEnterAsync(call).ConfigureAwait(false));
        if (!_hasSlot)
        {
            _shared ??= await reading.Snapshots.TakeAsync(call).ConfigureAwait(false);
        }

        // A connection does not show that its server has gone until it is used.
        if (!await TryBeginAsync(query(), expectedEpoch, mayFail: false, call).ConfigureAwait(false))
        {
            await TryBeginAsync(query(), expectedEpoch, mayFail: true, call).ConfigureAwait(false);
        }
    }

    public void Dispose()
    {
        Interlocked.Exchange(ref _connection, null)?.Dispose();
        Interlocked.Exchange(ref _shared, null)?.Dispose();
        if (Interlocked.Exchange(ref _hasSlot, false))
        {
            reading.Slots.Leave();
        }
    }

    private static ConnectionException Lost(Exception? cause = null) =>
        new("The state that was being read has gone with its connection. Read again from the start.", cause);

    private async ValueTask ContinueAsync(Connection connection, Statement query, Call call)
    {
        if (_isLost)
        {
            throw Lost();
        }

        _isLost = true;
        await Pool.RunAsync(connection, call, query, reading.CachedState.Look(_ => { })).ConfigureAwait(false);
        _isLost = false;
    }

    private async ValueTask<bool> TryBeginAsync(Statement query, long? expectedEpoch, bool mayFail, Call call)
    {
        var connection = _hasSlot
            ? await Pool.KeepAsync(call, isUrgent: false).ConfigureAwait(false)
            : await Pool.OpenAsync(call).ConfigureAwait(false);
        try
        {
            long epoch = await BeginAsync(connection, query, call).ConfigureAwait(false);
            await reading.CachedState.CatchUpAsync(connection, epoch, call).ConfigureAwait(false);
            _connection = epoch != (expectedEpoch ?? epoch) ? throw TableStores.SchemaMoved() : _hasSlot ? connection : null;
            return true;
        }
        catch (ConnectionException) when (!mayFail && !connection.IsOpen)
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
        var look = reading.CachedState.Look(seen => epoch = seen);
        if (_shared is null)
        {
            await Pool.RunAsync(connection, call, Statement.BeginSnapshot(), query, look).ConfigureAwait(false);
            return epoch;
        }

        string? imported = null;
        var check = new Statement("select pg_current_snapshot()::text") { OnRow = row => imported = row.GetString(0) };
        try
        {
            Statement[] statements = [Statement.BeginSnapshot(), _shared.Import(), check, query, look, Statement.Commit()];
            await Pool.RunAsync(connection, call, statements).ConfigureAwait(false);
        }
        catch (GloException failure) when (SharedSnapshot.IsGone(failure))
        {
            throw Lost(failure.InnerException);
        }

        return imported == _shared.Text ? epoch : throw Lost();
    }
}
