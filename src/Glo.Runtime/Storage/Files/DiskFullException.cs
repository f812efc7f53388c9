namespace Glo.Storage;

/// <summary>
/// A write was refused for lack of space. Unlike after a failed flush, reading shows what it did. A copy-on-write file system
/// refuses even to write over bytes that a file already has.
/// </summary>
internal sealed class DiskFullException(string message, Exception? cause = null) : IOException(message, cause)
{
    private const int WindowsHandleDiskFull = unchecked((int)0x80070027), WindowsDiskFull = unchecked((int)0x80070070);
    private const int WindowsQuotaExceeded = unchecked((int)0x8007050F);

    /// <summary>Whether the system's error is a full disk or an exhausted quota.</summary>
    public static bool IsCause(IOException error) => error.HResult == Posix.QuotaExceeded
        || error.HResult is Posix.NoSpace or WindowsHandleDiskFull or WindowsDiskFull or WindowsQuotaExceeded;
}
