using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Glo.Storage;

/// <summary>The system calls that durability needs and .NET does not offer.</summary>
internal static partial class Posix
{
    private const string LibC = "libc";
    private const int Interrupted = 4;
    private const int InputOutputError = 5;
    private const int AccessDenied = 13;
    private const int InvalidArgument = 22;
    private const int AppleNoSuchControl = 25;
    private const int NoSpace = 28;
    private const int AppleNotSupported = 45;
    private const int AppleFullFlush = 51;
    private const int ExclusiveWithoutWaiting = 2 | 4;
    private const int WriteWithoutWaiting = 2;

    public static int WouldBlock => OperatingSystem.IsLinux() || OperatingSystem.IsAndroid() ? 11 : 35;

    private static bool IsApple => OperatingSystem.IsMacOS() || OperatingSystem.IsIOS() || OperatingSystem.IsTvOS();

    /// <summary>
    /// Not left to .NET, whose call can lose the error. Unlike fsync, fdatasync does not wait for the file's times.
    /// </summary>
    public static void FlushData(SafeFileHandle file)
    {
        while ((IsApple ? FlushDrive(file) : FDataSync(file)) != 0)
        {
            ThrowUnless(Interrupted, "Cannot flush the file");
        }
    }

    /// <summary>
    /// Linux only. It does not wait, because a call that did would take a write's error away from the flush. A system that
    /// lacks or forbids the call only loses the head start.
    /// </summary>
    public static void StartWriteBack(SafeFileHandle file, long offset, long length)
    {
        if (SyncFileRange(file, offset, length, WriteWithoutWaiting) != 0
            && Marshal.GetLastPInvokeError() is (InputOutputError or NoSpace) and var error)
        {
            throw Failure("Cannot write the file", error);
        }
    }

    public static void FlushFolder(string path)
    {
        nint folder = OpenDir(path);
        if (folder == 0)
        {
            // A parent that may be written but not listed cannot be flushed by anyone.
            ThrowUnless(AccessDenied, $"Cannot open '{path}'");
            return;
        }

        try
        {
            while (FSync(DirFd(folder)) != 0 && Marshal.GetLastPInvokeError() != InvalidArgument)
            {
                ThrowUnless(Interrupted, $"Cannot flush '{path}'");
            }
        }
        finally
        {
            _ = CloseDir(folder);
        }
    }

    /// <summary>False if another holds the file.</summary>
    public static bool TryLock(SafeFileHandle file)
    {
        if (FLock(file, ExclusiveWithoutWaiting) == 0)
        {
            return true;
        }

        ThrowUnless(WouldBlock, "The file system cannot lock files");
        return false;
    }

    /// <summary>
    /// Apple's fsync leaves the bytes in the drive's cache, so it serves only where the full flush is not supported.
    /// </summary>
    private static int FlushDrive(SafeFileHandle file) =>
        FControl(file, AppleFullFlush) == 0 ? 0
        : Marshal.GetLastPInvokeError() is InvalidArgument or AppleNoSuchControl
            or AppleNotSupported ? FSync((int)file.DangerousGetHandle())
        : -1;

    private static void ThrowUnless(int expectedError, string what)
    {
        int error = Marshal.GetLastPInvokeError();
        if (error != expectedError)
        {
            throw Failure(what, error);
        }
    }

    private static IOException Failure(string what, int error) => new($"{what}: {Marshal.GetPInvokeErrorMessage(error)}.", error);

    [LibraryImport(LibC, EntryPoint = "sync_file_range", SetLastError = true)]
    private static partial int SyncFileRange(SafeFileHandle file, long offset, long length, uint flags);

    [LibraryImport(LibC, EntryPoint = "fdatasync", SetLastError = true)]
    private static partial int FDataSync(SafeFileHandle file);

    [LibraryImport(LibC, EntryPoint = "fsync", SetLastError = true)]
    private static partial int FSync(int descriptor);

    [LibraryImport(LibC, EntryPoint = "fcntl", SetLastError = true)]
    private static partial int FControl(SafeFileHandle file, int command);

    [LibraryImport(LibC, EntryPoint = "flock", SetLastError = true)]
    private static partial int FLock(SafeFileHandle file, int operation);

    [LibraryImport(LibC, EntryPoint = "opendir", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint OpenDir(string path);

    [LibraryImport(LibC, EntryPoint = "dirfd")]
    private static partial int DirFd(nint folder);

    [LibraryImport(LibC, EntryPoint = "closedir")]
    private static partial int CloseDir(nint folder);
}
