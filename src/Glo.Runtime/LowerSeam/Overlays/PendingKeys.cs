using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Glo.LowerSeam;

/// <summary>
/// Index entries that wait to go into a tree until someone reads it. Sorting many and inserting them in order takes a third
/// of the time of inserting each where it belongs. No key may be a prefix of another.
/// </summary>
internal sealed class PendingKeys
{
    private const int FirstBlock = 256;
    private const int MaxBlock = 64 * 1024;

    private readonly List<byte[]> _blocks = [];
    private readonly List<Slice> _slices = [];
    private int _used;

    public bool IsEmpty => _slices.Count == 0;

    public Row Add(ReadOnlySpan<byte> key)
    {
        if (_blocks.Count == 0 || _blocks[^1].Length - _used < key.Length)
        {
            int size = _blocks.Count == 0 ? FirstBlock : Math.Min(2 * _blocks[^1].Length, MaxBlock);
            _blocks.Add(new byte[Math.Max(key.Length, size)]);
            _used = 0;
        }

        key.CopyTo(_blocks[^1].AsSpan(_used));
        _slices.Add(new Slice(_blocks.Count - 1, _used, key.Length));
        _used += key.Length;
        return new Row(_blocks[^1], _used - key.Length, key.Length, 0);
    }

    public void MoveInto(TreeWriter tree) => Drain(tree, static (tree, key) => tree.Put(key, []));

    /// <summary>Hands the keys over in their order, and forgets them. There must be at least one.</summary>
    public void Drain<T>(T target, Action<T, ReadOnlySpan<byte>> take)
    {
        if (_slices.Count > 1)
        {
            Sort(CollectionsMarshal.AsSpan(_slices));
        }

        foreach (var slice in _slices)
        {
            take(target, KeyAt(slice));
        }

        _slices.Truncate(0);
        _blocks.RemoveRange(0, _blocks.Count - 1);
    }

    private static ulong HeadOf(ReadOnlySpan<byte> rest)
    {
        Span<byte> padded = stackalloc byte[sizeof(ulong)];
        rest[..Math.Min(rest.Length, padded.Length)].CopyTo(padded);
        return BinaryPrimitives.ReadUInt64BigEndian(padded);
    }

    private ReadOnlySpan<byte> KeyAt(Slice slice) => _blocks[slice.Block].AsSpan(slice.Start, slice.Length);

    /// <summary>Sorts by the eight bytes after the common prefix as one number, and repeats that for each tie.</summary>
    private void Sort(Span<Slice> slices)
    {
        ulong[] heads = new ulong[slices.Length];
        var runs = new Stack<Range>([Range.All]);
        while (runs.TryPop(out var range))
        {
            var run = slices[range];
            var runHeads = heads.AsSpan(range);
            var prefix = KeyAt(run[0]);
            for (int i = 1; i < run.Length && !prefix.IsEmpty; i++)
            {
                prefix = prefix[..prefix.CommonPrefixLength(KeyAt(run[i]))];
            }

            for (int i = 0; i < run.Length; i++)
            {
                runHeads[i] = HeadOf(KeyAt(run[i])[prefix.Length..]);
            }

            runHeads.Sort(run);
            int start = 0;
            while (start < run.Length)
            {
                int firstOther = runHeads[start..].IndexOfAnyExcept(runHeads[start]);
                int length = firstOther < 0 ? run.Length - start : firstOther;
                if (length > 1 && length < run.Length)
                {
                    runs.Push((range.Start.Value + start)..(range.Start.Value + start + length));
                }

                start += length;
            }
        }
    }

    private readonly record struct Slice(int Block, int Start, int Length);
}
