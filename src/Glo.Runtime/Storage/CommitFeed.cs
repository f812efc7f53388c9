using Glo.Common;
using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>Keeps commits, and with them their states' pages, until they are taken. If too many pile up it drops them.</summary>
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
        // A commit makes itself the latest and then looks for the signal, so it is either counted here or reported.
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
            (_signal, _bytes) = (null, 0);
            _entries.Clear();
        }
    }

    public void Signal() => _signal?.Invoke();

    /// <summary>Needs the writer's lock.</summary>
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

            bool isBehind = _entries.Count >= options.FeedCommits || _bytes > options.FeedBytes;
            if (isBehind)
            {
                _entries.Clear();
            }

            _entries.Enqueue(isBehind ? new Entry(null, after, after) : new Entry(changes, before, after));
            _bytes = isBehind ? 0 : _bytes + changes.Bytes;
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
            (_taken, _bytes) = (next.Before.Commit, _bytes - (next.Changes?.Bytes ?? 0));
            return new CommitNotice(next.After.Commit, next.Changes, new StateReader(next.Before), new StateReader(next.After));
        }
    }

    private sealed record Entry(ChangeSet? Changes, StoreState Before, StoreState After);
}
