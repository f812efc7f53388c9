using System.Buffers.Binary;
using Glo.LowerSeam;

namespace Glo.Engine;

/// <summary>
/// Sorts index keys in bounded memory: full runs spill to a temporary file, and are merged with the last one, which stays in
/// memory. No key may be a prefix of another.
/// </summary>
internal sealed class KeySorter(int runBytes) : IDisposable
{
    private const int BlockSize = 16 * 1024;

    private readonly List<Run> _runs = [];
    private readonly PendingKeys _pending = new();
    private ScratchFile? _file;
    private int _count, _bytes;

    public void Add(ReadOnlySpan<byte> key)
    {
        _pending.Add(key);
        _count++;
        _bytes += key.Length;
        if (_bytes >= runBytes)
        {
            Spill();
        }
    }

    /// <summary>All keys that were added. They can be read only once.</summary>
    public IEnumerable<byte[]> InOrder()
    {
        if (_count > 0)
        {
            _runs.Add(new Run(file: null, nextBlock: 0, _count) { Unread = SortPending() });
        }

        var heads = new PriorityQueue<Run, byte[]>(_runs.Select(run => (run, run.Next())), KeyComparer.Instance);
        while (heads.TryDequeue(out var run, out byte[]? min))
        {
            yield return min;
            if (run.HasMore)
            {
                heads.Enqueue(run, run.Next());
            }
        }
    }

    public void Dispose() => _file?.Dispose();

    private void Spill()
    {
        _file ??= new ScratchFile(BlockSize);
        _runs.Add(new Run(_file, _file.BlockCount, _count));
        var run = SortPending().Span;
        for (int start = 0; start < run.Length; start += BlockSize)
        {
            _file.Append(run[start..Math.Min(start + BlockSize, run.Length)]);
        }
    }

    /// <summary>Takes the pending keys in order, each after its length.</summary>
    private ReadOnlyMemory<byte> SortPending()
    {
        var run = new ByteWriter(_bytes + (_count * sizeof(int)) + BlockSize);
        _pending.Drain(run, static (run, key) =>
        {
            run.WriteFixed32((uint)key.Length);
            run.WriteRaw(key);
        });
        _count = _bytes = 0;
        return run.From(0);
    }

    private sealed class Run(ScratchFile? file, long nextBlock, int left)
    {
        public ReadOnlyMemory<byte> Unread { get; set; }

        public bool HasMore => left > 0;

        public byte[] Next()
        {
            left--;
            return Take(BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int))));
        }

        private byte[] Take(int length)
        {
            byte[] taken = new byte[length];
            int done = 0;
            while (done < length)
            {
                var block = Unread.IsEmpty ? file!.Read(nextBlock++).ToArray() : Unread;
                int part = Math.Min(block.Length, length - done);
                block.Span[..part].CopyTo(taken.AsSpan(done));
                Unread = block[part..];
                done += part;
            }

            return taken;
        }
    }
}
