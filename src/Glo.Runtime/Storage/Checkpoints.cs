using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>The steps of a checkpoint, which writes a state from memory to the data file. One runs at a time.</summary>
internal sealed class Checkpoints(StoreFiles files, FreeSpace space, PageCache cache)
{
    private readonly ByteWriter _buffer = new();

    public RetiredPages Retired { get; } = new();

    public StoreHeader Header => files.Headers.Current;

    public long PageCount => space.PageCount;

    /// <summary>Frees the pages that neither a reader nor the last checkpoint needs. Needs the writer lock.</summary>
    public Checkpoint Begin(StoreState state, long oldestInUse)
    {
        Retired.ReleaseThrough(Math.Min(oldestInUse, Header.Commit), space);
        var unreachable = Retired.BeginCheckpoint(state.Commit);
        if (Header.Manifest.IsStored)
        {
            unreachable.Add(Header.Manifest.Extent);
        }

        return new Checkpoint(state, new PageWriter(files.Pages, space, state.Commit, _buffer), unreachable);
    }

    /// <summary>Builds new tables to replace those of a state that is wholly on the disk, and retires all its pages.</summary>
    public StoreState Rebuild(Checkpoint checkpoint, bool pastTheEnd, Action<ITableSink> fill)
    {
        var before = space.Copy();
        var unused = space.Copy();
        checkpoint.Unreachable.ForEach(unused.Free);
        checkpoint.Replaced.AddRange(unused.Used());
        checkpoint.Undo = () => space.Restore(before);
        space.Floor = pastTheEnd ? space.PageCount : 0;
        var builder = new TableBuilder(files.Pages, space, cache, checkpoint.State.Commit);
        fill(builder);
        return builder.Spill();
    }

    /// <summary>Returns the free pages at the end of the file to the file system.</summary>
    public void TruncateFile()
    {
        // After a failure it is not known which header the disk has.
        if (files.Headers.AreBothDurable)
        {
            files.Headers.RequireOwnership();
            space.Trim();
            files.Data.Length = Math.Max(space.PageCount, Header.PageCount) * Extent.PageSize;
        }
    }

    /// <summary>Makes the checkpoint durable. Commits may go on meanwhile.</summary>
    public void WritePagesAndHeaders(Checkpoint checkpoint, LogPosition logStart, bool isClean)
    {
        var previous = Header;
        var (manifest, pageCount) = checkpoint.Pages.Write(checkpoint.State, [.. checkpoint.Unreachable, .. checkpoint.Replaced]);
        files.Health.Flush(files.Data); // Pages must be durable before a header points to them.
        files.Headers.Switch(previous with
        {
            Commit = checkpoint.State.Commit,
            Manifest = manifest,
            PageCount = pageCount,
            Log = logStart,
            IsClean = isClean,
        });
        if (previous.Manifest.IsStored)
        {
            space.Free(previous.Manifest.Extent);
        }

        checkpoint.IsDurable = true;
    }

    /// <summary>Hands the written nodes to the cache, or after a failure frees their pages. Needs the writer lock.</summary>
    public void End(Checkpoint checkpoint)
    {
        if (checkpoint.IsDurable)
        {
            checkpoint.Pages.Install(cache);
            Retired.Add(checkpoint.State.Commit, checkpoint.Replaced);
        }
        else
        {
            checkpoint.Pages.Abandon();
            checkpoint.Undo?.Invoke();
        }

        space.Floor = 0;
        Retired.EndCheckpoint();
    }

    /// <summary>The pages that are free or retired.</summary>
    public List<Extent> UnusedPages() => [.. space.Runs(), .. Retired.Extents];
}

/// <summary>A checkpoint that has begun.</summary>
internal sealed class Checkpoint(StoreState state, PageWriter pages, List<Extent> unreachable)
{
    public StoreState State { get; set; } = state;

    public PageWriter Pages => pages;

    /// <summary>Pages that earlier commits retired. Readers may still use them, but the state does not.</summary>
    public List<Extent> Unreachable => unreachable;

    /// <summary>If the checkpoint is also a commit: the pages that it retires when it succeeds.</summary>
    public List<Extent> Replaced { get; } = [];

    /// <summary>Takes back the allocations of <see cref="Checkpoints.Rebuild"/> after a failure.</summary>
    public Action? Undo { get; set; }

    public bool IsDurable { get; set; }
}
