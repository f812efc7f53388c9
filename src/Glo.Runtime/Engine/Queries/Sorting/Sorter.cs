using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Glo.Model;

namespace Glo.Engine;

/// <summary>Sorts entries by their keys, of which none may start with another. Beyond its query's memory it spills.</summary>
/// <param name="run">The query.</param>
/// <param name="wanted">How many entries will be read at most. Only about twice as many are kept.</param>
internal sealed class Sorter(QueryRun run, long wanted)
{
    private const int BytesPerEntry = 32;

    private readonly List<Entry> _entries = [];
    private Arena _arena = new();
    private KeySorter? _spilled;
    private IEnumerator<byte[]>? _merged;
    private Encoded _lastWanted;
    private int _next = -1;

    /// <summary>Whether an entry with this key may be among the wanted ones.</summary>
    public bool Wants(ReadOnlySpan<byte> key) => _lastWanted.Array is null || key.SequenceCompareTo(_lastWanted.Span) < 0;

    /// <summary>Takes a key with its value behind it.</summary>
    public void Add(ByteWriter entry, int keyLength)
    {
        entry.WriteFixed32((uint)keyLength);
        if (_spilled is not null)
        {
            _spilled.Add(entry.Written);
            return;
        }

        _entries.Add(new Entry(_arena.Copy(entry.Written)));
        if ((_entries.Count - RecordStream.BatchSize) / 2 > wanted)
        {
            DropUnwanted();
        }

        if (_arena.Bytes + ((long)_entries.Count * BytesPerEntry) > run.Memory)
        {
            _spilled = run.Records.Own(new KeySorter(run.Memory / 4));
            _entries.ForEach(each => _spilled.Add(each.Bytes.Span));
            _entries.Truncate(0);
        }
    }

    /// <summary>Gives the next entry in order. Nothing can be added after the first.</summary>
    public bool TryTake(out Encoded key, out Encoded value)
    {
        if (_next < 0)
        {
            CollectionsMarshal.AsSpan(_entries).Sort();
            (_next, _merged) = (0, _spilled?.InOrder().GetEnumerator());
        }

        var bytes = _next < _entries.Count ? _entries[_next++].Bytes
            : _merged?.MoveNext() == true ? new Encoded(_merged.Current)
            : default;
        if (bytes.Array is null)
        {
            Abandon();
            (key, value) = (default, default);
            return false;
        }

        key = KeyOf(bytes);
        value = new Encoded(bytes.Array, bytes.Start + key.Length, bytes.Length - key.Length - sizeof(int));
        return true;
    }

    /// <summary>Closes any temporary file.</summary>
    public void Abandon() => run.Records.Release(_spilled);

    private static Encoded KeyOf(Encoded entry) =>
        new(entry.Array, entry.Start, BinaryPrimitives.ReadInt32LittleEndian(entry.Span[^sizeof(int)..]));

    private void DropUnwanted()
    {
        CollectionsMarshal.AsSpan(_entries).Sort();
        _lastWanted = KeyOf(_entries[(int)wanted].Bytes);
        _entries.RemoveRange((int)wanted, _entries.Count - (int)wanted);
        _arena = new Arena();
        foreach (ref var entry in CollectionsMarshal.AsSpan(_entries))
        {
            entry = new Entry(_arena.Copy(entry.Bytes.Span));
        }
    }

    /// <summary>Its first eight bytes settle most comparisons.</summary>
    private readonly struct Entry(Encoded bytes) : IComparable<Entry>
    {
        private readonly ulong _head = HeadOf(bytes.Span);

        public Encoded Bytes => bytes;

        public int CompareTo(Entry other) =>
            _head != other._head ? _head.CompareTo(other._head) : bytes.Span.SequenceCompareTo(other.Bytes.Span);

        private static ulong HeadOf(ReadOnlySpan<byte> bytes)
        {
            Span<byte> head = stackalloc byte[sizeof(ulong)];
            bytes[..Math.Min(bytes.Length, head.Length)].CopyTo(head);
            return BinaryPrimitives.ReadUInt64BigEndian(head);
        }
    }
}
