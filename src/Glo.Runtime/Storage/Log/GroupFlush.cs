using Glo.Common;

namespace Glo.Storage;

/// <summary>
/// Lets concurrent commits share a flush. Whoever finds none running flushes for all that have been appended, and those
/// that arrive meanwhile share the next.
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
            if (TryClaim(commit, out var othersFlush))
            {
                await call.RunBlocking(Flush).ConfigureAwait(false);
            }
            else if (othersFlush is not null)
            {
                await call.Wait(othersFlush).ConfigureAwait(false);
            }
            else
            {
                break;
            }
        }

        return versions.Durable.Commit >= commit;
    }

    /// <summary>For a thread that may block anyway, which spares an asynchronous commit a change of threads.</summary>
    public void FlushIfIdle(long commit)
    {
        if (TryClaim(commit, out _))
        {
            Flush();
        }
    }

    /// <summary>Makes the caller the one who flushes, unless another is, the commit is durable or the store has failed.</summary>
    private bool TryClaim(long commit, out Task? othersFlush)
    {
        lock (_gate)
        {
            othersFlush = _running?.Task;
            if (othersFlush is not null || versions.Durable.Commit >= commit || health.Failure is not null)
            {
                return false;
            }

            _running = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            return true;
        }
    }

    private void Flush()
    {
        try
        {
            var appended = versions.Latest;
            log.Flush();

            // Whoever has taken the files over may have read the log before these commits were in it.
            headers.RequireOwnership();
            versions.Publish(appended);
        }
        catch (Exception exception)
        {
            health.Fail(exception);
        }

        TaskCompletionSource finished;
        lock (_gate)
        {
            (finished, _running) = (_running!, null);
        }

        finished.SetResult();
    }
}
