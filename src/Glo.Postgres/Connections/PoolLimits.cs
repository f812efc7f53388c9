namespace Glo.Postgres;

/// <summary>How many connections a process has, and for how long.</summary>
internal sealed class PoolLimits(NpgsqlConnectionStringBuilder settings, bool isBorrowed, TimeSpan maxWait)
{
    /// <summary>One each for the heartbeat, the listener, shared snapshots, a read transaction, and everything else.</summary>
    public const int MinSize = 5;

    /// <summary>Six processes fit PostgreSQL's default max_connections. With MinSize, four fit PgBouncer's pool.</summary>
    private const int DefaultSize = 16;

    private readonly int? _given = settings.ShouldSerialize("Maximum Pool Size") ? settings.MaxPoolSize : null;
    private volatile bool _isBehindPooler;

    /// <summary>A borrowed data source serves the program's other work too, so Glo takes only half of it.</summary>
    public int Size => _given is { } size ? Math.Max(MinSize, isBorrowed ? size / 2 : size)
        : _isBehindPooler ? MinSize
        : DefaultSize;

    /// <summary>How long a call waits for a connection.</summary>
    public TimeSpan MaxWait => maxWait;

    /// <summary>Short by default, because an idle connection uses up a slot of the server's that others may need.</summary>
    public TimeSpan IdleTime { get; } =
        TimeSpan.FromSeconds(settings.ShouldSerialize("Connection Idle Lifetime") ? settings.ConnectionIdleLifetime : 30);

    public TimeSpan Lifetime { get; } =
        settings.ConnectionLifetime > 0 ? TimeSpan.FromSeconds(settings.ConnectionLifetime) : TimeSpan.MaxValue;

    public void Learn(Connection opened) => _isBehindPooler = opened.IsBehindPooler;
}
