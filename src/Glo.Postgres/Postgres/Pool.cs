using System.Globalization;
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

    // Every statement has one good plan, through an index, whatever the statistics say of tables that fill and empty all the
    // time. A commit is never less durable than the server's disk allows.
    private const string Setup = """
        select pg_is_in_recovery(), set_config('enable_seqscan', 'off', false), set_config('enable_bitmapscan', 'off', false),
            set_config('enable_sort', 'off', false), set_config('jit', 'off', false),
            set_config('max_parallel_workers_per_gather', '0', false), set_config('plan_cache_mode', 'force_generic_plan', false),
            set_config('default_transaction_isolation', 'read committed', false), set_config('tcp_user_timeout', $1, false),
            set_config('tcp_keepalives_idle', '10', false), set_config('tcp_keepalives_interval', '5', false),
            set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), false)
        """;

    private const int UsualSize = 60, LeastSize = 12;

    private readonly Hosts _hosts;
    private readonly string _names;
    private readonly string _silenceMs;
    private int _clearings;

    public Pool(NpgsqlConnectionStringBuilder settings, GloOptions options)
    {
        (_names, Schema) = (settings.Host!, settings.SearchPath?.Split(',')[0].Trim());
        Watchdog = new Watchdog(options.ConnectionTimeout);
        _silenceMs = ((int)options.ConnectionTimeout.TotalMilliseconds).ToString(CultureInfo.InvariantCulture);

        // A timeout would cancel a commit that waits for its standby, which PostgreSQL then reports as a success.
        (settings.CommandTimeout, settings.Multiplexing, settings.Enlist, settings.NoResetOnClose) = (0, false, false, true);
        (settings.MaxAutoPrepare, settings.AutoPrepareMinUsages, settings.TcpKeepAlive) = (128, 1, true);
        (settings.TcpKeepAliveTime, settings.TcpKeepAliveInterval) = ((int)Math.Min(options.ConnectionTimeout.TotalSeconds, 3600), 1);
        (settings.WriteBufferSize, settings.ReadBufferSize) = (64 * 1024, 64 * 1024);
        (settings.CancellationTimeout, settings.TargetSessionAttributes) = (-1, null);
        settings.ApplicationName ??= "Glo";
        int size = settings.ShouldSerialize("Maximum Pool Size") ? Math.Max(settings.MaxPoolSize, LeastSize) : UsualSize;
        _hosts = new Hosts(Array.ConvertAll(
            _names.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
            name => new Host(Build(name, size / 2), Build(name, size - (size / 2)))));

        NpgsqlDataSource Build(string host, int most)
        {
            (settings.Host, settings.MaxPoolSize, settings.MinPoolSize) = (host, most, 0);
            return new NpgsqlSlimDataSourceBuilder(settings.ConnectionString).EnableArrays().EnableTransportSecurity()
                .EnableIntegratedSecurity().ConfigureTypeLoading(types => types.EnableTypeLoading(false))
                .UsePhysicalConnectionInitializer(
                    connection => Call.Finish(SetUpAsync(connection, Call.Blocking)),
                    connection => SetUpAsync(connection, Call.Async(default)).AsTask())
                .Build();
        }

        async ValueTask SetUpAsync(NpgsqlConnection connection, Call call)
        {
            Watchdog.Add(connection);
            bool isStandby = false;
            await connection.RunAsync(call, new Statement(Setup, _silenceMs) { OnRow = row => isStandby = row.GetBoolean(0) })
                .ConfigureAwait(false);
            if (isStandby)
            {
                throw new NpgsqlException("It is a standby, and Glo needs the primary.");
            }
        }
    }

    /// <summary>The schema that the connection string asks for, if any.</summary>
    public string? Schema { get; }

    public Watchdog Watchdog { get; }

    /// <summary>Grows whenever all connections are given up. One that was opened before should not be used again.</summary>
    public int Clearings => Volatile.Read(ref _clearings);

    public static bool IsFailure(Exception exception) =>
        exception is NpgsqlException or TimeoutException or IOException or System.Net.Sockets.SocketException
            or ObjectDisposedException;

    /// <summary>Whether PostgreSQL has said that the statement failed, so that its transaction surely did.</summary>
    public static bool IsRefusal(Exception exception) => exception is PostgresException { InvariantSeverity: "ERROR" };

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

    /// <summary>Blocks to run statements on a connection, or without one on any.</summary>
    public void Run(NpgsqlConnection? connection, params IReadOnlyList<Statement> statements) =>
        Call.Finish(connection is null ? RunAsync(Call.Blocking, statements) : RunAsync(connection, Call.Blocking, statements));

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
