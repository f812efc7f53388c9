using Microsoft.Extensions.Time.Testing;

namespace Glo.Tests.Threading;

/// <summary>A fake clock that tells when a thread begins a timed wait.</summary>
internal sealed class WatchedTime : FakeTimeProvider
{
    public Mailbox<ITimer> Timers { get; } = new();

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = base.CreateTimer(callback, state, dueTime, period);
        Timers.Post(timer);
        return timer;
    }
}
