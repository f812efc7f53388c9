namespace Glo.Storage;

/// <summary>The states in use: the latest for writers, the durable one for new readers, and the pinned ones.</summary>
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

    /// <summary>Shows a state to readers. An older one is ignored: a flush may end after a later checkpoint.</summary>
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
        // A reader pins a commit and then checks that it is still the durable one. So either the loop below sees the pin, or
        // the pinned commit is at least as new as this one.
        long oldest = _durable.Commit;
        Interlocked.MemoryBarrier();
        lock (_readers)
        {
            return _readers.Aggregate(oldest, (min, reader) => Math.Min(min, reader.PinnedCommit));
        }
    }
}
