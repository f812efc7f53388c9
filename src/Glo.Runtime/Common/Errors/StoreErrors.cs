namespace Glo.Common;

internal static class StoreErrors
{
    public static bool IsDiskFailure(Exception exception) => exception is IOException or UnauthorizedAccessException;

    /// <summary>Runs work on files, and reports a failure of the disk as Glo's.</summary>
    public static void Guard(string purpose, Action work)
    {
        try
        {
            work();
        }
        catch (Exception exception) when (IsDiskFailure(exception))
        {
            throw new GloException(
                $"Cannot {purpose}: {exception.Message} Check the path, its permissions and the room on the disk.", exception);
        }
    }

    public static GloException Closed() => new("The database is closed. Open it again, and open a new session.");

    public static GloException WithinProgress() => new(
        "A progress callback cannot write to, maintain or close the database that it reports on. Do that afterwards.");

    public static GloException CommitFailed(Exception cause) => new(
        $"The commit failed and changed nothing, because the disk refused a write: {cause.Message} "
        + "Make room or repair the disk, then commit again.",
        cause);
}
