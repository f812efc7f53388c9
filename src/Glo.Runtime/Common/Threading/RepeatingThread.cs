namespace Glo;

/// <summary>A background thread that calls <see cref="Work"/> again and again until it is cancelled. Thread-safe.</summary>
public abstract class RepeatingThread : IDisposable
{
    private readonly Lock _lifetime = new();
    private readonly CancellationTokenSource _ending = new();
    private readonly TaskCompletionSource _completion = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TimeProvider _time;
    private readonly Thread _thread;
    private readonly WorkGate _gate;
    private volatile bool _isStarted;
    private volatile bool _isDisposed;

    /// <summary>Creates a thread that is not started yet.</summary>
    /// <param name="name">The name that debuggers and messages show.</param>
    /// <param name="timeProvider">The clock for timeouts. The default is the system's.</param>
    protected RepeatingThread(string name, TimeProvider? timeProvider = null)
    {
        ArgumentNullException.ThrowIfNull(name);
        _time = timeProvider ?? TimeProvider.System;
        _thread = new Thread(Run) { Name = name, IsBackground = true };
        _gate = new WorkGate(_thread, _ending.Token);
    }

    /// <summary>Where the thread is in its life.</summary>
    public RepeatingThreadStatus Status =>
        Completion.IsCompleted ? RepeatingThreadStatus.Completed
        : _ending.IsCancellationRequested ? RepeatingThreadStatus.Ending
        : !_isStarted ? RepeatingThreadStatus.NotStarted
        : _gate.IsPaused ? RepeatingThreadStatus.Paused
        : RepeatingThreadStatus.Working;

    /// <summary>Completes when the thread has ended. If <see cref="Work"/> threw, it fails with that exception.</summary>
    public Task Completion => _completion.Task;

    /// <summary>Is cancelled when the thread is to end. Long work passes it on, and may let its exception escape.</summary>
    protected CancellationToken CancellationToken => _ending.Token;

    /// <summary>Starts the thread.</summary>
    /// <exception cref="InvalidOperationException">It has been started or cancelled before.</exception>
    /// <exception cref="ObjectDisposedException">It has been disposed.</exception>
    public void Start()
    {
        lock (_lifetime)
        {
            if (_isDisposed)
            {
                throw new ObjectDisposedException(null, $"The thread '{_thread.Name}' has been disposed. Create a new one.");
            }

            if (_isStarted || _ending.IsCancellationRequested)
            {
                throw new InvalidOperationException($"The thread '{_thread.Name}' was started or cancelled. Create a new one.");
            }

            // Set first, because the work may ask for its status. UnsafeStart keeps the caller's async locals off the thread.
            _isStarted = true;
            try
            {
                _thread.UnsafeStart();
            }
            catch
            {
                _isStarted = false;
                throw;
            }
        }
    }

    /// <summary>
    /// Holds the thread until a matching <see cref="Resume"/>; pauses nest. Waits until <see cref="Work"/> has returned or
    /// is waiting for input, unless the work itself calls it.
    /// </summary>
    public void Pause() => _gate.Pause();

    /// <summary>Ends one pause.</summary>
    /// <exception cref="InvalidOperationException">Every pause has been resumed already.</exception>
    public void Resume()
    {
        if (!_gate.TryResume())
        {
            throw new InvalidOperationException($"The thread '{_thread.Name}' is not paused. Call Resume once for each Pause.");
        }
    }

    /// <summary>Wakes <see cref="WaitForInput()"/>, or lets its next call return at once. Signals do not add up.</summary>
    public void SignalInput() => _gate.SignalInput();

    /// <summary>
    /// Runs an action on the calling thread while no other such action runs and <see cref="Work"/> has returned or is waiting
    /// for input. Calls may nest, and the work itself may call it.
    /// </summary>
    public void RunExclusive(Action action)
    {
        ArgumentNullException.ThrowIfNull(action);
        _gate.RunExclusive(action);
    }

    /// <summary>Asks the thread to end, even if it is paused, and does not wait for that.</summary>
    /// <exception cref="AggregateException">A callback registered with <see cref="CancellationToken"/> threw.</exception>
    public void Cancel()
    {
        try
        {
            _ending.Cancel();
        }
        finally
        {
            _gate.Wake();
            lock (_lifetime)
            {
                if (!_isStarted)
                {
                    _completion.TrySetResult();
                }
            }
        }
    }

    /// <summary>
    /// Cancels the thread and waits for its end, unless called from <see cref="Work"/> or an exclusive section. It does not
    /// throw what the work threw.
    /// </summary>
    public void Dispose()
    {
        Dispose(disposing: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Ends the thread. An override calls this first, and then frees what the work uses.</summary>
    protected virtual void Dispose(bool disposing)
    {
        if (!disposing)
        {
            return;
        }

        _isDisposed = true;
        Cancel();
        if (_isStarted && !_gate.DependsOnCaller)
        {
            _thread.Join();
        }
    }

    /// <summary>Does one round of work. An exception ends the thread and fails <see cref="Completion"/>.</summary>
    protected abstract void Work();

    /// <summary>Waits for <see cref="SignalInput"/>. Returns false if the thread is to end instead.</summary>
    /// <exception cref="InvalidOperationException">The caller is not <see cref="Work"/>.</exception>
    protected bool WaitForInput() => Wait(alarm: null);

    /// <summary>Waits for <see cref="SignalInput"/>. Returns false if the time is up or the thread is to end instead.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The timeout is negative and not infinite.</exception>
    /// <exception cref="InvalidOperationException">The caller is not <see cref="Work"/>.</exception>
    protected bool WaitForInput(TimeSpan timeout)
    {
        if (timeout == Timeout.InfiniteTimeSpan)
        {
            return WaitForInput();
        }

        return timeout >= TimeSpan.Zero
            ? WaitForInput(_time.GetTimestamp(), timeout)
            : throw new ArgumentOutOfRangeException(nameof(timeout), "The timeout is negative. Pass zero or more.");
    }

    /// <summary>Counts the timeout from an earlier timestamp.</summary>
    private protected bool WaitForInput(long start, TimeSpan timeout)
    {
        using var alarm = new Alarm(_time, start, timeout, _gate.Wake);
        return Wait(alarm);
    }

    private bool Wait(Alarm? alarm)
    {
        if (!_gate.IsWorker)
        {
            throw new InvalidOperationException($"Only the thread '{_thread.Name}' can wait for its input. Call this from Work.");
        }

        _gate.EndTurn();
        try
        {
            bool isOver = false;
            while (!isOver)
            {
                bool hasTimedOut = alarm is not null && !alarm.TrySet();
                isOver = hasTimedOut || _gate.Sleep();
            }
        }
        finally
        {
            _gate.BeginTurn();
        }

        return _gate.TakeInput() && !_ending.IsCancellationRequested;
    }

    private void Run()
    {
        try
        {
            while (!_ending.IsCancellationRequested)
            {
                WorkOnce();
            }

            _completion.SetResult();
        }
        catch (OperationCanceledException) when (_ending.IsCancellationRequested)
        {
            _completion.SetResult();
        }
        catch (Exception exception)
        {
            _completion.SetException(exception);
        }
    }

    private void WorkOnce()
    {
        _gate.BeginTurn();
        try
        {
            if (!_ending.IsCancellationRequested)
            {
                Work();
            }
        }
        finally
        {
            _gate.EndTurn();
        }
    }
}
