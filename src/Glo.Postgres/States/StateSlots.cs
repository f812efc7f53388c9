using System.Diagnostics;
using Glo.Common;

namespace Glo.Postgres;

/// <summary>Bounds how many connections are kept for states, so that others are left for the statements they wait for.</summary>
internal sealed class StateSlots(Pool pool)
{
    /// <summary>When no slot has changed hands for so long, their holders may be waiting for those who wait for a slot.</summary>
    private static readonly TimeSpan Stall = TimeSpan.FromMilliseconds(100);

    private readonly Lock _gate = new();
    private readonly WaitingLine<bool> _waiters = new();
    private int _taken;
    private long _lastChange;

    private int Count => pool.Limits.Size - PoolLimits.MinSize + 1;

    /// <summary>Waits in line while that moves. Returns false once it does not.</summary>
    /// <exception cref="ConnectionException">The line is too long.</exception>
    public async ValueTask<bool> TryEnterAsync(Call call, bool isUrgent = false)
    {
        long start = Stopwatch.GetTimestamp();
        LinkedListNode<TaskCompletionSource<bool>> waiter;
        lock (_gate)
        {
            if (_taken < Count)
            {
                (_taken, _lastChange) = (_taken + 1, start);
                return true;
            }

            waiter = _waiters.Join(isUrgent);
        }

        try
        {
            while (IsMoving() && Stopwatch.GetElapsedTime(start) < pool.Limits.MaxWait
                && !await call.Wait(waiter.Value.Task, Stall).ConfigureAwait(false))
            {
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
            _taken -= _waiters.TryServe(true) ? 0 : 1;
        }
    }

    private bool IsMoving() => Stopwatch.GetElapsedTime(Volatile.Read(ref _lastChange)) < Stall;
}
