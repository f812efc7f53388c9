using System.Net;
using System.Security.Cryptography.X509Certificates;
using Glo.Server;

namespace Glo;

/// <summary>What a GloServer serves, to whom, and within which limits. <c>AddGloServer</c> checks them.</summary>
public sealed class GloServerOptions
{
    /// <summary>The folder that holds a folder for each database. By default it is <c>data</c> in the current one.</summary>
    public string BasePath { get; set; } = "data";

    /// <summary>The names of the databases: letters, digits, <c>_</c>, <c>-</c> and inner dots. No other is served.</summary>
    public IList<string> KnownBases { get; } = [];

    /// <summary>The PostgreSQL locations of those known databases that are no folders.</summary>
    public IDictionary<string, string> Locations { get; } = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// The token that is admin of every database. By default it is <c>GLO_TOKEN</c>, or else what <c>glo.token</c> in
    /// <see cref="BasePath"/> holds, which is made if it is missing.
    /// </summary>
    public string? AdminToken { get; set; }

    /// <summary>The other tokens.</summary>
    public IList<GloToken> Tokens { get; } = [];

    /// <summary>
    /// The addresses of proxies that end TLS for this server. Their calls are taken unencrypted, so the network between must be
    /// private. By default there is none, and only this machine may call without TLS.
    /// </summary>
    public IList<IPNetwork> TlsProxies { get; } = [];

    /// <summary>
    /// How long a silent client keeps what it holds, by default 30 seconds. It may be infinite. It sets the sessions' heartbeat
    /// and Kestrel's HTTP/2 pings.
    /// </summary>
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>How large a request may be, by default 256 MiB. It bounds the records of one call, but no blob.</summary>
    public int MaxMessageBytes { get; set; } = 256 * 1024 * 1024;

    /// <summary>How many sessions and snapshots may be open, by default 2,000.</summary>
    public int MaxSessions { get; set; } = 2000;

    /// <summary>How many transactions that have written may be open, by default 1,000.</summary>
    public int MaxTransactions { get; set; } = 1000;

    /// <summary>How many locks one session may hold, those of its transaction included, by default 2,000,000.</summary>
    public int MaxLocks { get; set; } = 2_000_000;

    /// <summary>How many watches may be open, by default 10,000.</summary>
    public int MaxWatches { get; set; } = 10_000;

    /// <summary>The cache, key, clock, transaction limit and watch backlog of each database.</summary>
    public GloOptions Database { get; } = new();

    // These apply only to a standalone server. An application that hosts one has its own endpoints.
    internal IPAddress Address { get; set; } = IPAddress.Loopback;

    internal int Port { get; set; } = 4000;

    internal X509Certificate2Collection? Certificates { get; set; }

    /// <summary>Reads the sections <c>[Server]</c>, <c>[Token.Name]</c> and <c>[Base.Name]</c> of DB.ini.</summary>
    /// <param name="path">The file. By default it is DB.ini in the current folder, or else beside the program.</param>
    /// <exception cref="GloException">The file is missing or has a mistake.</exception>
    public static GloServerOptions FromIni(string? path = null) => ServerIni.Read(path);

    internal void Validate()
    {
        bool isTimeoutTooShort = Timeout != System.Threading.Timeout.InfiniteTimeSpan && Timeout < TimeSpan.FromSeconds(2);
        string? problem = KnownBases.Count == 0 ? "KnownBases is empty, so there is nothing to serve. Name a database."
            : ServerIni.ProblemWith([.. KnownBases]) is { } name ? $"KnownBases {name}"
            : Locations.Keys.Except(KnownBases, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown
                ? $"Locations has '{unknown}', which is not among KnownBases."
            : string.IsNullOrWhiteSpace(BasePath) ? "BasePath is empty."
            : isTimeoutTooShort ? "Timeout is below two seconds."
            : MaxMessageBytes < Client.SessionStream.MinMessageLimit ? "MaxMessageBytes is below 1 MiB."
            : new[] { MaxSessions, MaxTransactions, MaxLocks, MaxWatches }.Min() < 1 ? "limits must be at least 1."
            : null;
        if (problem is not null)
        {
            throw new GloException($"The server's {problem}");
        }
    }
}
