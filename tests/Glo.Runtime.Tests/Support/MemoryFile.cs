using Glo.Storage;

namespace Glo.Tests;

/// <summary>A file as the system's cache has it, as the disk has it, and the changes on their way between the two.</summary>
internal sealed class MemoryFile(MemoryFolder folder, string name, byte[] initial) : IFile
{
    private const int Sector = 512;
    private const int HeadersLength = 2 * 4096;

    private readonly Lock _gate = new();
    private readonly MemoryStream _cached = StreamOf(initial);
    private readonly MemoryStream _durable = StreamOf(initial);

    // A change without bytes sets the length.
    private readonly List<(long Offset, byte[]? Bytes)> _unflushed = [];

    public string Name { get; set; } = name;

    /// <summary>An offset at which reads fail.</summary>
    public long? BadSector { get; set; }

    /// <summary>Whether all reads beyond the headers fail.</summary>
    public bool FailsReads { get; set; }

    public byte[] Bytes => _cached.ToArray();

    public long Length
    {
        get => _cached.Length;
        set
        {
            folder.Before?.Invoke("resize", Name);
            Record(value, null);
        }
    }

    public void FlipBit(long offset, int bit = 0)
    {
        _cached.GetBuffer()[offset] ^= (byte)(1 << bit);
        _durable.GetBuffer()[offset] ^= (byte)(1 << bit);
    }

    public byte[] Surviving(Random random)
    {
        lock (_gate)
        {
            var disk = StreamOf(_durable.GetBuffer().AsSpan(0, (int)_durable.Length));
            WriteSome(disk, random);
            if (random.Next(3) == 0 && disk.Length > _durable.Length)
            {
                disk.SetLength(random.NextInt64(_durable.Length, disk.Length));
            }

            return disk.ToArray();
        }
    }

    public int Read(Span<byte> buffer, long offset)
    {
        lock (_gate)
        {
            if ((FailsReads && offset >= HeadersLength) || (BadSector >= offset && BadSector < offset + buffer.Length))
            {
                throw new IOException("Input/output error.");
            }

            _cached.Position = Math.Min(offset, _cached.Length);
            return _cached.Read(buffer);
        }
    }

    public void Write(ReadOnlySpan<byte> bytes, long offset)
    {
        try
        {
            folder.Before?.Invoke("write", Name);
        }
        catch (IOException)
        {
            Record(offset, bytes[..Math.Min(bytes.Length, folder.Luck.Next(2 * bytes.Length))].ToArray());
            throw;
        }

        long free = Math.Clamp(folder.Capacity - folder.Size, 0, int.MaxValue);
        long room = folder.IsCopyOnWrite ? free : Math.Max(0, Length - offset + free);
        Record(offset, bytes[..(int)Math.Min(bytes.Length, room)].ToArray());
        if (room < bytes.Length)
        {
            throw new DiskFullException("No space left on device.");
        }
    }

    public void Flush()
    {
        try
        {
            folder.Before?.Invoke("flush", Name);
        }
        catch (IOException)
        {
            // As Linux does: what could not be written stays readable in the cache, and no later flush writes it.
            WriteBack(() => WriteSome(_durable, folder.Luck));
            throw;
        }

        if (folder.SkipsFlush?.Invoke() != true)
        {
            WriteBack(() => _unflushed.ForEach(change => Apply(_durable, change.Offset, change.Bytes)));
            folder.FileWasFlushed();
        }
    }

    public void Dispose()
    {
    }

    private static MemoryStream StreamOf(ReadOnlySpan<byte> bytes)
    {
        var stream = new MemoryStream();
        stream.Write(bytes);
        return stream;
    }

    private static void Apply(MemoryStream file, long offset, byte[]? bytes)
    {
        if (bytes is null)
        {
            file.SetLength(offset);
        }
        else if (bytes.Length > 0)
        {
            file.Position = offset;
            file.Write(bytes);
        }
    }

    private void Record(long offset, byte[]? bytes)
    {
        lock (_gate)
        {
            Apply(_cached, offset, bytes);
            _unflushed.Add((offset, bytes));
        }
    }

    private void WriteBack(Action write)
    {
        lock (_gate)
        {
            write();
            _durable.SetLength(_cached.Length);
            _unflushed.Clear();
        }
    }

    /// <summary>Each change is dropped, kept, or torn between and within its sectors, whatever became of earlier ones.</summary>
    private void WriteSome(MemoryStream disk, Random random)
    {
        foreach (var (offset, bytes) in _unflushed.Where(_ => random.Next(3) > 0))
        {
            if (bytes is null || random.Next(2) == 0)
            {
                Apply(disk, offset, bytes);
                continue;
            }

            for (int start = 0, end; start < bytes.Length; start = end)
            {
                end = (int)Math.Min(bytes.Length, start + Sector - ((offset + start) % Sector));
                Apply(disk, offset + start,
                    bytes[start..Math.Clamp(random.Next(start - (2 * Sector), end + (2 * Sector)), start, end)]);
            }
        }
    }
}
