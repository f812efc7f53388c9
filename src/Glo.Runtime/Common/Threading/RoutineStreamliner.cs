using System.Diagnostics;

namespace Glo;

/// <summary>
/// Delivers items periodically on one thread, and hands those that fall due at nearly the same time to the callback together.
/// Early and late deliveries do not shift an item's schedule. Thread-safe.
/// </summary>
public sealed class RoutineStreamliner<T> : IDisposable
{
    private readonly Action<IReadOnlyList<T>> _callback;
    private readonly RoutineSchedule<T> _schedule;
    private readonly TimeProvider _time;
    private readonly long _start;
    private readonly Worker _worker;
    private volatile bool _isDisposed;

    /// <summary>Creates a streamliner and starts its thread.</summary>
    /// <param name="callback">Receives each batch, earliest item first, and may keep it.</param>
    /// <param name="tolerance">How early an item may be delivered to join one that is due.</param>
    /// <param name="throttle">
    /// Whether a batch holds an item only once, and missed periods are dropped. Otherwise it holds it once for each period.
    /// </param>
    /// <param name="timeProvider">The clock. The default is the system's.</param>
    /// <exception cref="ArgumentOutOfRangeException">The tolerance is negative.</exception>
    public RoutineStreamliner(
        Action<IReadOnlyList<T>> callback, TimeSpan tolerance, bool throttle = false, TimeProvider? timeProvider = null)
    {
        ArgumentNullException.ThrowIfNull(callback);
        if (tolerance < TimeSpan.Zero)
        {
            throw new ArgumentOutOfRangeException(nameof(tolerance), "The tolerance is negative. Pass zero or more.");
        }

        _callback = callback;
        _schedule = new RoutineSchedule<T>(tolerance, throttle);
        _time = timeProvider ?? TimeProvider.System;
        _start = _time.GetTimestamp();
        _worker = new Worker(this);
        _worker.Start();
    }

    /// <summary>
    /// Reports an exception from the callback, on the same thread; deliveries go on. If there is no handler, or a handler
    /// throws, the exception goes to <see cref="Trace"/>.
    /// </summary>
    public event EventHandler<Exception>? CallbackFailed;

    private TimeSpan Now => _time.GetElapsedTime(_start);

    /// <summary>Adds an item that falls due one period from now, and after every further period.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The period is not positive.</exception>
    /// <exception cref="ObjectDisposedException">The streamliner has been disposed.</exception>
    public RoutineHandle Add(T item, TimeSpan period)
    {
        if (period <= TimeSpan.Zero)
        {
            throw new ArgumentOutOfRangeException(nameof(period), "The period is not positive. Pass more than zero.");
        }

        if (_isDisposed)
        {
            throw new ObjectDisposedException(null, "The streamliner has been disposed. Create a new one.");
        }

        var handle = _schedule.Add(item, period, Now);
        _worker.SignalInput();
        return handle;
    }

    /// <summary>Removes an item; a batch that is under way may still hold it. Returns false if it is not here.</summary>
    public bool Remove(RoutineHandle handle)
    {
        ArgumentNullException.ThrowIfNull(handle);
        return _schedule.Remove(handle);
    }

    /// <summary>Ends the deliveries. Waits for a running callback, unless that is the caller.</summary>
    public void Dispose()
    {
        _isDisposed = true;
        _worker.Dispose();
    }

    private void Deliver(List<T> batch)
    {
        try
        {
            _callback(batch);
        }
        catch (Exception exception)
        {
            Report(exception);
        }
    }

    private void Report(Exception failure)
    {
        if (CallbackFailed is not { } handlers)
        {
            Trace.TraceError($"The callback of a RoutineStreamliner threw: {failure}");
            return;
        }

        foreach (var handler in Delegate.EnumerateInvocationList(handlers))
        {
            try
            {
                handler(this, failure);
            }
            catch (Exception exception)
            {
                Trace.TraceError($"A CallbackFailed handler of a RoutineStreamliner threw: {exception}");
            }
        }
    }

    private sealed class Worker(RoutineStreamliner<T> owner) : RepeatingThread("Glo routines", owner._time)
    {
        protected override void Work()
        {
            if (owner._schedule.TakeBatch(owner.Now) is { Count: > 0 } batch)
            {
                owner.Deliver(batch);
            }
            else if (owner._schedule.NextDue is { } due)
            {
                WaitForInput(owner._start, due);
            }
            else
            {
                WaitForInput();
            }
        }
    }
}
