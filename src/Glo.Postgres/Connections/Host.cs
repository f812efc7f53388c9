using Glo.Common;
using Npgsql;

namespace Glo.Postgres;

/// <summary>Opens connections to one machine, and lays what Glo needs over their settings. It fails on a standby.</summary>
internal sealed class Host : IDisposable
{
    // Every statement has one good plan, through an index, whatever the statistics say of tables that fill and empty all the
    // time.
    private static readonly (string Name, string Value)[] Fixed =
    [
        ("enable_seqscan", "off"), ("enable_bitmapscan", "off"), ("enable_sort", "off"), ("jit", "off"),
        ("max_parallel_workers_per_gather", "0"), ("plan_cache_mode", "force_generic_plan"),
        ("default_transaction_isolation", "read committed"), ("tcp_keepalives_idle", "10"), ("tcp_keepalives_interval", "5"),
    ];

    // A commit is never less durable than the server's disk allows.
    private const string Setup = """
        select pg_is_in_recovery(), pg_backend_pid(),
            (select count(set_config(name, value, false)) from unnest($1, $2) s (name, value)),
            set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), false)
        """;

    private const string Reset =
        "select pg_advisory_unlock_all(), count(set_config(name, null, false)) from unnest($1 || '{synchronous_commit}') name";

    private readonly NpgsqlDataSource _source;
    private readonly bool _isBorrowed;
    private readonly string[] _names, _values;
    private readonly Watchdog _watchdog;

    private Host(NpgsqlDataSource source, bool isBorrowed, List<(string Name, string Value)> settings, Watchdog watchdog)
    {
        (_source, _isBorrowed, _watchdog) = (source, isBorrowed, watchdog);
        (_names, _values) = ([.. settings.Select(each => each.Name)], [.. settings.Select(each => each.Value)]);
    }

    public static Host[] AllAt(Location location, IDatabaseOptions options, string silenceMs, Watchdog watchdog)
    {
        List<(string, string)> settings = [.. Fixed, ("tcp_user_timeout", silenceMs)];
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
        var inner = call.IsAsync ? await _source.OpenConnectionAsync(call.Token).ConfigureAwait(false) : _source.OpenConnection();
        var connection = new Connection(this, inner);
        try
        {
            _watchdog.Add(connection);
            bool isStandby = false;
            await connection.RunAsync(call, new Statement(Setup, _names, _values)
            {
                // A pooler makes up the process id that it announces.
                OnRow = row => (isStandby, connection.IsBehindPooler) = (row.GetBoolean(0), row.GetInt32(1) != inner.ProcessID),
            }).ConfigureAwait(false);
            return isStandby ? throw new NpgsqlException("It is a standby, and Glo needs the primary.") : connection;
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
            if (_isBorrowed && connection.IsOpen)
            {
                connection.Abandon();
                Call.Finish(connection.RunAsync(Call.Blocking, new Statement("unlisten *"), new Statement(Reset, [_names])));
            }
        }
        catch (Exception exception) when (Failures.IsFailure(exception, connection))
        {
            // Its settings have gone with it.
        }

        _watchdog.Remove(connection);
    }

    /// <summary>The idle connections of the program's data source have gone the same way as one that was lost.</summary>
    public void Doubt()
    {
        if (_isBorrowed)
        {
            _ = OwnThread.Run(_source.Clear);
        }
    }

    public void Dispose()
    {
        if (!_isBorrowed)
        {
            _source.Dispose();
        }
    }

    private static NpgsqlDataSource SourceFor(HostAddress address, NpgsqlConnectionStringBuilder given, IDatabaseOptions options)
    {
        var builder = new NpgsqlSlimDataSourceBuilder(given.ConnectionString)
            .EnableArrays().EnableTransportSecurity().EnableIntegratedSecurity()
            .ConfigureTypeLoading(types => types.EnableTypeLoading(false));
        var settings = builder.ConnectionStringBuilder;
        (settings.Host, settings.Port, settings.TargetSessionAttributes) = (address.Name, address.Port, null);
        settings.ApplicationName ??= "Glo";
        (settings.MaxAutoPrepare, settings.AutoPrepareMinUsages) = (128, 1);
        settings.ReadBufferSize = settings.WriteBufferSize = 64 * 1024;

        // A Unix socket refuses keep-alives. They start late, so that the watchdog is the first to act.
        (settings.TcpKeepAlive, settings.TcpKeepAliveTime, settings.TcpKeepAliveInterval) =
            address.IsUnixSocket ? (false, 0, 0) : (true, (int)Math.Min(options.ConnectionTimeout.TotalSeconds, 3600), 1);
        settings.SearchPath = null;
        (options.BackendSettings as Action<NpgsqlSlimDataSourceBuilder>)?.Invoke(builder);
        (settings.Pooling, settings.Multiplexing, settings.Enlist, settings.MinPoolSize) = (false, false, false, 0);

        // A timeout would cancel a commit that waits for its standby, which PostgreSQL then reports as a success.
        settings.CommandTimeout = 0;
        return builder.Build();
    }
}
