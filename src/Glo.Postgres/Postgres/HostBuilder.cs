using System.Globalization;
using Glo.Threading;
using Npgsql;

namespace Glo.Postgres;

/// <summary>Lays what Glo needs of a connection over the user's settings, in Npgsql and in PostgreSQL.</summary>
internal sealed class HostBuilder(NpgsqlConnectionStringBuilder given, TimeSpan silence, Watchdog watchdog)
{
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

    /// <summary>How long either end may be silent, as PostgreSQL's settings take it.</summary>
    public string SilenceMs { get; } = ((int)silence.TotalMilliseconds).ToString(CultureInfo.InvariantCulture);

    public Host Build(HostAddress address)
    {
        int size = given.ShouldSerialize("Maximum Pool Size") ? Math.Max(given.MaxPoolSize, LeastSize) : UsualSize;
        return new Host(SourceFor(address, size / 2), SourceFor(address, size - (size / 2)), SourceFor(address, poolSize: null));
    }

    private NpgsqlDataSource SourceFor(HostAddress address, int? poolSize)
    {
        var settings = new NpgsqlConnectionStringBuilder(given.ConnectionString)
        {
            Host = address.Name,
            Port = address.Port,
            TargetSessionAttributes = null,
            ApplicationName = given.ApplicationName ?? "Glo",
            Pooling = poolSize is not null,
            MinPoolSize = 0,
            MaxPoolSize = poolSize ?? 1,
            Multiplexing = false,
            Enlist = false,
            NoResetOnClose = true,
            MaxAutoPrepare = 128,
            AutoPrepareMinUsages = 1,
            ReadBufferSize = 64 * 1024,
            WriteBufferSize = 64 * 1024,

            // A timeout would cancel a commit that waits for its standby, which PostgreSQL then reports as a success.
            CommandTimeout = 0,
            CancellationTimeout = -1,
        };

        // A Unix socket refuses keep-alives. They start late, so that the watchdog is the first to act.
        (settings.TcpKeepAlive, settings.TcpKeepAliveTime, settings.TcpKeepAliveInterval) =
            address.IsUnixSocket ? (false, 0, 0) : (true, (int)Math.Min(silence.TotalSeconds, 3600), 1);
        return new NpgsqlSlimDataSourceBuilder(settings.ConnectionString)
            .EnableArrays().EnableTransportSecurity().EnableIntegratedSecurity()
            .ConfigureTypeLoading(types => types.EnableTypeLoading(false))
            .UsePhysicalConnectionInitializer(
                connection => Call.Finish(SetUpAsync(connection, Call.Blocking)),
                connection => SetUpAsync(connection, Call.Async(default)).AsTask())
            .Build();
    }

    private async ValueTask SetUpAsync(NpgsqlConnection connection, Call call)
    {
        watchdog.Add(connection);
        bool isStandby = false;
        await connection.RunAsync(call, new Statement(Setup, SilenceMs) { OnRow = row => isStandby = row.GetBoolean(0) })
            .ConfigureAwait(false);
        if (isStandby)
        {
            throw new NpgsqlException("It is a standby, and Glo needs the primary.");
        }
    }
}
