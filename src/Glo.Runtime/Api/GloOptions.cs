using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Glo;

/// <summary>Settings of an open database. None of them is stored in it.</summary>
public sealed class GloOptions : IDatabaseOptions
{
    private const long MinCacheSize = 64 * 1024;

    /// <summary>
    /// How many bytes of pages are kept in memory, by default 256 MiB. Changes that wait for a checkpoint take up to half
    /// as much again.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is below 64 KiB.</exception>
    public long CacheSize
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(value, MinCacheSize, nameof(CacheSize));
            field = value;
        }
    } = 256 * 1024 * 1024;

    /// <summary>How long a call waits for an object that another session holds, by default 10 seconds.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The value is above 24 days, or is negative and not <see cref="Timeout.InfiniteTimeSpan"/>.
    /// </exception>
    public TimeSpan LockTimeout
    {
        get;
        set
        {
            if (value != Timeout.InfiniteTimeSpan)
            {
                ArgumentOutOfRangeException.ThrowIfLessThan(value, TimeSpan.Zero, nameof(LockTimeout));
                ArgumentOutOfRangeException.ThrowIfGreaterThan(value, TimeSpan.FromDays(24), nameof(LockTimeout));
            }

            field = value;
        }
    } = TimeSpan.FromSeconds(10);

    /// <summary>
    /// How many bytes of records and keys one transaction may write, by default 4 GiB. It holds them in memory.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is not positive.</exception>
    public long TransactionLimit
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value, nameof(TransactionLimit));
            field = value;
        }
    } = 4L * 1024 * 1024 * 1024;

    /// <summary>Encrypts a new database, and unlocks an encrypted one.</summary>
    public GloKey? Key { get; set; }

    /// <summary>What a GloServer knows this program by. By default it is the environment variable <c>GLO_TOKEN</c>.</summary>
    public string? Token { get; set; }

    /// <summary>
    /// The only authority to trust for a GloServer's certificate, or that certificate. By default, the system's.
    /// </summary>
    public X509Certificate2? TrustedCertificate { get; set; }

    /// <summary>
    /// How long a server may be silent before it counts as lost, by default 30 seconds. On PostgreSQL it is also how long this
    /// process keeps its locks once it is silent itself.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is below two seconds or above a day.</exception>
    public TimeSpan ConnectionTimeout
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(value, TimeSpan.FromSeconds(2), nameof(ConnectionTimeout));
            ArgumentOutOfRangeException.ThrowIfGreaterThan(value, TimeSpan.FromDays(1), nameof(ConnectionTimeout));
            field = value;
        }
    } = TimeSpan.FromSeconds(30);

    /// <summary>The clock for the times of objects and for timeouts.</summary>
    public TimeProvider TimeProvider
    {
        get;
        set => field = value ?? throw new ArgumentNullException(nameof(TimeProvider));
    } = TimeProvider.System;

    /// <summary>
    /// How many changes may wait for one watcher, by default 100,000. Beyond that it is told to reload instead.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is not positive.</exception>
    public int WatchBacklog
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value, nameof(WatchBacklog));
            field = value;
        }
    } = 100_000;

    /// <summary>Hears, in the category <c>Glo</c>, of failures that no call can report, such as a callback that throws.</summary>
    public ILoggerFactory? LoggerFactory { get; set; }

    /// <summary>The program's migrations, oldest first. Those that a database has not had run when it is opened.</summary>
    public IList<Migration> Migrations { get; } = [];

    /// <summary>Hears how far each migration has come.</summary>
    public IProgress<GloProgress>? MigrationProgress { get; set; }

    internal object? BackendSettings { get; set; }

    object? IDatabaseOptions.BackendSettings => BackendSettings;

    ILogger IDatabaseOptions.CreateLogger() => CreateLogger();

    /// <summary>Tests lower it to make small queries spill.</summary>
    internal int QueryMemory { get; set; } = Limits.QueryMemory;

    internal ILogger CreateLogger() => LoggerFactory?.CreateLogger("Glo") ?? NullLogger.Instance;
}
