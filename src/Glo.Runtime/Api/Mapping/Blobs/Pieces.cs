namespace Glo.Api;

/// <summary>A blob's bytes as parts of sources, so that an edit moves none of them.</summary>
internal sealed class Pieces : BlobSource
{
    private readonly List<Piece> _pieces = [];

    public Pieces()
    {
    }

    public Pieces(StoredSource stored)
    {
        _pieces.Add(new Piece(stored, 0, stored.Length));
        Length = stored.Length;
    }

    public long Length { get; private set; }

    public int Count => _pieces.Count;

    public ScratchSource? Scratch { get; private set; }

    /// <summary>The stored bytes, if these are all of them and nothing else.</summary>
    public StoredSource? Unedited =>
        _pieces is [{ Source: StoredSource stored } only] && only.Length == stored.Length ? stored : null;

    public IEnumerable<StoredSource> StoredSources => _pieces.Select(piece => piece.Source).OfType<StoredSource>().Distinct();

    public bool IsInMemoryOrScratch => _pieces.TrueForAll(piece => piece.Source is ScratchSource);

    /// <summary>Removes some bytes and puts others in their place.</summary>
    public void Splice(long offset, long count, ReadOnlySpan<byte> bytes)
    {
        if (!bytes.IsEmpty)
        {
            (Scratch ??= new ScratchSource()).Append(bytes);
        }

        int first = SplitAt(offset), end = SplitAt(offset + count);
        _pieces.RemoveRange(first, end - first);
        Length += bytes.Length - count;
        if (!bytes.IsEmpty)
        {
            _pieces.Insert(first, new Piece(Scratch!, Scratch!.Length - bytes.Length, bytes.Length));
            JoinAt(first + 1);
        }

        JoinAt(first);
    }

    public override async ValueTask<ReadOnlyMemory<byte>> ReadSomeAsync(long offset, BlobRead read)
    {
        read.Call.Token.ThrowIfCancellationRequested();
        int index = 0;
        for (; offset >= _pieces[index].Length; index++)
        {
            offset -= _pieces[index].Length;
        }

        var piece = _pieces[index];
        var some = await piece.Source.ReadSomeAsync(piece.Offset + offset, read).ConfigureAwait(false);
        return some[..(int)Math.Min(some.Length, piece.Length - offset)];
    }

    /// <summary>Fills a buffer, which must not reach past the end.</summary>
    public async ValueTask ReadAsync(long offset, Memory<byte> into, BlobRead read)
    {
        while (!into.IsEmpty)
        {
            var some = await ReadSomeAsync(offset, read).ConfigureAwait(false);
            some = some[..Math.Min(some.Length, into.Length)];
            some.CopyTo(into);
            (offset, into) = (offset + some.Length, into[some.Length..]);
        }
    }

    /// <summary>Appends a copy of some bytes of another.</summary>
    public async ValueTask<Pieces> AppendAsync(BlobSource from, long offset, long count, BlobRead read)
    {
        for (long end = offset + count; offset < end;)
        {
            var some = await from.ReadSomeAsync(offset, read).ConfigureAwait(false);
            some = some[..(int)Math.Min(some.Length, end - offset)];
            Splice(Length, 0, some.Span);
            offset += some.Length;
        }

        return this;
    }

    /// <summary>Makes a piece start at an offset, and returns its index.</summary>
    private int SplitAt(long offset)
    {
        if (offset == Length)
        {
            return _pieces.Count;
        }

        int index = 0;
        for (; offset >= _pieces[index].Length; index++)
        {
            offset -= _pieces[index].Length;
        }

        if (offset == 0)
        {
            return index;
        }

        var piece = _pieces[index];
        _pieces[index] = piece with { Length = offset };
        _pieces.Insert(index + 1, new Piece(piece.Source, piece.Offset + offset, piece.Length - offset));
        return index + 1;
    }

    private void JoinAt(int index)
    {
        if (index > 0 && index < _pieces.Count && _pieces[index - 1] is var left && _pieces[index] is var right
            && left.Source == right.Source && left.Offset + left.Length == right.Offset)
        {
            _pieces[index - 1] = left with { Length = left.Length + right.Length };
            _pieces.RemoveAt(index);
        }
    }

    private readonly record struct Piece(BlobSource Source, long Offset, long Length);
}
