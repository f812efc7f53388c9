using Glo.Common;

namespace Glo.Storage;

/// <summary>Keeps commits out of the way of work that holds the committer's locks. One such work runs at a time.</summary>
internal sealed class MaintenanceGate
{
    private volatile Thread? _worker;
    private volatile Task? _holdingCommits;

    public void Run(string purpose, bool holdsCommits, Action work)
    {
        var finished = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        (_worker, _holdingCommits) = (Thread.CurrentThread, holdsCommits ? finished.Task : null);
        try
        {
            StoreErrors.Guard(purpose, work);
        }
        finally
        {
            (_worker, _holdingCommits) = (null, null);
            finished.SetResult();
        }
    }

    /// <summary>
    /// Waits in a way that can be cancelled. The locks would not stop the worker's own thread, so it is refused.
    /// </summary>
    public ValueTask BeforeCommitAsync(Call call) =>
        _worker == Thread.CurrentThread ? throw StoreErrors.WithinProgress()
        : _holdingCommits is { } work ? call.Wait(work)
        : default;
}
