using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Glo.Storage;

/// <summary>The system calls that durability, locks and permissions need and .NET does not offer.</summary>
internal static partial class Posix
{
    public const int Busy = 16;
    public const int NoSpace = 28;

    private const string LibC = "libc";
    private const int Interrupted = 4;
    private const int InputOutputError = 5;
    private const int BadDescriptor = 9;
    private const int AccessDenied = 13;
    private const int InvalidArgument = 22;
    private const int AppleNoSuchControl = 25;
    private const int AppleNotSupported = 45;
    private const int AppleFullFlush = 51;
    private const int ExclusiveWithoutWaiting = 2 | 4;
    private const int SharedWithoutWaiting = 1 | 4;
    private const int Unlocked = 8;
    private const int WriteWithoutWaiting = 2;
    private const int MaxPathBytes = 4096;
    private const int WorkingFolder = -100;
    private const int OfDescriptor = 0x1000;
    private const uint WantsLinks = 0x4;
    private const uint WantsGroup = 0x10;

    public static int WouldBlock => OperatingSystem.IsLinux() || OperatingSystem.IsAndroid() ? 11 : 35;

    public static int QuotaExceeded => OperatingSystem.IsLinux() || OperatingSystem.IsAndroid() ? 122 : 69;

    private static bool IsApple => OperatingSystem.IsMacOS() || OperatingSystem.IsIOS() || OperatingSystem.IsTvOS();

    /// <summary>The flush of .NET can lose the error. Unlike fsync, fdatasync does not wait for the file's times.</summary>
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
            && Marshal.GetLastPInvokeError() is InputOutputError or NoSpace)
        {
            throw Failure("Cannot write the file", Marshal.GetLastPInvokeError());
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

    /// <summary>NFS has no exclusive lock for a file that is open for reading. A shared one keeps writers out as well.</summary>
    public static void Lock(SafeFileHandle file, bool isReadOnly)
    {
        bool isLocked = FLock(file, ExclusiveWithoutWaiting) == 0
            || (isReadOnly && Marshal.GetLastPInvokeError() == BadDescriptor && FLock(file, SharedWithoutWaiting) == 0);
        if (!isLocked)
        {
            throw Failure("The file system cannot lock the file", Marshal.GetLastPInvokeError());
        }
    }

    public static void Unlock(SafeFileHandle file) => _ = FLock(file, Unlocked);

    /// <summary>How many names an open file has. Null where that cannot be asked.</summary>
    public static uint? LinksOf(SafeFileHandle file) =>
        StatusOf((int)file.DangerousGetHandle(), "", OfDescriptor, WantsLinks)?.Links;

    /// <summary>Null where that cannot be asked.</summary>
    public static uint? GroupOf(string path) => StatusOf(WorkingFolder, path, 0, WantsGroup)?.Group;

    /// <summary>The path without symbolic links.</summary>
    public static string RealPath(string path)
    {
        Span<byte> resolved = stackalloc byte[MaxPathBytes];
        return RealPath(path, resolved) == 0
            ? throw Failure($"Cannot find '{path}'", Marshal.GetLastPInvokeError())
            : System.Text.Encoding.UTF8.GetString(resolved[..resolved.IndexOf((byte)0)]);
    }

    private static FileStatus? StatusOf(int folder, string path, int flags, uint wanted)
    {
        try
        {
            FileStatus status = default;
            bool succeeded = OperatingSystem.IsLinux() && StatX(folder, path, flags, wanted, out status) == 0;
            return succeeded && (status.Filled & wanted) != 0 ? status : null;
        }
        catch (EntryPointNotFoundException)
        {
            return null; // Before glibc 2.28 and musl 1.2.5.
        }
    }

    /// <summary>Apple's fsync leaves the bytes in the drive's cache, so it is only the fallback for the full flush.</summary>
    private static int FlushDrive(SafeFileHandle file)
    {
        if (FControl(file, AppleFullFlush) == 0)
        {
            return 0;
        }

        bool isUnsupported = Marshal.GetLastPInvokeError() is InvalidArgument or AppleNoSuchControl or AppleNotSupported;
        return isUnsupported ? FSync((int)file.DangerousGetHandle()) : -1;
    }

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

    [LibraryImport(LibC, EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int StatX(int folder, string path, int flags, uint wanted, out FileStatus status);

    [LibraryImport(LibC, EntryPoint = "getegid")]
    public static partial uint OwnGroup();

    [LibraryImport(LibC, EntryPoint = "realpath", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint RealPath(string path, Span<byte> resolved);

    [LibraryImport(LibC, EntryPoint = "opendir", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint OpenDir(string path);

    [LibraryImport(LibC, EntryPoint = "dirfd")]
    private static partial int DirFd(nint folder);

    [LibraryImport(LibC, EntryPoint = "closedir")]
    private static partial int CloseDir(nint folder);

    /// <summary>Linux's struct statx, which unlike struct stat is the same on every processor.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct FileStatus
    {
        [FieldOffset(0)]
        public uint Filled;

        [FieldOffset(16)]
        public uint Links;

        [FieldOffset(24)]
        public uint Group;
    }
}
