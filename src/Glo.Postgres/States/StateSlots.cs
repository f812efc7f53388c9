using System.Diagnostics;

namespace Glo.Postgres;

/// <summary>Limits the connections that read states keep, so that some are left for the statements they wait for.</summary>
internal sealed class StateSlots(Pool pool)
{
    /// <summary>If no slot changes hands for this long, the holders may themselves be waiting for the queued callers.</summary>
    private static readonly TimeSpan Stall = TimeSpan.FromMilliseconds(100);

    private readonly Lock _gate = new();
    private readonly WaiterQueue<bool> _waiters = new();
    private int _taken;
    private long _lastChange;

    private int Count => pool.Limits.Size - PoolLimits.MinSize + 1;

    /// <summary>Waits for a slot while the queue moves. Returns false once it stalls.</summary>
    /// <exception cref="ConnectionException">The queue moves, but is too long.</exception>
    public async ValueTask<bool> TryEnterAsync(Call call, bool isUrgent = false)
    {
        long start = Stopwatch.GetTimestamp();
        LinkedListNode<TaskCompletionSource<bool>> waiter;
        lock (_gate)
        {
            if (_taken < Count)
            {
                _taken++;
                _lastChange = start;
                return true;
            }

            waiter = _waiters.Join(isUrgent);
        }

        try
        {
            while (!waiter.Value.Task.IsCompleted && IsMoving() && Stopwatch.GetElapsedTime(start) < pool.Limits.MaxWait)
            {
                await call.Wait(waiter.Value.Task, Stall).ConfigureAwait(false);
            }
        }
        catch (OperationCanceledException)
        {
            // If a slot has come meanwhile, the caller gives it back.
        }

        lock (_gate)
        {
            if (!_waiters.TryLeave(waiter))
            {
                return true;
            }
        }

        call.Token.ThrowIfCancellationRequested();
        return Stopwatch.GetElapsedTime(start) < pool.Limits.MaxWait
            ? false
            : throw pool.Failures.Overloaded(pool.Limits.Size, refusal: null);
    }

    public void Leave()
    {
        lock (_gate)
        {
            _lastChange = Stopwatch.GetTimestamp();
            if (!_waiters.TryServe(true))
            {
                _taken--;
            }
        }
    }

    private bool IsMoving() => Stopwatch.GetElapsedTime(Volatile.Read(ref _lastChange)) < Stall;
}
