using System.Security.Cryptography;

namespace Glo.Storage;

/// <summary>A file that only holds space. Deleting needs space before it frees any, so on a full disk it gets this.</summary>
internal sealed class SpaceReserve(Func<IFile> open, IFile data, long minBytes) : IDisposable
{
    public const string FileName = "glo.reserve";

    private const int ChunkBytes = 64 * 1024;
    private const long MaxBytes = 16 * 1024 * 1024;

    private IFile? _file;

    /// <summary>Grows the file to a hundredth of the data file, within bounds.</summary>
    /// <exception cref="DiskFullException">There is no room for all of it.</exception>
    public void Fill()
    {
        long wanted = Math.Clamp(data.Length / 100, minBytes, MaxBytes);
        var file = TryOpen();
        while (file?.Length < wanted)
        {
            // A file system that compresses would keep no room for zeros.
            file.Write(RandomNumberGenerator.GetBytes((int)Math.Min(ChunkBytes, minBytes)), file.Length);
        }
    }

    public void Release() => TryOpen()?.Length = 0;

    public void Dispose() => _file?.Dispose();

    /// <summary>Null in a folder that accepts no new files. The database then has no reserve.</summary>
    private IFile? TryOpen()
    {
        try
        {
            return _file ??= open();
        }
        catch (Exception exception) when (exception is not DiskFullException && StoreErrors.IsDiskFailure(exception))
        {
            return null;
        }
    }
}
