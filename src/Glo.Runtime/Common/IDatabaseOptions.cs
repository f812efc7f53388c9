using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;

namespace Glo.Common;

/// <summary>What the floors below the API may read of the user's GloOptions, which documents each member.</summary>
internal interface IDatabaseOptions
{
    long CacheSize { get; }

    TimeSpan LockTimeout { get; }

    long TransactionLimit { get; }

    GloKey? Key { get; }

    string? Token { get; }

    X509Certificate2? TrustedCertificate { get; }

    TimeSpan ConnectionTimeout { get; }

    TimeProvider TimeProvider { get; }

    /// <summary>What a back end's package has been told, in a type that only it knows.</summary>
    object? BackendSettings { get; }

    ILogger CreateLogger();
}
