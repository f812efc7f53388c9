namespace Glo.Storage;

/// <summary>
/// The states that are in use: the one that writers build on, the one that readers get, and those that they still hold.
/// </summary>
internal sealed class StateVersions(StoreState opened)
{
    private readonly HashSet<IStateHolder> _readers = [];
    private readonly Lock _publishing = new();
    private volatile StoreState _latest = opened;
    private volatile StoreState _durable = opened;

    /// <summary>The last commit in the log, which may not be flushed yet.</summary>
    public StoreState Latest
    {
        get => _latest;
        set => _latest = value;
    }

    /// <summary>The last commit on the disk. Readers see no later one, so they never see what a crash takes back.</summary>
    public StoreState Durable => _durable;

    /// <summary>
    /// A flush may end after a later commit has been made durable as a checkpoint, so an older state is ignored.
    /// </summary>
    public void Publish(StoreState state)
    {
        lock (_publishing)
        {
            _durable = state.Commit > _durable.Commit ? state : _durable;
        }
    }

    public void Register(IStateHolder reader)
    {
        lock (_readers)
        {
            _readers.Add(reader);
        }
    }

    public void Unregister(IStateHolder reader)
    {
        lock (_readers)
        {
            _readers.Remove(reader);
        }
    }

    /// <summary>The oldest commit that a reader holds or may yet take.</summary>
    public long OldestInUse()
    {
        // A reader announces its commit and then checks that it is still the durable one. So it shows below, or it is at
        // least as new as this.
        long oldest = _durable.Commit;
        Interlocked.MemoryBarrier();
        lock (_readers)
        {
            return _readers.Aggregate(oldest, (min, reader) => Math.Min(min, reader.PinnedCommit));
        }
    }
}
