using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>Keeps other writers out. Commits go on the connection that holds the lock, so none can outlive the lock.</summary>
internal sealed class ExclusiveAccess(Connection kept, CommitWriter writer) : IExclusiveAccess, IAsyncDisposable
{
    private Connection? _connection = kept;

    public static async ValueTask<IExclusiveAccess> TakeAsync(Pool pool, Lease lease, CommitWriter writer, Call call)
    {
        lease.EnsureMayWrite();
        var connection = await pool.KeepAsync(call).ConfigureAwait(false);
        var exclusive = new ExclusiveAccess(connection, writer);
        try
        {
            // Polling would starve behind a stream of commits, so this waits in PostgreSQL's queue, two seconds at a time.
            while (!await TryExcludeAsync(pool, connection, lease.Id, call).ConfigureAwait(false))
            {
                call.Token.ThrowIfCancellationRequested();
            }

            return exclusive;
        }
        catch
        {
            await exclusive.ReleaseAsync(call.Uncancellable).ConfigureAwait(false);
            throw;
        }
    }

    public ValueTask<long> CommitAsync(ChangeSet changes, Call call) => _connection is { IsOpen: true } connection
        ? writer.CommitAsync(connection, changes, call)
        : throw new ConnectionException("The connection to PostgreSQL was lost during the change of schema. Start it again.");

    public void Dispose() => Call.Finish(ReleaseAsync(Call.Blocking));

    public ValueTask DisposeAsync() => ReleaseAsync(Call.Async(CancellationToken.None));

    private static async ValueTask<bool> TryExcludeAsync(Pool pool, Connection connection, long lease, Call call)
    {
        await pool.RunAsync(
            connection, call, Statement.SkipFlush(),
            new Statement("update glo_leases set excluder = pg_backend_pid() where id = $1", lease)).ConfigureAwait(false);
        try
        {
            await pool.RunAsync(
                connection, call, new Statement("select set_config('lock_timeout', '2000', true)"),
                new Statement("select pg_advisory_lock(glo_space(), -1)")).ConfigureAwait(false);
            return true;
        }
        catch (GloException refusal)
            when (refusal.InnerException is PostgresException { SqlState: PostgresErrorCodes.LockNotAvailable })
        {
            return false;
        }
    }

    private async ValueTask ReleaseAsync(Call call)
    {
        using var connection = Interlocked.Exchange(ref _connection, null);
        if (connection is not { IsOpen: true })
        {
            return;
        }

        try
        {
            connection.Abandon();
            await connection.RunAsync(call, new Statement("select pg_advisory_unlock_all()")).ConfigureAwait(false);
        }
        catch (Exception exception) when (Failures.IsFailure(exception, connection))
        {
            // The lock goes with the connection.
            connection.MustClose = true;
        }
    }
}
