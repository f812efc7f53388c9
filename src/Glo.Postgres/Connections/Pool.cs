using System.Globalization;

namespace Glo.Postgres;

/// <summary>
/// A process's connections to the primary. One rule prevents deadlock: a caller that holds a connection waits for nothing but
/// its own statements, unless it got the connection from <see cref="KeepAsync"/>.
/// </summary>
internal sealed class Pool : IDisposable
{
    private readonly Hosts _hosts;
    private readonly ConnectionQueue _queue;
    private readonly string _silenceMs;

    public Pool(Location location, IDatabaseOptions options)
    {
        var silence = options.ConnectionTimeout;
        Watchdog = new Watchdog(silence);
        Failures = new Failures(location.Settings.Host!, silence);
        Limits = new PoolLimits(location.Settings, isBorrowed: location.DataSource is not null, silence);
        _silenceMs = ((int)silence.TotalMilliseconds).ToString(CultureInfo.InvariantCulture);
        _hosts = new Hosts(Host.AllAt(location, options, _silenceMs, Watchdog));
        _queue = new ConnectionQueue(_hosts, Limits, Failures, Watchdog);
    }

    public Watchdog Watchdog { get; }

    public Failures Failures { get; }

    public PoolLimits Limits { get; }

    /// <summary>Makes a transaction that blocks others between round trips end if this process goes silent.</summary>
    public Statement LimitSilence() => new("select set_config('idle_in_transaction_session_timeout', $1, true)", _silenceMs);

    /// <summary>A connection for a few statements.</summary>
    /// <exception cref="GloException">There is no connection to be had.</exception>
    public ValueTask<Connection> OpenAsync(Call call) => _queue.TakeAsync(call, isUrgent: false);

    /// <summary>Call this before taking a lock that the heartbeat needs, because a full pool blocks the caller.</summary>
    public Connection Open() => Call.Result(OpenAsync(Call.Blocking));

    /// <summary>A connection to hold while waiting for anything. Only a bounded number of callers may do that.</summary>
    /// <param name="call">How to wait.</param>
    /// <param name="isUrgent">Whether other calls depend on this one, which then goes to the front of the queue.</param>
    public async ValueTask<Connection> KeepAsync(Call call, bool isUrgent = true)
    {
        var connection = await _queue.TakeAsync(call, isUrgent).ConfigureAwait(false);
        _queue.Keep(connection);
        return connection;
    }

    public Connection Keep() => Call.Result(KeepAsync(Call.Blocking));

    public void Run(Connection connection, params IReadOnlyList<Statement> statements) =>
        Call.Finish(RunAsync(connection, Call.Blocking, statements));

    /// <summary>Runs a query, and returns what its last row holds, or the default if it has none.</summary>
    public T? Query<T>(Connection connection, Statement query, Func<NpgsqlDataReader, T> read)
    {
        T? result = default;
        query.OnRow = row => result = read(row);
        Run(connection, query);
        return result;
    }

    /// <summary>Runs statements on any connection.</summary>
    public async ValueTask RunAsync(Call call, params IReadOnlyList<Statement> statements)
    {
        using var connection = await OpenAsync(call).ConfigureAwait(false);
        await RunAsync(connection, call, statements).ConfigureAwait(false);
    }

    public async ValueTask RunAsync(Connection connection, Call call, params IReadOnlyList<Statement> statements)
    {
        try
        {
            await connection.RunAsync(call, statements).ConfigureAwait(false);
        }
        catch (Exception exception) when (Failures.IsFailure(exception, connection))
        {
            throw Translate(exception, connection);
        }
    }

    /// <summary>Translates a failure. If the server seems to have gone, the other connections are discarded too.</summary>
    public GloException Translate(Exception exception, Connection connection)
    {
        if (Failures.IsLoss(exception))
        {
            _queue.Clear(connection.Generation);
        }

        return Failures.Translate(exception);
    }

    public void Dispose()
    {
        _queue.Dispose();
        _hosts.Dispose();
    }
}
