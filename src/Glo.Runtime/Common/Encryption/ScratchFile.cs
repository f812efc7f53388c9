using Microsoft.Win32.SafeHandles;

namespace Glo.Common;

/// <summary>
/// Blocks of one size in a temporary file. They may be bound for an encrypted database, so they are encrypted with a key that
/// only this object knows.
/// </summary>
internal sealed class ScratchFile(int blockSize) : IDisposable
{
    private readonly Cipher _cipher = Cipher.WithRandomKey();
    private readonly byte[] _written = new byte[blockSize + Cipher.SealSize];
    private readonly byte[] _read = new byte[blockSize + Cipher.SealSize];
    private SafeFileHandle? _file;
    private long _readIndex = -1;

    public long BlockCount { get; private set; }

    public void Append(ReadOnlySpan<byte> block)
    {
        block.CopyTo(_written);
        _cipher.Encrypt(_written.AsSpan(0, blockSize), _written.AsSpan(blockSize), []);
        try
        {
            _file ??= CreateFile();
            RandomAccess.Write(_file, _written, BlockCount * _written.Length);
            BlockCount++;
        }
        catch (Exception exception) when (StoreErrors.IsDiskFailure(exception))
        {
            throw new GloException(
                $"Cannot write a temporary file to '{Path.GetTempPath()}': {exception.Message} Make room there, or set TMPDIR.",
                exception);
        }
    }

    /// <summary>The bytes are valid until the next read.</summary>
    public ReadOnlyMemory<byte> Read(long index)
    {
        if (index != _readIndex)
        {
            _readIndex = -1;
            if (!TryFetch(index) || !_cipher.TryDecrypt(_read.AsSpan(0, blockSize), _read.AsSpan(blockSize), []))
            {
                throw new GloException("A temporary file of Glo has been damaged. Fill the blob, or run the import, again.");
            }

            _readIndex = index;
        }

        return _read.AsMemory(0, blockSize);
    }

    public void Dispose()
    {
        _file?.Dispose();
        _cipher.Dispose();
    }

    private bool TryFetch(long index)
    {
        try
        {
            return RandomAccess.Read(_file!, _read, index * _read.Length) == _read.Length;
        }
        catch (IOException exception)
        {
            throw new GloException(
                $"Cannot read a temporary file in '{Path.GetTempPath()}': {exception.Message} Check that disk, or set TMPDIR.",
                exception);
        }
    }

    private static SafeFileHandle CreateFile()
    {
        // GetTempFileName makes the file for its owner alone. Without a name, it vanishes however the process ends.
        string path = Path.GetTempFileName();
        var file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path);
        return file;
    }
}
