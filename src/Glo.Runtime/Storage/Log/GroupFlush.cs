namespace Glo.Storage;

/// <summary>
/// Group commit. A thread that finds no flush running becomes the leader, and flushes all records appended so far. Commits that
/// arrive meanwhile share the next flush.
/// </summary>
internal sealed class GroupFlush(LogWriter log, StateVersions versions, StoreHealth health, HeaderPair headers)
{
    private readonly Lock _gate = new();
    private TaskCompletionSource? _running;

    /// <summary>Waits until a commit is durable and visible. Returns false if a failed flush leaves that unknown.</summary>
    public async ValueTask<bool> WaitAsync(long commit, Call call)
    {
        while (versions.Durable.Commit < commit)
        {
            if (TryLead(commit, out var runningFlush))
            {
                await call.RunBlocking(FlushAndPublish).ConfigureAwait(false);
            }
            else if (runningFlush is not null)
            {
                await call.Wait(runningFlush).ConfigureAwait(false);
            }
            else
            {
                break;
            }
        }

        return versions.Durable.Commit >= commit;
    }

    /// <summary>For a thread that may block anyway. Flushing here spares an asynchronous commit a thread switch.</summary>
    public void FlushAndPublishIfIdle(long commit)
    {
        if (TryLead(commit, out _))
        {
            FlushAndPublish();
        }
    }

    /// <summary>False if another thread is flushing, the commit is durable already, or the store has failed.</summary>
    private bool TryLead(long commit, out Task? runningFlush)
    {
        lock (_gate)
        {
            runningFlush = _running?.Task;
            if (runningFlush is not null || versions.Durable.Commit >= commit || health.Failure is not null)
            {
                return false;
            }

            _running = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            return true;
        }
    }

    /// <summary>A failure is not thrown, but recorded for all waiters.</summary>
    private void FlushAndPublish()
    {
        try
        {
            var appended = versions.Latest;
            log.Flush();

            // A process that has taken the files over may have read the log before these commits were in it.
            headers.RequireOwnership();
            versions.Publish(appended);
        }
        catch (Exception exception)
        {
            health.Fail(exception);
        }

        var finished = _running!;
        lock (_gate)
        {
            _running = null;
        }

        finished.SetResult();
    }
}
