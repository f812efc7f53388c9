using System.Collections.Concurrent;
using Glo.LowerSeam;
using Glo.Model;
using Microsoft.Extensions.Logging;

namespace Glo.Engine;

/// <summary>Takes the commits in their order, and tells each watch what they mean for it. It runs no user code.</summary>
internal sealed class WatchHub(ICommitFeed feed, ILogger logger) : RepeatingThread("Glo notifications")
{
    private readonly Lock _gate = new();
    private readonly List<Watch> _watches = [], _delivering = [];
    private readonly ConcurrentQueue<Watch> _ended = [];

    /// <summary>Reports each commit that a read after this call might not have seen.</summary>
    public async ValueTask<IDisposable> AddAsync(Watcher watcher, Func<RecordFormat> format, Action<ObjChange> sink, Call call)
    {
        Watch watch;
        lock (_gate)
        {
            if (Status == RepeatingThreadStatus.NotStarted)
            {
                Start();
            }

            watch = new Watch(watcher, format, sink, feed.Start(SignalInput));
            _watches.Add(watch);
        }

        await feed.WaitForAsync(watch.After, call).ConfigureAwait(false);
        return new Cleanup(() => Remove(watch));
    }

    protected override void Work()
    {
        WaitForInput();
        lock (_gate)
        {
            DropEnded();
        }

        while (!CancellationToken.IsCancellationRequested && feed.Take() is { } notice)
        {
            lock (_gate)
            {
                DropEnded();
                _delivering.AddRange(_watches);
            }

            // A schema change can alter any object without writing its row, so it is reported as a reload.
            var changes = notice.Changes?.Tables.Any(table => table.Table == TableId.Catalog) == false ? notice.Changes : null;
            Dictionary<RecordFormat, WatchedCommit> seenAs = [];
            foreach (var watch in _delivering)
            {
                if (watch.After < notice.Commit)
                {
                    Deliver(watch, notice, changes, seenAs);
                }
            }

            _delivering.Clear();
        }
    }

    private void Deliver(Watch watch, CommitNotice notice, ChangeSet? changes, Dictionary<RecordFormat, WatchedCommit> seenAs)
    {
        try
        {
            if (changes is not null)
            {
                var format = watch.Format();
                if (!seenAs.TryGetValue(format, out var commit))
                {
                    var objects = new ObjectChanges(changes, format.Schema);
                    commit = new WatchedCommit(objects, new(notice.Before, format), new(notice.After, format));
                    seenAs[format] = commit;
                }

                var reported = commit.Changes.Kinds.Count == 0 ? [] : watch.Watcher.Examine(commit);
                foreach (var change in reported)
                {
                    watch.Sink(change);
                }

                return;
            }
        }
        catch (Exception exception)
        {
            logger.FollowingFailed(exception);
        }

        watch.Watcher.Forget();
        watch.Sink(ObjChange.Reload);
    }

    /// <summary>Never waits. On PostgreSQL, a watch that is starting holds the lock during its round trips.</summary>
    private void Remove(Watch watch)
    {
        _ended.Enqueue(watch);
        if (_gate.TryEnter())
        {
            DropEnded();
            _gate.Exit();
        }

        SignalInput();
    }

    private void DropEnded()
    {
        while (_ended.TryDequeue(out var watch))
        {
            if (_watches.Remove(watch) && _watches.Count == 0)
            {
                feed.Stop();
            }
        }
    }

    private sealed record Watch(Watcher Watcher, Func<RecordFormat> Format, Action<ObjChange> Sink, long After);
}
