namespace Glo.Protocol;

/// <summary>
/// Times the heartbeats of one end of a stream, and notices when the other end falls silent. Silence is counted in beats rather
/// than time, so a process that was itself suspended does not blame its peer.
/// </summary>
internal sealed class Heartbeat(TimeSpan interval, TimeSpan timeout) : IDisposable
{
    private const int BeatsPerTimeout = 5;
    private const int NotWaiting = -1;

    private static readonly TimeSpan MinTimeout = TimeSpan.FromSeconds(2);

    private readonly PeriodicTimer _timer = new(interval);
    private int _silentBeats = NotWaiting;

    /// <summary>Well below the minute after which proxies commonly drop an idle stream.</summary>
    public static TimeSpan MaxInterval { get; } = TimeSpan.FromSeconds(10);

    /// <summary>The interval that suits a timeout, which may be infinite.</summary>
    public static TimeSpan IntervalFor(TimeSpan timeout) => timeout <= TimeSpan.Zero
        ? MaxInterval
        : TimeSpan.FromTicks(Math.Clamp(timeout.Ticks, MinTimeout.Ticks, MaxInterval.Ticks * BeatsPerTimeout) / BeatsPerTimeout);

    public void ChangeInterval(TimeSpan agreed) => _timer.Period = agreed;

    /// <summary>Silence counts from now until <see cref="EndWait"/>, so not while this end is too busy to read.</summary>
    public void BeginWait() => Volatile.Write(ref _silentBeats, 0);

    public void EndWait() => Volatile.Write(ref _silentBeats, NotWaiting);

    /// <summary>Beats until it is disposed, or until the other end has been silent for the timeout.</summary>
    public async Task RunAsync(Action? beat, Action onSilence)
    {
        while (await _timer.WaitForNextTickAsync().ConfigureAwait(false))
        {
            if (CountBeat() * _timer.Period > timeout - _timer.Period && timeout != Timeout.InfiniteTimeSpan)
            {
                onSilence();
                return;
            }

            beat?.Invoke();
        }
    }

    public void Dispose() => _timer.Dispose();

    /// <summary>Returns how many beats the present wait has lasted.</summary>
    private int CountBeat()
    {
        int before = Volatile.Read(ref _silentBeats);
        bool isStillWaiting = before != NotWaiting && Interlocked.CompareExchange(ref _silentBeats, before + 1, before) == before;
        return isStillWaiting ? before + 1 : 0;
    }
}
