using Glo.Tables;
using Glo.Threading;
using Npgsql;

namespace Glo.Postgres;

/// <summary>
/// A process's connections to the primary, and what their failures mean to Glo. Readers have their own, because a reader keeps
/// one while its session needs another to lock: in one pool, enough sessions would each wait for the others'.
/// </summary>
internal sealed class Pool : IDisposable
{
    public const string LeaseLost = "GL001";
    public const string SchemaMoved = "GL002";

    private readonly Hosts _hosts;
    private readonly string _names;
    private readonly string _silenceMs;
    private int _clearings;

    public Pool(NpgsqlConnectionStringBuilder settings, List<HostAddress> hosts, GloOptions options)
    {
        (_names, Schema) = (settings.Host!, settings.SearchPath?.Split(',')[0].Trim());
        Watchdog = new Watchdog(options.ConnectionTimeout);
        var builder = new HostBuilder(settings, options.ConnectionTimeout, Watchdog);
        (_hosts, _silenceMs) = (new Hosts([.. hosts.Select(builder.Build)]), builder.SilenceMs);
    }

    /// <summary>The schema that the connection string asks for, if any.</summary>
    public string? Schema { get; }

    public Watchdog Watchdog { get; }

    /// <summary>Grows whenever all connections are given up. One that was opened before should not be used again.</summary>
    public int Clearings => Volatile.Read(ref _clearings);

    public static bool IsFailure(Exception exception) =>
        exception is NpgsqlException or TimeoutException or IOException or System.Net.Sockets.SocketException
            or ObjectDisposedException;

    /// <summary>
    /// Whether PostgreSQL has ended the batch with an error. After a pooler's error, of class 08, it may still be running.
    /// </summary>
    public static bool IsRefusal(Exception exception) =>
        exception is PostgresException { InvariantSeverity: "ERROR", SqlState: not ['0', '8', ..] };

    /// <summary>For a transaction that holds up others between two round trips: it ends if this process goes silent.</summary>
    public Statement LimitSilence() => new("select set_config('idle_in_transaction_session_timeout', $1, true)", _silenceMs);

    /// <exception cref="GloException">There is no connection to be had.</exception>
    public async ValueTask<NpgsqlConnection> OpenAsync(Call call, bool forReader = false)
    {
        try
        {
            var host = await _hosts.PrimaryAsync(call).ConfigureAwait(false);
            var source = forReader ? host.ForReaders : host.General;
            return call.IsAsync ? await source.OpenConnectionAsync(call.Token).ConfigureAwait(false) : source.OpenConnection();
        }
        catch (Exception exception) when (IsFailure(exception))
        {
            throw Translate(exception);
        }
    }

    /// <summary>Open one before taking a lock that the heartbeat needs, because a full pool keeps its caller waiting.</summary>
    public NpgsqlConnection Open() => Call.Result(OpenAsync(Call.Blocking));

    public void Run(NpgsqlConnection connection, params IReadOnlyList<Statement> statements) =>
        Call.Finish(RunAsync(connection, Call.Blocking, statements));

    /// <summary>Runs statements on any connection.</summary>
    public async ValueTask RunAsync(Call call, params IReadOnlyList<Statement> statements)
    {
        using var connection = await OpenAsync(call).ConfigureAwait(false);
        await RunAsync(connection, call, statements).ConfigureAwait(false);
    }

    public async ValueTask RunAsync(NpgsqlConnection connection, Call call, params IReadOnlyList<Statement> statements)
    {
        try
        {
            await connection.RunAsync(call, statements).ConfigureAwait(false);
        }
        catch (Exception exception) when (IsFailure(exception) || connection.State == System.Data.ConnectionState.Closed)
        {
            throw Translate(exception);
        }
    }

    /// <summary>Ends a transaction that only read, and gives its connection back, without waiting for either.</summary>
    public static void Abandon(NpgsqlConnection connection)
    {
        _ = EndAsync();

        async Task EndAsync()
        {
            using (connection)
            {
                await connection.RunAsync(Call.Async(default), new Statement("rollback")).AsTask()
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    public GloException Translate(Exception exception)
    {
        switch (exception)
        {
            case ObjectDisposedException:
                return Storage.StoreErrors.Closed();
            case PostgresException { SqlState: LeaseLost }:
                return Lease.Lost(exception);
            case PostgresException { SqlState: SchemaMoved }:
                return TableStores.SchemaMoved();
            case PostgresException { SqlState: PostgresErrorCodes.LockNotAvailable }:
                return TableStores.SchemaIsChanging();
            case PostgresException { SqlState: ['2', '8', ..] or PostgresErrorCodes.InsufficientPrivilege } denied:
                return new AccessDeniedException(
                    $"PostgreSQL at {_names} said: {denied.MessageText}. Check the user, its password and its privileges.",
                    denied);
            case PostgresException { IsTransient: false } refusal:
                return new GloException($"PostgreSQL at {_names} said: {refusal.MessageText}. Nothing was changed.", refusal);
            default:
                // The pool's other connections went the same way, and would each fail one call.
                Interlocked.Increment(ref _clearings);
                _hosts.Doubt();
                return new ConnectionException(
                    $"PostgreSQL at {_names} cannot be reached: {Hosts.ReasonOf(exception)}. "
                    + "Check that it is running and takes more connections, and try again.", exception);
        }
    }

    public void Dispose() => _hosts.Dispose();
}
