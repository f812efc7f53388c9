namespace Glo.Api;

/// <summary>A piece table: a blob's bytes as parts of sources, so that an edit moves none of them.</summary>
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
        var (index, within) = Locate(offset);
        var piece = _pieces[index];
        var some = await piece.Source.ReadSomeAsync(piece.Offset + within, read).ConfigureAwait(false);
        return some[..(int)Math.Min(some.Length, piece.Length - within)];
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
        long end = offset + count;
        while (offset < end)
        {
            var some = await from.ReadSomeAsync(offset, read).ConfigureAwait(false);
            some = some[..(int)Math.Min(some.Length, end - offset)];
            Splice(Length, 0, some.Span);
            offset += some.Length;
        }

        return this;
    }

    private (int Index, long Within) Locate(long offset)
    {
        int index = 0;
        while (offset >= _pieces[index].Length)
        {
            offset -= _pieces[index++].Length;
        }

        return (index, offset);
    }

    /// <summary>Makes a piece start at an offset, and returns its index.</summary>
    private int SplitAt(long offset)
    {
        if (offset == Length)
        {
            return _pieces.Count;
        }

        var (index, within) = Locate(offset);
        if (within == 0)
        {
            return index;
        }

        var piece = _pieces[index];
        _pieces[index] = piece with { Length = within };
        _pieces.Insert(index + 1, new Piece(piece.Source, piece.Offset + within, piece.Length - within));
        return index + 1;
    }

    private void JoinAt(int index)
    {
        if (index == 0 || index >= _pieces.Count)
        {
            return;
        }

        Piece left = _pieces[index - 1], right = _pieces[index];
        if (left.Source == right.Source && left.Offset + left.Length == right.Offset)
        {
            _pieces[index - 1] = left with { Length = left.Length + right.Length };
            _pieces.RemoveAt(index);
        }
    }

    private readonly record struct Piece(BlobSource Source, long Offset, long Length);
}
