using Glo.Common;
using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>Moves a state from memory to the data file. Only one checkpoint runs at a time.</summary>
internal sealed class Checkpoints(StoreFiles files, FreeSpace space, PageCache cache)
{
    private readonly ByteWriter _buffer = new();

    public RetiredPages Retired { get; } = new();

    public StoreHeader Header => files.Headers.Current;

    /// <summary>Needs the writer's lock.</summary>
    /// <param name="state">The latest state.</param>
    /// <param name="oldestInUse">The oldest commit that a reader may need.</param>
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

    /// <summary>
    /// Builds other tables for a checkpoint of a state that is wholly on the disk. All of that one's pages are then retired.
    /// </summary>
    public StoreState Rebuild(Checkpoint checkpoint, bool behindTheEnd, Action<ITableSink> fill)
    {
        FreeSpace before = space.Copy(), unused = space.Copy();
        checkpoint.Unreachable.ForEach(unused.Free);
        checkpoint.Replaced.AddRange(unused.Used());
        checkpoint.Undo = () => space.Restore(before);
        space.Floor = behindTheEnd ? space.PageCount : 0;
        var builder = new TableBuilder(files.Pages, space, cache, checkpoint.State.Commit);
        fill(builder);
        return builder.Spill();
    }

    /// <summary>Gives the free pages at the end back to the file system.</summary>
    public void CutFile()
    {
        // After a failure it is not known which header the disk has.
        if (files.Headers.IsCertain)
        {
            files.Headers.RequireOwnership();
            space.Trim();
            files.Data.Length = Math.Max(space.PageCount, Header.PageCount) * Extent.PageSize;
        }
    }

    /// <summary>Makes the checkpoint the durable one. Other commits may go on meanwhile.</summary>
    public void Write(Checkpoint checkpoint, LogPosition logStart, bool isClean)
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

    /// <summary>Needs the writer's lock.</summary>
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

    /// <summary>The pages that are free or waiting to be, and the end of those that were ever used.</summary>
    public (IReadOnlyList<Extent> Unused, long PageCount) Survey() => ([.. space.Runs(), .. Retired.Extents], space.PageCount);
}

/// <summary>A checkpoint that has begun.</summary>
internal sealed class Checkpoint(StoreState state, PageWriter pages, List<Extent> unreachable)
{
    public StoreState State { get; set; } = state;

    public PageWriter Pages => pages;

    /// <summary>Pages that were retired before, and are no part of it.</summary>
    public List<Extent> Unreachable => unreachable;

    /// <summary>Pages that it retires, if it succeeds, because it is a commit too.</summary>
    public List<Extent> Replaced { get; } = [];

    public Action? Undo { get; set; }

    public bool IsDurable { get; set; }
}
