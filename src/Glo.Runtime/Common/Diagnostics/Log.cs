using Microsoft.Extensions.Logging;

namespace Glo.Common;

/// <summary>All that Glo logs in an application: mostly what went wrong where no caller is there to catch it.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Error, "A checkpoint failed. The log still has every commit, and the next one tries again.")]
    public static partial void CheckpointFailed(this ILogger logger, Exception exception);

    [LoggerMessage(
        2, LogLevel.Warning,
        "A snapshot or an enumeration has been open for over {Minutes} minutes. "
        + "Until it is disposed, the space of changed objects is not reused.")]
    public static partial void StateHeldTooLong(this ILogger logger, int minutes);

    [LoggerMessage(3, LogLevel.Error, "A watch's callback threw. The watch goes on.")]
    public static partial void WatcherFailed(this ILogger logger, Exception exception);

    [LoggerMessage(4, LogLevel.Error, "A watch, a lock on a collection or AutoRefresh could not follow a commit.")]
    public static partial void FollowingFailed(this ILogger logger, Exception exception);

    [LoggerMessage(
        8, LogLevel.Warning,
        "{Owner} has a {Collection} that hides {Count} of its entries, as their keys equal earlier ones or cannot be hashed. "
        + "They stay stored until the program edits the collection.")]
    public static partial void KeysCollide(this ILogger logger, string owner, string collection, int count);

    [LoggerMessage(5, LogLevel.Error, "The database could not be closed cleanly. The next open recovers it from the log.")]
    public static partial void CloseFailed(this ILogger logger, Exception exception);

    [LoggerMessage(6, LogLevel.Warning, "PostgreSQL does not answer. If that lasts, this process loses its locks.")]
    public static partial void HeartbeatFailed(this ILogger logger, Exception exception);

    [LoggerMessage(
        20, LogLevel.Warning,
        "The tables in PostgreSQL could not be brought up to date. Glo works without that, and tries again each minute.")]
    public static partial void UpgradePostponed(this ILogger logger, Exception exception);

    [LoggerMessage(7, LogLevel.Information, "Opened the database, with schema {Schema} in version {Version}.")]
    public static partial void Opened(this ILogger logger, string schema, string version);
}
