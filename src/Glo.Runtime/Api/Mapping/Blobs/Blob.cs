using Glo.Api;

namespace Glo;

/// <summary>
/// Editable bytes of any length. They are stored beside their owner and read only as they are needed, through the session
/// that loaded it. Reading bytes that have been freed, or whose session is closed, throws <see cref="GloException"/>.
/// An offset outside the blob throws <see cref="ArgumentOutOfRangeException"/>. Blobs compare by their bytes.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1036", Justification = "An operator should not read from a disk.")]
public sealed class Blob : IEquatable<Blob>, IComparable<Blob>
{
    private const int BufferSize = 64 * 1024;

    /// <summary>Makes an empty blob.</summary>
    public Blob() => Content = new Pieces();

    /// <summary>Makes a blob with a copy of some bytes.</summary>
    public Blob(ReadOnlySpan<byte> bytes)
        : this() => Append(bytes);

    internal Blob(Pieces content) => Content = content;

    /// <summary>The number of bytes. This reads none.</summary>
    public long Length => Content.Length;

    /// <summary>Where the last search found its pattern, or -1. The next search goes on from here. It is not stored.</summary>
    public long Position
    {
        get => Math.Min(field, Length);
        set => field = value == -1 ? value : Within(value);
    } = -1;

    internal Pieces Content { get; set; }

    /// <summary>Counts what the program has done to the bytes.</summary>
    internal int Edits { get; private set; }

    /// <summary>The byte at an offset.</summary>
    public byte this[long offset]
    {
        get => Call.Result(Content.ReadSomeAsync(Within(offset, 1), default)).Span[0];
        set => Splice(offset, 1, [value]);
    }

    /// <summary>Reads from an offset, and returns how many bytes there were, up to the buffer's length.</summary>
    public int Read(long offset, Span<byte> buffer)
    {
        int count = (int)Math.Min(buffer.Length, Length - Within(offset));
        int done = 0;
        while (done < count)
        {
            var some = Call.Result(Content.ReadSomeAsync(offset + done, default)).Span;
            some[..Math.Min(some.Length, count - done)].CopyTo(buffer[done..]);
            done += some.Length;
        }

        return count;
    }

