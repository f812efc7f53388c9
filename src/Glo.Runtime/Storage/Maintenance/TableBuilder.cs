using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>Builds tables of any size in free pages, a few megabytes at a time. Nothing on the disk points to them yet.</summary>
internal sealed class TableBuilder(PageFile pages, FreeSpace space, PageCache cache, long commit) : ITableSink
{
    private const long MaxInMemory = 4 * 1024 * 1024;

    private readonly ByteWriter _buffer = new();

    // A commit edits nodes of its own generation in place, so these nodes must never have a commit's number.
    private Draft _draft = new(StoreState.Empty, commit, new NodeSource(pages, cache), generation: long.MinValue);

    /// <summary>Builds in a file of its own.</summary>
    public static TableBuilder In(PageFile pages, long commit) =>
        new(pages, new FreeSpace(StoreHeader.PageCountOfPair), new PageCache(4 * MaxInMemory), commit);

    public void Put(TableId table, ReadOnlySpan<byte> key, ReadOnlySpan<byte> value)
    {
        _draft.Edit(table).Put(key, value);
        SpillIfFull();
    }

    public void Apply(LogRecord record)
    {
        record.ApplyTo(_draft);
        SpillIfFull();
    }

    public ITableReader Written() => new StateReader(Spill());

    /// <summary>Writes all that is still in memory, and returns the tables.</summary>
    public StoreState Spill()
    {
        var state = _draft.ToState();
        _draft.Ledger.RetiredExtents.ForEach(space.Free);
        var writer = new PageWriter(pages, space, state.Commit, _buffer);
        writer.WriteNodes(state);
        writer.Install(cache);
        _draft = new Draft(state, state.Commit, _draft.Ledger.Source!, generation: _draft.Ledger.Generation + 1);
        return state;
    }

    /// <summary>Completes the file as a closed database.</summary>
    public void Finish(StoreHeader header)
    {
        var state = Spill();
        var (manifest, pageCount) = new PageWriter(pages, space, state.Commit, _buffer).Write(state, []);
        pages.File.Length = pageCount * Extent.PageSize;
        HeaderPair.WriteFirst(pages.File, header with { Commit = state.Commit, Manifest = manifest, PageCount = pageCount });
    }

    private void SpillIfFull()
    {
        if (_draft.Ledger.NewBytes > Math.Min(MaxInMemory, cache.Capacity / 4))
        {
            Spill();
        }
    }
}
