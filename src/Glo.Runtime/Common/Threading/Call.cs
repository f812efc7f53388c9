using System.Diagnostics;

namespace Glo.Common;

/// <summary>
/// Says how the user's call waits, so that a method and its Async twin share one implementation. In a blocking call every
/// wait blocks, and so every task is complete when it is returned.
/// </summary>
internal readonly struct Call
{
    private readonly bool _lendsThread;

    private Call(bool lendsThread, CancellationToken token)
    {
        IsAsync = true;
        Token = token;
        _lendsThread = lendsThread;
    }

    public static Call Blocking => default;

    public bool IsAsync { get; }

    public CancellationToken Token { get; }

    /// <summary>The same way of waiting, for work that can no longer be cancelled.</summary>
    public Call Uncancellable => IsAsync ? new Call(_lendsThread, CancellationToken.None) : this;

    private bool MustSwitchThreads => IsAsync && (!_lendsThread || Token.IsCancellationRequested);

    public static Call Async(CancellationToken token) => new(lendsThread: false, token);

    /// <summary>An asynchronous call on a pool thread that has nothing else to do, and so may block on the disk.</summary>
    public static Call OnPool(CancellationToken token) => new(lendsThread: true, token);

    public static T Result<T>(ValueTask<T> blockingCall)
    {
        Debug.Assert(blockingCall.IsCompleted, "A blocking call must not yield.");
        return blockingCall.GetAwaiter().GetResult();
    }

    public static void Finish(ValueTask blockingCall)
    {
        Debug.Assert(blockingCall.IsCompleted, "A blocking call must not yield.");
        blockingCall.GetAwaiter().GetResult();
    }

    public ValueTask Wait(Task task)
    {
        if (IsAsync)
        {
            return new ValueTask(task.WaitAsync(Token));
        }

        using var blocked = BlockUnless(task.IsCompleted);
        task.GetAwaiter().GetResult();
        return default;
    }

    public ValueTask<T> Wait<T>(Task<T> task)
    {
        using var blocked = BlockUnless(IsAsync || task.IsCompleted);
        return IsAsync ? new(task.WaitAsync(Token)) : new(task.GetAwaiter().GetResult());
    }

    /// <summary>Waits for a task up to a timeout. Returns whether it has completed.</summary>
    public async ValueTask<bool> Wait(Task task, TimeSpan timeout)
    {
        if (!IsAsync)
        {
            return WaitBlocking(task, timeout);
        }

        await task.WaitAsync(timeout, Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Token.ThrowIfCancellationRequested();
        return task.IsCompleted;
    }

    public ValueTask Pause(TimeSpan duration)
    {
        if (IsAsync)
        {
            return new ValueTask(Task.Delay(duration, Token));
        }

        using var blocked = BlockedThread.Begin();
        Thread.Sleep(duration);
        return default;
    }

    public ValueTask Enter(SemaphoreSlim semaphore)
    {
        if (IsAsync)
        {
            return new ValueTask(semaphore.WaitAsync(Token));
        }

        using var blocked = BlockUnless(semaphore.CurrentCount > 0);
        semaphore.Wait();
        return default;
    }

    /// <summary>Wraps a call into a library, which blocks if this call does.</summary>
    public BlockedThread MayBlock() => BlockUnless(IsAsync);

    /// <summary>Disposes a resource, asynchronously if both the call and the resource allow that.</summary>
    public ValueTask Close(IDisposable? resource)
    {
        if (IsAsync && resource is IAsyncDisposable waiting)
        {
            return waiting.DisposeAsync();
        }

        resource?.Dispose();
        return default;
    }

    /// <summary>Runs work that blocks, on a pool thread if the caller's thread must not block.</summary>
    public ValueTask RunBlocking(Action work)
    {
        if (MustSwitchThreads)
        {
            return new ValueTask(Task.Run(work, Token));
        }

        work();
        return default;
    }

    public ValueTask<T> RunBlocking<T>(Func<T> work) => MustSwitchThreads ? new(Task.Run(work, Token)) : new(work());

    private static BlockedThread BlockUnless(bool isReady) => isReady ? default : BlockedThread.Begin();

    /// <summary>Unlike <see cref="Task.WaitAny(Task[], TimeSpan)"/>, this wakes up without a thread of the pool.</summary>
    private static bool WaitBlocking(Task task, TimeSpan timeout)
    {
        try
        {
            using var blocked = BlockUnless(task.IsCompleted);
            return task.Wait(timeout);
        }
        catch (AggregateException)
        {
            return true;
        }
    }
}
