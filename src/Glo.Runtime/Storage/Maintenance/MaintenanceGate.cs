namespace Glo.Storage;

/// <summary>Keeps commits away from maintenance that holds the committer's locks. One operation runs at a time.</summary>
internal sealed class MaintenanceGate
{
    private volatile Thread? _worker;
    private volatile Task? _blockingWork;

    public void Run(string purpose, bool blocksCommits, Action work)
    {
        var finished = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _worker = Thread.CurrentThread;
        _blockingWork = blocksCommits ? finished.Task : null;
        try
        {
            StoreErrors.Guard(purpose, work);
        }
        finally
        {
            (_worker, _blockingWork) = (null, null);
            finished.SetResult();
        }
    }

    /// <summary>Unlike the locks, this wait can be cancelled. The locks are reentrant, so the worker itself is refused.</summary>
    public ValueTask BeforeCommitAsync(Call call) =>
        _worker == Thread.CurrentThread ? throw StoreErrors.WithinProgress()
        : _blockingWork is { } work ? call.Wait(work)
        : default;
}