    /// <inheritdoc cref="Read"/>
    public async ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        int count = (int)Math.Min(buffer.Length, Length - Within(offset));
        await Content.ReadAsync(offset, buffer[..count], new(Call.Async(cancellationToken))).ConfigureAwait(false);
        return count;
    }

    /// <summary>All bytes.</summary>
    /// <exception cref="LimitExceededException">There are more than an array can hold.</exception>
    public byte[] ToArray() => Call.Result(ToArray(Call.Blocking));

    /// <inheritdoc cref="ToArray()"/>
    public ValueTask<byte[]> ToArrayAsync(CancellationToken cancellationToken = default) =>
        ToArray(Call.Async(cancellationToken));

    /// <summary>
    /// Copies the bytes out of the database, after which no member of the blob waits for it or needs the session.
    /// </summary>
    public async ValueTask LoadAsync(CancellationToken cancellationToken = default)
    {
        foreach (var stored in Content.StoredSources)
        {
            var read = new BlobRead(Call.Async(cancellationToken));
            stored.Local = await new Pieces().AppendAsync(stored, 0, stored.Length, read).ConfigureAwait(false);
        }
    }

    /// <summary>A stream that reads, writes and seeks in this blob. It starts at 0 and has a position of its own.</summary>
    public Stream OpenStream() => new BlobStream(this);

    /// <summary>A new blob with a copy of some of the bytes.</summary>
    public Blob Slice(long offset, long count) =>
        new(Call.Result(new Pieces().AppendAsync(Content, Within(offset, count), count, default)));

    /// <summary>Adds bytes at the end.</summary>
    public void Append(ReadOnlySpan<byte> bytes) => Splice(Length, 0, bytes);

    /// <summary>Adds the rest of a stream at the end.</summary>
    public void Append(Stream source)
    {
        ArgumentNullException.ThrowIfNull(source);
        source.CopyTo(new BlobStream(this) { Position = Length }, BufferSize);
    }

    /// <inheritdoc cref="Append(Stream)"/>
    public ValueTask AppendAsync(Stream source, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        return new(source.CopyToAsync(new BlobStream(this) { Position = Length }, BufferSize, cancellationToken));
    }

    /// <summary>Adds the bytes of a blob at the end. It may be this one.</summary>
    public void Append(Blob other)
    {
        ArgumentNullException.ThrowIfNull(other);
        Edits++;
        Call.Result(Content.AppendAsync(other.Content, 0, other.Length, default));
    }

    /// <summary>Puts bytes before the one at an offset.</summary>
    public void Insert(long offset, ReadOnlySpan<byte> bytes) => Splice(offset, 0, bytes);

    /// <summary>Overwrites bytes from an offset, and makes the blob longer if they reach past its end.</summary>
    public void Write(long offset, ReadOnlySpan<byte> bytes) =>
        Splice(offset, Math.Min(bytes.Length, Length - Within(offset)), bytes);

    /// <summary>Takes bytes out.</summary>
    public void Remove(long offset, long count) => Splice(offset, count, []);

    /// <summary>Takes all bytes out.</summary>
    public void Clear() => (Content, Position, Edits) = (new Pieces(), -1, Edits + 1);

    /// <summary>Replaces the first occurrence of a pattern. Returns false if there is none.</summary>
    public bool ReplaceFirst(ReadOnlySpan<byte> pattern, ReadOnlySpan<byte> replacement)
    {
        long found = IndexOf(pattern);
        if (found >= 0)
        {
            Splice(found, pattern.Length, replacement);
        }

        return found >= 0;
    }

    /// <summary>
    /// Replaces each occurrence of a pattern, from the start and without overlap, and returns how many there were.
    /// </summary>
    public long ReplaceAll(ReadOnlySpan<byte> pattern, ReadOnlySpan<byte> replacement)
    {
        var (search, result) = (new BlobSearch(Content), new Pieces());
        long count = 0, done = 0;
        for (long found = search.Forwards(NotEmpty(pattern), 0); found >= 0; found = search.Forwards(pattern, done))
        {
            Call.Result(result.AppendAsync(search, done, found - done, default)).Splice(result.Length, 0, replacement);
            done = found + pattern.Length;
            count++;
        }

        if (count > 0)
        {
            Content = Call.Result(result.AppendAsync(search, done, Length - done, default));
            Edits++;
        }

        return count;
    }

    /// <summary>The offset of the first occurrence that starts at or after an offset, or -1.</summary>
    public long IndexOf(ReadOnlySpan<byte> pattern, long start = 0) =>
        new BlobSearch(Content).Forwards(NotEmpty(pattern), Within(start));

    /// <summary>The offset of the last occurrence, or -1.</summary>
    public long LastIndexOf(ReadOnlySpan<byte> pattern) => new BlobSearch(Content).Backwards(NotEmpty(pattern), Length);

    /// <summary>Moves <see cref="Position"/> to the first occurrence. If there is none, it returns false and stays.</summary>
    public bool FindFirst(ReadOnlySpan<byte> pattern) => MoveTo(IndexOf(pattern));

    /// <summary>Moves <see cref="Position"/> to the last occurrence. If there is none, it returns false and stays.</summary>
    public bool FindLast(ReadOnlySpan<byte> pattern) => MoveTo(LastIndexOf(pattern));

    /// <summary>
    /// Moves to the first occurrence that starts after <see cref="Position"/>. If there is none, it returns false and stays.
    /// </summary>
    public bool FindNext(ReadOnlySpan<byte> pattern) => MoveTo(new BlobSearch(Content).Forwards(NotEmpty(pattern), Position + 1));

    /// <summary>Moves to the last occurrence that starts before <see cref="Position"/>, or from -1, to the last of all.</summary>
    public bool FindPrevious(ReadOnlySpan<byte> pattern) =>
        MoveTo(new BlobSearch(Content).Backwards(NotEmpty(pattern), Position < 0 ? Length : Position - 1));

    /// <summary>
    /// Exchanges the bytes and positions of two blobs. Stored bytes are copied, so their owners can be stored in any order.
    /// </summary>
    public void Swap(Blob other)
    {
        ArgumentNullException.ThrowIfNull(other);
        (Content, other.Content) = (other.Detached(), Detached());
        (Position, other.Position) = (other.Position, Position);
        Edits++;
        other.Edits++;
    }

    /// <summary>Compares the bytes as unsigned numbers. A blob comes before the longer ones that start with it.</summary>
    public int CompareTo(Blob? other) => other is null ? 1 : other == this ? 0 : BlobSearch.Compare(Content, other.Content);

    /// <summary>Whether the bytes are the same.</summary>
    public bool Equals(Blob? other) => other?.Length == Length && CompareTo(other) == 0;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Blob);

    /// <summary>A hash of the length, so that it reads nothing.</summary>
    public override int GetHashCode() => Length.GetHashCode();

    /// <summary>Gives the length. This reads nothing.</summary>
    public override string ToString() => $"Blob of {Length} bytes";

    private static ReadOnlySpan<byte> NotEmpty(ReadOnlySpan<byte> pattern) =>
        pattern.IsEmpty ? throw new ArgumentException("The pattern is empty. Give at least one byte.", nameof(pattern)) : pattern;

    private long Within(long offset, long count = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(offset);
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(offset, Length);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Length - offset);
        return offset;
    }

    private bool MoveTo(long found)
    {
        Position = found >= 0 ? found : Position;
        return found >= 0;
    }

    private Pieces Detached() => Content.IsInMemoryOrScratch ? Content : Slice(0, Length).Content;

    private void Splice(long offset, long count, ReadOnlySpan<byte> bytes)
    {
        // Every edit walks the pieces, so many small edits are joined from time to time.
        if (Content.Count > 256 + (Length / BufferSize))
        {
            Content = Slice(0, Length).Content;
        }

        Content.Splice(Within(offset, count), count, bytes);
        Edits++;
    }

    private async ValueTask<byte[]> ToArray(Call call)
    {
        byte[] bytes = Length <= Array.MaxLength
            ? new byte[Length]
            : throw new LimitExceededException($"A blob of {Length} bytes does not fit in an array. Read it through OpenStream.");
        await Content.ReadAsync(0, bytes, new(call)).ConfigureAwait(false);
        return bytes;
    }
}
