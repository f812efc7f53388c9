namespace Glo.Storage;

/// <summary>Virus scanners, indexers and sync clients hold on to a new file for a moment, and meanwhile block its use.</summary>
internal static class BusyFiles
{
    private const int SharingViolation = unchecked((int)0x80070020), LockViolation = unchecked((int)0x80070021);

    /// <summary>The pauses double, and so add up to eight seconds.</summary>
    private const int MaxPauseMilliseconds = 4096;

    /// <summary>Renames, deletes or opens a file, and tries again while another program is in the way.</summary>
    public static void Retry(Action work, Action<int>? sleep = null) => Retry(work, IsBusy, MaxPauseMilliseconds, sleep);

    public static void Retry(Action work, Predicate<Exception> isBusy, int maxPauseMilliseconds, Action<int>? sleep = null)
    {
        for (int pause = 1; ; pause *= 2)
        {
            try
            {
                work();
                return;
            }
            catch (Exception exception) when (pause <= maxPauseMilliseconds && isBusy(exception))
            {
                (sleep ?? Thread.Sleep)(pause);
            }
        }
    }

    /// <summary>Whether a file could not be opened or locked because it is in use.</summary>
    public static bool IsLocked(Exception exception) => exception is IOException
        && (exception.HResult is SharingViolation or LockViolation || exception.HResult == Posix.WouldBlock);

    // A Windows share reports EBUSY to Unix. Windows denies access to a file whose deletion is pending.
    private static bool IsBusy(Exception exception) => IsLocked(exception) || exception is IOException { HResult: Posix.Busy }
        || (exception is UnauthorizedAccessException && OperatingSystem.IsWindows());
}
