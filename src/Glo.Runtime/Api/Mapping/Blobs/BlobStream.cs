namespace Glo.Api;

/// <summary>A blob as a stream, with a position of its own.</summary>
internal sealed class BlobStream(Blob blob) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => true;

    public override long Length => blob.Length;

    public override long Position
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value);
            field = value;
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer) => Advance(blob.Read(Math.Min(Position, Length), buffer));

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        Advance(await blob.ReadAsync(Math.Min(Position, Length), buffer, cancellationToken).ConfigureAwait(false));

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        SetLength(Math.Max(Length, Position));
        blob.Write(Position, buffer);
        Advance(buffer.Length);
    }

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        cancellationToken.ThrowIfCancellationRequested();
        Write(buffer.Span);
        return default;
    }

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    public override void SetLength(long value)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(value);
        if (value < Length)
        {
            blob.Remove(value, Length - value);
        }

        byte[] zeros = value > Length ? new byte[Math.Min(value - Length, 64 * 1024)] : [];
        while (Length < value)
        {
            blob.Append(zeros.AsSpan(0, (int)Math.Min(zeros.Length, value - Length)));
        }
    }

    /// <summary>The bytes reach the database when the blob's owner is stored.</summary>
    public override void Flush()
    {
    }

    private int Advance(int count)
    {
        Position += count;
        return count;
    }
}
