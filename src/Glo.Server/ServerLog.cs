using Microsoft.Extensions.Logging;

namespace Glo.Server;

/// <summary>All that a server logs. Of what a client sends, only names that the server itself knows appear.</summary>
internal static partial class ServerLog
{
    public const string Category = "Glo.Server";

    [LoggerMessage(101, LogLevel.Information, "No admin token was given, so it is the one in {Path}.")]
    public static partial void UsingTokenFile(this ILogger logger, string path);

    [LoggerMessage(102, LogLevel.Warning, "Refused a call from {Address}: {Reason}")]
    public static partial void Refused(this ILogger logger, System.Net.IPAddress? address, string reason);

    [LoggerMessage(103, LogLevel.Information, "Opened the database {Database}.")]
    public static partial void OpenedBase(this ILogger logger, string database);

    [LoggerMessage(104, LogLevel.Warning, "The database {Database} cannot be reached yet. Each call tries again.")]
    public static partial void Unreachable(this ILogger logger, string database, Exception exception);

    [LoggerMessage(
        105, LogLevel.Warning, "A session of the token {Token} on {Database} was lost, and all that it held is freed.")]
    public static partial void SessionLost(this ILogger logger, string token, string database);

    [LoggerMessage(106, LogLevel.Error, "A request failed in a way that it should not have.")]
    public static partial void RequestFailed(this ILogger logger, Exception exception);

    [LoggerMessage(107, LogLevel.Information, "Closed all databases.")]
    public static partial void ClosedAll(this ILogger logger);

    [LoggerMessage(108, LogLevel.Information, "Listening on {Url}")]
    public static partial void Listening(this ILogger logger, string url);
}
