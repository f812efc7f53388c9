using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>Queues commits for the watchers, and pins their states. Drops them all if the queue grows too long.</summary>
internal sealed class CommitFeed(StateVersions versions, GroupFlush flush, StoreOptions options) : ICommitFeed, IStateHolder
{
    private readonly Queue<Entry> _entries = [];
    private volatile Action? _signal;
    private long _bytes;
    private long _taken = long.MaxValue;

    public long PinnedCommit
    {
        get
        {
            lock (_entries)
            {
                return Math.Min(_taken, _entries.TryPeek(out var next) ? next.Before.Commit : long.MaxValue);
            }
        }
    }

    public long Start(Action signal)
    {
        // A commit becomes the latest before it checks for the signal, so it is either returned here or queued.
        _signal = signal;
        Interlocked.MemoryBarrier();
        return versions.Latest.Commit;
    }

    public async ValueTask WaitForAsync(long commit, Call call) =>
        await flush.WaitAsync(commit, call.Uncancellable).ConfigureAwait(false);

    public void Stop()
    {
        lock (_entries)
        {
            _signal = null;
            _bytes = 0;
            _entries.Clear();
        }
    }

    public void Signal() => _signal?.Invoke();

    /// <summary>Needs the writer lock.</summary>
    public void Add(ChangeSet changes, StoreState before, StoreState after)
    {
        Interlocked.MemoryBarrier();
        if (_signal is null)
        {
            return;
        }

        lock (_entries)
        {
            if (_signal is null)
            {
                return;
            }

            if (_entries.Count >= options.FeedCommits || _bytes > options.FeedBytes)
            {
                _entries.Clear();
                _entries.Enqueue(new Entry(Changes: null, after, after));
                _bytes = 0;
                return;
            }

            _entries.Enqueue(new Entry(changes, before, after));
            _bytes += changes.Bytes;
        }
    }

    public CommitNotice? Take()
    {
        lock (_entries)
        {
            _taken = long.MaxValue;
            if (!_entries.TryPeek(out var next) || next.After.Commit > versions.Durable.Commit)
            {
                return null;
            }

            _entries.Dequeue();
            _taken = next.Before.Commit;
            _bytes -= next.Changes?.Bytes ?? 0;
            return new CommitNotice(next.After.Commit, next.Changes, new StateReader(next.Before), new StateReader(next.After));
        }
    }

    private sealed record Entry(ChangeSet? Changes, StoreState Before, StoreState After);
}
