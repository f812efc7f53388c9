using Glo.Threading;

namespace Glo.Storage;

/// <summary>
/// Lets concurrent commits share a flush. Whoever finds none running flushes for all that have been appended, and those
/// that arrive meanwhile share the next.
/// </summary>
internal sealed class GroupFlush(LogWriter log, StateVersions versions, StoreHealth health)
{
    private readonly Lock _gate = new();
    private TaskCompletionSource? _running;

    /// <summary>Waits until a commit is durable and visible. Returns false if a failed flush leaves that unknown.</summary>
    public async ValueTask<bool> WaitAsync(long commit, Call call)
    {
        while (true)
        {
            Task? othersFlush;
            lock (_gate)
            {
                if (versions.Durable.Commit >= commit)
                {
                    return true;
                }

                othersFlush = _running?.Task;
                if (othersFlush is null && health.Failure is not null)
                {
                    return false;
                }

                _running ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            }

            if (othersFlush is null)
            {
                await call.RunBlocking(Flush).ConfigureAwait(false);
            }
            else
            {
                await call.Wait(othersFlush).ConfigureAwait(false);
            }
        }
    }

    /// <summary>For a thread that may block anyway, which spares an asynchronous commit a change of threads.</summary>
    public void FlushIfIdle(long commit)
    {
        lock (_gate)
        {
            if (_running is not null || versions.Durable.Commit >= commit || health.Failure is not null)
            {
                return;
            }

            _running = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        }

        Flush();
    }

    private void Flush()
    {
        try
        {
            var appended = versions.Latest;
            log.Flush();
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
