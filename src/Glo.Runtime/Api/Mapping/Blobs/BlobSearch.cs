namespace Glo.Api;

/// <summary>Searches and compares bytes that need not fit in memory, through a window that slides over them.</summary>
internal sealed class BlobSearch(Pieces bytes) : BlobSource
{
    private const int WindowSize = 64 * 1024;

    private byte[] _window = [];
    private long _windowStart;
    private int _windowLength;

    public static int Compare(Pieces left, Pieces right)
    {
        BlobSearch first = new(left), second = new(right);
        long common = Math.Min(left.Length, right.Length);
        for (long offset = 0; offset < common; offset += WindowSize)
        {
            int count = (int)Math.Min(WindowSize, common - offset);
            int order = first.Fill(offset, count).SequenceCompareTo(second.Fill(offset, count));
            if (order != 0)
            {
                return order;
            }
        }

        return left.Length.CompareTo(right.Length);
    }

    /// <summary>Reads from the window if the offset is in it.</summary>
    public override ValueTask<ReadOnlyMemory<byte>> ReadSomeAsync(long offset, BlobRead read) =>
        offset - _windowStart is >= 0 and var start && start < _windowLength
            ? new(_window.AsMemory((int)start, _windowLength - (int)start))
            : bytes.ReadSomeAsync(offset, read);

    /// <summary>The first match that starts at or after an offset, or -1.</summary>
    public long Forwards(ReadOnlySpan<byte> pattern, long start)
    {
        while (start <= bytes.Length - pattern.Length)
        {
            // What is left of the last window is used first, so that many close matches do not read it again and again.
            var window = start >= _windowStart && start + pattern.Length <= _windowStart + _windowLength
                ? _window.AsSpan((int)(start - _windowStart), _windowLength - (int)(start - _windowStart))
                : Fill(start, (int)Math.Min((long)WindowSize + pattern.Length, bytes.Length - start));
            int index = window.IndexOf(pattern);
            if (index >= 0)
            {
                return start + index;
            }

            start += window.Length - pattern.Length + 1;
        }

        return -1;
    }

    /// <summary>The last match that starts at or before an offset, or -1.</summary>
    public long Backwards(ReadOnlySpan<byte> pattern, long start)
    {
        for (long last = Math.Min(start, bytes.Length - pattern.Length); last >= 0; last -= WindowSize + 1)
        {
            long first = Math.Max(last - WindowSize, 0);
            int index = Fill(first, (int)(last - first) + pattern.Length).LastIndexOf(pattern);
            if (index >= 0)
            {
                return first + index;
            }
        }

        return -1;
    }

    private ReadOnlySpan<byte> Fill(long offset, int count)
    {
        _window = _window.Length < count ? new byte[count] : _window;
        (_windowStart, _windowLength) = (offset, count);
        Call.Finish(bytes.ReadAsync(offset, _window.AsMemory(0, count), default));
        return _window.AsSpan(0, count);
    }
}
