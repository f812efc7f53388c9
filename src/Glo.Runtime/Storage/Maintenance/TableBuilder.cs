using Glo.Common;
using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>Builds tables of any size in free pages, a few megabytes at a time. Nothing on the disk points to them yet.</summary>
internal sealed class TableBuilder : ITableSink
{
    private const long MaxInMemory = 4 * 1024 * 1024;

    private readonly PageFile _pages;
    private readonly FreeSpace _space;
    private readonly PageCache _cache;
    private readonly NodeSource _source;
    private readonly ByteWriter _buffer = new();
    private Draft _draft;

    public TableBuilder(PageFile pages, FreeSpace space, PageCache cache, long commit)
    {
        (_pages, _space, _cache, _source) = (pages, space, cache, new NodeSource(pages, cache));

        // A commit edits nodes of its own generation in place, so these must never have the number of one.
        _draft = new Draft(StoreState.Empty, commit, _source, generation: long.MinValue);
    }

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
        _draft.Ledger.RetiredExtents.ForEach(_space.Free);
        var writer = new PageWriter(_pages, _space, state.Commit, _buffer);
        writer.WriteNodes(state);
        writer.Install(_cache);
        _draft = new Draft(state, state.Commit, _source, generation: _draft.Ledger.Generation + 1);
        return state;
    }

    /// <summary>Makes its file a closed database.</summary>
    public void Finish(StoreHeader header)
    {
        var state = Spill();
        var (manifest, pageCount) = new PageWriter(_pages, _space, state.Commit, _buffer).Write(state, []);
        _pages.File.Length = pageCount * Extent.PageSize;
        HeaderPair.WriteFirst(_pages.File, header with { Commit = state.Commit, Manifest = manifest, PageCount = pageCount });
    }

    private void SpillIfFull()
    {
        if (_draft.Ledger.NewBytes > Math.Min(MaxInMemory, _cache.Capacity / 4))
        {
            Spill();
        }
    }
}
