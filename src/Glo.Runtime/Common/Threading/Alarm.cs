namespace Glo.Common;

/// <summary>A timer for a fixed moment: <paramref name="delay"/> after the timestamp <paramref name="start"/>.</summary>
internal sealed class Alarm(TimeProvider time, long start, TimeSpan delay, Action ring) : IDisposable
{
    private static readonly TimeSpan Resolution = TimeSpan.FromMilliseconds(1);

    private readonly ITimer _timer = time.CreateTimer(_ => ring(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);

    private TimeSpan Remaining => delay - time.GetElapsedTime(start);

    /// <summary>Returns false if the moment has come. The alarm may ring early, and must then be set again.</summary>
    public bool TrySet()
    {
        var remaining = Remaining;
        if (remaining <= TimeSpan.Zero)
        {
            return false;
        }

        // System timers drop fractions of a millisecond, which would make the caller spin through the last one.
        var milliseconds = Math.Min(Math.Ceiling(remaining.TotalMilliseconds), int.MaxValue);
        _timer.Change(TimeSpan.FromMilliseconds((long)milliseconds), Timeout.InfiniteTimeSpan);

        // A timer counts from when it is set, so it is late by as much as the clock has moved since it was read.
        var stillRemaining = Remaining;
        if (remaining - stillRemaining >= Resolution)
        {
            ring();
        }

        return stillRemaining > TimeSpan.Zero;
    }

    public void Dispose() => _timer.Dispose();
}
