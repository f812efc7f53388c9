using Microsoft.Win32.SafeHandles;

namespace Glo.Storage;

/// <summary>A file of the machine's file system. On Unix it may hold a flock; on Windows the share mode is the lock.</summary>
internal sealed class DiskFile(SafeFileHandle handle, bool hasFlock = false) : IFile
{
    /// <summary>Some network file systems give every file 0 links. Windows lets nobody delete an open file.</summary>
    private readonly bool _countsLinks = hasFlock && Posix.LinksOf(handle) > 0;

    public bool IsDeleted => _countsLinks && Posix.LinksOf(handle) == 0;

    public long Length
    {
        get => RandomAccess.GetLength(handle);
        set
        {
            try
            {
                RandomAccess.SetLength(handle, value);
            }
            catch (IOException exception) when (DiskFullException.IsCause(exception))
            {
                throw new DiskFullException(exception.Message, exception);
            }
        }
    }

    /// <summary>.NET takes this lock itself, unless a setting of the process tells it not to.</summary>
    /// <exception cref="IOException">Another handle holds the lock, or the file system has no locks.</exception>
    public static DiskFile WithFlock(SafeFileHandle handle, FileAccess access)
    {
        Posix.Lock(handle, isReadOnly: access == FileAccess.Read);
        return new DiskFile(handle, hasFlock: true);
    }

    public int Read(Span<byte> buffer, long offset)
    {
        int total = 0;
        while (total < buffer.Length)
        {
            int read = RandomAccess.Read(handle, buffer[total..], offset + total);
            if (read == 0)
            {
                break;
            }

            total += read;
        }

        return total;
    }

    public void Write(ReadOnlySpan<byte> bytes, long offset)
    {
        try
        {
            RandomAccess.Write(handle, bytes, offset);
        }
        catch (ArgumentOutOfRangeException exception)
        {
            // This is how .NET reports a file that may grow no further.
            throw new DiskFullException(exception.Message, exception);
        }
        catch (IOException exception) when (DiskFullException.IsCause(exception))
        {
            throw new DiskFullException(exception.Message, exception);
        }
    }

    public void StartWriteBack(long offset, int length)
    {
        if (OperatingSystem.IsLinux())
        {
            Posix.StartWriteBack(handle, offset, length);
        }
    }

    public void Flush()
    {
        if (OperatingSystem.IsWindows())
        {
            RandomAccess.FlushToDisk(handle);
        }
        else
        {
            Posix.FlushData(handle);
        }
    }

    public void Dispose()
    {
        // Closing is not enough: a child process shares the descriptor, and so the lock, from fork until exec.
        if (hasFlock && !handle.IsClosed)
        {
            Posix.Unlock(handle);
        }

        handle.Dispose();
    }
}
