using System.Buffers.Binary;
using Glo.Common;
using Glo.LowerSeam;

namespace Glo.Engine;

/// <summary>
/// Sorts more keys than memory should hold: it writes sorted runs to a temporary file, and merges them. No key may be a prefix
/// of another.
/// </summary>
internal sealed class KeySorter(int runBytes) : IDisposable
{
    private const int BlockSize = 16 * 1024;

    private static readonly Comparer<byte[]> Order = Comparer<byte[]>.Create((left, right) => left.SequenceCompareTo(right));

    private readonly ScratchFile _file = new(BlockSize);
    private readonly List<(long FirstBlock, int Count)> _runs = [];
    private readonly PendingKeys _pending = new();
    private int _count, _bytes;

    public void Add(ReadOnlySpan<byte> key)
    {
        _pending.Add(key);
        (_count, _bytes) = (_count + 1, _bytes + key.Length);
        if (_bytes >= runBytes)
        {
            Spill();
        }
    }

    public IEnumerable<byte[]> InOrder()
    {
        Spill();
        var heads = new PriorityQueue<Run, byte[]>(Order);
        _runs.ForEach(run => Advance(new Run(_file, run.FirstBlock, run.Count)));
        while (heads.TryDequeue(out var run, out byte[]? min))
        {
            yield return min;
            Advance(run);
        }

        void Advance(Run run)
        {
            if (run.Next() is { } key)
            {
                heads.Enqueue(run, key);
            }
        }
    }

    public void Dispose() => _file.Dispose();

    private void Spill()
    {
        if (_pending.IsEmpty)
        {
            return;
        }

        var run = new ByteWriter(_bytes + (_count * sizeof(int)) + BlockSize);
        _pending.Drain(run, static (run, key) =>
        {
            run.WriteFixed32((uint)key.Length);
            run.WriteRaw(key);
        });
        _runs.Add((_file.BlockCount, _count));
        for (int start = 0; start < run.Length; start += BlockSize)
        {
            _file.Append(run.Written[start..Math.Min(start + BlockSize, run.Length)]);
        }

        (_count, _bytes) = (0, 0);
    }

    private sealed class Run(ScratchFile file, long nextBlock, int left)
    {
        private ReadOnlyMemory<byte> _unread;

        public byte[]? Next() => left-- > 0 ? Take(BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)))) : null;

        private byte[] Take(int length)
        {
            byte[] taken = new byte[length];
            for (int done = 0, part; done < length; done += part, _unread = _unread[part..])
            {
                _unread = _unread.IsEmpty ? file.Read(nextBlock++).ToArray() : _unread;
                part = Math.Min(_unread.Length, length - done);
                _unread.Span[..part].CopyTo(taken.AsSpan(done));
            }

            return taken;
        }
    }
}
