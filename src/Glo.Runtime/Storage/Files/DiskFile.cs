using Microsoft.Win32.SafeHandles;

namespace Glo.Storage;

internal sealed class DiskFile(SafeFileHandle handle, FileLock? fileLock = null) : IFile
{
    /// <summary>Some network file systems give every file 0 links. Windows lets nobody delete an open file.</summary>
    private readonly bool _countsLinks = fileLock is not null && Posix.LinksOf(handle) > 0;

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

    public int Read(Span<byte> buffer, long offset)
    {
        int total = 0;
        while (total < buffer.Length && RandomAccess.Read(handle, buffer[total..], offset + total) is > 0 and var read)
        {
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
        fileLock?.Dispose();
        handle.Dispose();
    }
}
