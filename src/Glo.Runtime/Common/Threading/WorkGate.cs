namespace Glo.Common;

/// <summary>Decides when the worker of a <see cref="RepeatingThread"/> may run: input, pauses and exclusive sections.</summary>
internal sealed class WorkGate(Thread worker, CancellationToken ending)
{
    private readonly object _monitor = new();
    private readonly Lock _exclusive = new();
    private int _pauses;
    private bool _isExclusive;
    private bool _isBusy;
    private bool _hasInput;
    private bool _wasWoken;

    public bool IsPaused
    {
        get
        {
            lock (_monitor)
            {
                return _pauses > 0 && !_isBusy;
            }
        }
    }

    public bool IsWorker => Thread.CurrentThread == worker;

    /// <summary>Whether the worker cannot finish while the calling thread waits for it.</summary>
    public bool DependsOnCaller => IsWorker || _exclusive.IsHeldByCurrentThread;

    public void Pause()
    {
        lock (_monitor)
        {
            _pauses++;
            while (_isBusy && _pauses > 0 && !IsWorker)
            {
                Monitor.Wait(_monitor);
            }
        }
    }

    public bool TryResume()
    {
        lock (_monitor)
        {
            if (_pauses == 0)
            {
                return false;
            }

            _pauses--;
            Monitor.PulseAll(_monitor);
            return true;
        }
    }

    public void RunExclusive(Action action)
    {
        if (DependsOnCaller)
        {
            action();
            return;
        }

        lock (_exclusive)
        {
            try
            {
                ShutOutWorker();
                action();
            }
            finally
            {
                Set(ref _isExclusive, false);
            }
        }
    }

    public void SignalInput() => Set(ref _hasInput, true);

    /// <summary>Makes <see cref="Sleep"/> return once without input.</summary>
    public void Wake() => Set(ref _wasWoken, true);

    /// <summary>Returns true when there is input or the end has come, and false when merely woken.</summary>
    public bool Sleep()
    {
        lock (_monitor)
        {
            while (!_hasInput && !_wasWoken && !ending.IsCancellationRequested)
            {
                Monitor.Wait(_monitor);
            }

            _wasWoken = false;
            return _hasInput || ending.IsCancellationRequested;
        }
    }

    public bool TakeInput()
    {
        lock (_monitor)
        {
            var hadInput = _hasInput;
            _hasInput = false;
            return hadInput;
        }
    }

    /// <summary>Waits for the worker's turn. The end overrides a pause, but not an exclusive section.</summary>
    public void BeginTurn()
    {
        lock (_monitor)
        {
            while (_isExclusive || (_pauses > 0 && !ending.IsCancellationRequested))
            {
                Monitor.Wait(_monitor);
            }

            _isBusy = true;
        }
    }

    public void EndTurn() => Set(ref _isBusy, false);

    private void ShutOutWorker()
    {
        lock (_monitor)
        {
            _isExclusive = true;
            while (_isBusy)
            {
                Monitor.Wait(_monitor);
            }
        }
    }

    private void Set(ref bool flag, bool value)
    {
        lock (_monitor)
        {
            flag = value;
            Monitor.PulseAll(_monitor);
        }
    }
}
