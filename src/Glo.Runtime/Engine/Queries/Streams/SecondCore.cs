namespace Glo.Engine;

/// <summary>Work that a thread of the pool may take up until the caller joins it. So a busy pool delays nobody.</summary>
internal sealed class SecondCore<T>(Func<T> work) : IThreadPoolWorkItem
{
    private readonly TaskCompletionSource<T> _done = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private bool _isTaken;

    public static SecondCore<T> Offer(Func<T> work)
    {
        var offered = new SecondCore<T>(work);
        if (Environment.ProcessorCount > 1 && ThreadPool.PendingWorkItemCount == 0)
        {
            ThreadPool.UnsafeQueueUserWorkItem(offered, preferLocal: false);
        }

        return offered;
    }

    public void Execute()
    {
        if (Interlocked.Exchange(ref _isTaken, true))
        {
            return;
        }

        try
        {
            _done.SetResult(work());
        }
        catch (Exception exception)
        {
            _done.SetException(exception);
        }
    }

    /// <summary>The result of the work, or the default if no thread has taken it up.</summary>
    public async ValueTask<T?> JoinAsync(Call call) =>
        Interlocked.Exchange(ref _isTaken, true) ? await call.Wait(_done.Task).ConfigureAwait(false) : default;
}
