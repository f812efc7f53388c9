namespace Glo.Api;

/// <summary>The bytes that edits have added to a blob. The first blocks and the last are in memory, the rest in a file.</summary>
internal sealed class ScratchSource : BlobSource, IDisposable
{
    private const int BlockSize = 64 * 1024;
    private const int BlocksInMemory = 128;

    private readonly List<byte[]> _first = [];
    private ScratchFile? _file;
    private byte[] _last = [];

    public long Length { get; private set; }

    private long LastIndex => _first.Count + (_file?.BlockCount ?? 0);

    /// <summary>If this fails, some of the bytes may have been added.</summary>
    public void Append(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            if (Length / BlockSize > LastIndex)
            {
                StartBlock();
            }

            // The first block grows with its contents, so that a small blob stays small.
            int used = (int)(Length % BlockSize);
            int count = Math.Min(bytes.Length, BlockSize - used);
            if (_last.Length < used + count)
            {
                Array.Resize(ref _last, Math.Clamp(2 * _last.Length, used + count, BlockSize));
            }

            bytes[..count].CopyTo(_last.AsSpan(used));
            bytes = bytes[count..];
            Length += count;
        }
    }

    public override ValueTask<ReadOnlyMemory<byte>> ReadSomeAsync(long offset, BlobRead read)
    {
        long index = offset / BlockSize;
        var block = index < _first.Count ? _first[(int)index] : index == LastIndex ? _last : _file!.Read(index - _first.Count);
        return new(block[(int)(offset % BlockSize)..]);
    }

    public void Dispose() => _file?.Dispose();

    private void StartBlock()
    {
        if (_first.Count < BlocksInMemory)
        {
            _first.Add(_last);
            _last = new byte[BlockSize];
        }
        else
        {
            (_file ??= ScratchFileKeeper.Open(BlockSize, this)).Append(_last);
        }
    }
}
