using Npgsql;

namespace Glo.Postgres;

/// <summary>How many connections a process has, and for how long.</summary>
internal sealed class PoolLimits(NpgsqlConnectionStringBuilder settings, bool isBorrowed, TimeSpan maxWait)
{
    /// <summary>The heartbeat, the listener, the keeper of snapshots, one read of several statements, and all the rest.</summary>
    public const int MinSize = 5;

    /// <summary>Six processes fit PostgreSQL's default max_connections. With the least size, four fit PgBouncer's pool.</summary>
    private const int DefaultSize = 16;

    private readonly int? _given = settings.ShouldSerialize("Maximum Pool Size") ? settings.MaxPoolSize : null;
    private volatile bool _isBehindPooler;

    /// <summary>A data source of the program's serves its other work too, so half of that is left.</summary>
    public int Size => Math.Max(MinSize, _given is { } size ? (isBorrowed ? size / 2 : size) : _isBehindPooler ? 0 : DefaultSize);

    /// <summary>How long a call waits for a connection.</summary>
    public TimeSpan MaxWait => maxWait;

    /// <summary>Others can have a connection only once it is closed.</summary>
    public TimeSpan IdleTime { get; } =
        TimeSpan.FromSeconds(settings.ShouldSerialize("Connection Idle Lifetime") ? settings.ConnectionIdleLifetime : 30);

    public TimeSpan Lifetime { get; } =
        settings.ConnectionLifetime > 0 ? TimeSpan.FromSeconds(settings.ConnectionLifetime) : TimeSpan.MaxValue;

    public void Learn(Connection opened) => _isBehindPooler = opened.IsBehindPooler;
}
