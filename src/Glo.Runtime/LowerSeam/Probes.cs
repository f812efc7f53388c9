namespace Glo.LowerSeam;

/// <summary>A reusable batch of keys to look up, with the rows that were found.</summary>
internal sealed class Probes
{
    private const int RetainedCapacity = 4096;

    private Probe[] _probes = new Probe[8];
    private int _keyStart;

    /// <summary>Where the caller writes a key before it calls <see cref="Add"/>.</summary>
    public ByteWriter Key { get; } = new();

    public int Count { get; private set; }

    public ref Row this[int index] => ref _probes[index].Found;

    public void Clear()
    {
        if (_probes.Length > RetainedCapacity)
        {
            _probes = new Probe[8];
        }

        Key.Clear();
        (Count, _keyStart) = (0, 0);
    }

    /// <summary>Adds a probe for the key that was written since the last one.</summary>
    public void Add(TableId table)
    {
        if (Count == _probes.Length)
        {
            Array.Resize(ref _probes, Count * 2);
        }

        _probes[Count++] = new Probe(table, _keyStart, Key.Length - _keyStart);
        _keyStart = Key.Length;
    }

    public TableId TableOf(int index) => _probes[index].Table;

    public ReadOnlySpan<byte> KeyOf(int index) => Key.Written.Slice(_probes[index].Start, _probes[index].Length);

    private record struct Probe(TableId Table, int Start, int Length)
    {
        public Row Found;
    }
}
