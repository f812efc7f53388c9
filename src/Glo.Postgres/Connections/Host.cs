using ServerSetting = (string Name, string Value);

namespace Glo.Postgres;

/// <summary>Opens connections to one machine, and applies Glo's settings to them. Opening fails on a standby.</summary>
internal sealed class Host(NpgsqlDataSource source, bool isBorrowed, List<ServerSetting> settings, Watchdog watchdog)
    : IDisposable
{
    // Every statement has one good plan, through an index. The statistics of tables that keep filling and emptying mislead.
    private static readonly ServerSetting[] Fixed =
    [
        ("enable_seqscan", "off"), ("enable_bitmapscan", "off"), ("enable_sort", "off"), ("jit", "off"),
        ("max_parallel_workers_per_gather", "0"), ("plan_cache_mode", "force_generic_plan"),
        ("default_transaction_isolation", "read committed"), ("tcp_keepalives_idle", "10"), ("tcp_keepalives_interval", "5"),
    ];

    // Commits must be durable, so synchronous_commit is turned on if it is off. Any other level stays.
    private const string Setup = """
        select pg_is_in_recovery(), pg_backend_pid(),
            (select count(set_config(name, value, false)) from unnest($1, $2) s (name, value)),
            set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), false)
        """;

    private const string Reset =
        "select pg_advisory_unlock_all(), count(set_config(name, null, false)) from unnest($1 || '{synchronous_commit}') name";

    private readonly string[] _names = [.. settings.Select(setting => setting.Name)];
    private readonly string[] _values = [.. settings.Select(setting => setting.Value)];

    public static Host[] AllAt(Location location, IDatabaseOptions options, string silenceMs, Watchdog watchdog)
    {
        List<ServerSetting> settings = [.. Fixed, ("tcp_user_timeout", silenceMs)];
        if (location.DataSource is { } given)
        {
            var primary = (given as NpgsqlMultiHostDataSource)?.WithTargetSession(TargetSessionAttributes.Primary) ?? given;
            return [new Host(primary, isBorrowed: true, settings, watchdog)];
        }

        // PgBouncer refuses a search path in the startup message.
        if (location.Settings.SearchPath is [_, ..] path)
        {
            settings.Add(("search_path", path));
        }

        return [.. location.Hosts.Select(address =>
            new Host(SourceFor(address, location.Settings, options), isBorrowed: false, settings, watchdog))];
    }

    public async ValueTask<Connection> OpenAsync(Call call)
    {
        var inner = call.IsAsync ? await source.OpenConnectionAsync(call.Token).ConfigureAwait(false) : source.OpenConnection();
        var connection = new Connection(this, inner);
        try
        {
            watchdog.Add(connection);
            bool isStandby = false;
            await connection.RunAsync(call, new Statement(Setup, _names, _values)
            {
                // A pooler makes up the process id that it announces.
                OnRow = row => (isStandby, connection.IsBehindPooler) = (row.GetBoolean(0), row.GetInt32(1) != inner.ProcessID),
            }).ConfigureAwait(false);
            return !isStandby ? connection : throw new NpgsqlException("It is a standby, and Glo needs the primary.");
        }
        catch
        {
            connection.Close();
            throw;
        }
    }

    /// <summary>A connection of the program's own data source goes back to it without Glo's settings.</summary>
    public void Close(Connection connection)
    {
        try
        {
            using var inner = connection.Inner;
            if (isBorrowed && connection.IsOpen)
            {
                connection.Abandon();
                Call.Finish(connection.RunAsync(Call.Blocking, new Statement("unlisten *"), new Statement(Reset, [_names])));
            }
        }
        catch (Exception exception) when (Failures.IsFailure(exception, connection))
        {
            // A broken connection has no settings left to reset.
        }

        watchdog.Remove(connection);
    }

    /// <summary>After a connection is lost, the idle ones in the program's data source are probably dead too.</summary>
    public void Invalidate()
    {
        if (isBorrowed)
        {
            _ = OwnThread.Run(source.Clear);
        }
    }

    public void Dispose()
    {
        if (!isBorrowed)
        {
            source.Dispose();
        }
    }

    private static NpgsqlDataSource SourceFor(HostAddress address, NpgsqlConnectionStringBuilder given, IDatabaseOptions options)
    {
        var builder = new NpgsqlSlimDataSourceBuilder(given.ConnectionString)
            .EnableArrays().EnableTransportSecurity().EnableIntegratedSecurity()
            .ConfigureTypeLoading(types => types.EnableTypeLoading(false));
        var settings = builder.ConnectionStringBuilder;
        (settings.Host, settings.Port) = address;
        settings.TargetSessionAttributes = null;
        settings.ApplicationName ??= "Glo";
        (settings.MaxAutoPrepare, settings.AutoPrepareMinUsages) = (128, 1);
        settings.ReadBufferSize = settings.WriteBufferSize = 64 * 1024;

        // A Unix socket refuses keep-alives. They start late, so that the watchdog is the first to act.
        (settings.TcpKeepAlive, settings.TcpKeepAliveTime, settings.TcpKeepAliveInterval) =
            address.IsUnixSocket ? (false, 0, 0) : (true, (int)Math.Min(options.ConnectionTimeout.TotalSeconds, 3600), 1);
        settings.SearchPath = null;
        (options.BackendSettings as Action<NpgsqlSlimDataSourceBuilder>)?.Invoke(builder);
        settings.Pooling = settings.Multiplexing = settings.Enlist = false;
        settings.MinPoolSize = 0;

        // A timeout would cancel a commit that waits for its standby, which PostgreSQL then reports as a success.
        settings.CommandTimeout = 0;
        return builder.Build();
    }
}
