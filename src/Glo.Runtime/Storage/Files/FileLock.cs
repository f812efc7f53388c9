using Microsoft.Win32.SafeHandles;

namespace Glo.Storage;

/// <summary>The system's lock on an open file, on Unix. On Windows, the way in which a file is opened is its lock.</summary>
internal sealed class FileLock : IDisposable
{
    private readonly SafeFileHandle _file;

    private FileLock(SafeFileHandle file) => _file = file;

    /// <summary>.NET takes this lock itself, unless a setting of the process tells it not to.</summary>
    /// <exception cref="IOException">Another holds it, or the file system has no locks.</exception>
    public static FileLock Take(SafeFileHandle file, FileAccess access)
    {
        Posix.Lock(file, isReadOnly: access == FileAccess.Read);
        return new FileLock(file);
    }

    /// <summary>Closing is not enough: a child process shares the descriptor, and so the lock, from fork until exec.</summary>
    public void Dispose()
    {
        if (!_file.IsClosed)
        {
            Posix.Unlock(_file);
        }
    }
}
