using Microsoft.Extensions.Time.Testing;

namespace Glo.Tests.Threading;

internal sealed class RepeatingThreadTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    [Test]
    public void TheStatusFollowsTheThreadsLife()
    {
        var (entered, release) = (new Mailbox<bool>(), new Mailbox<bool>());
        using var thread = new Worker(_ =>
        {
            entered.Post(true);
            release.Take();
        });
        Assert.That(thread.Status, Is.EqualTo(RepeatingThreadStatus.NotStarted));
        thread.Start();
        entered.Take();
        Assert.That(thread.Status, Is.EqualTo(RepeatingThreadStatus.Working));
        Assert.Throws<InvalidOperationException>(thread.Start);
        thread.Cancel();
        Assert.That(thread.Status, Is.EqualTo(RepeatingThreadStatus.Ending));
        release.Post(true);
        thread.Dispose();
        Assert.That(thread.Status, Is.EqualTo(RepeatingThreadStatus.Completed));
    }

    [Test]
    public void AThreadThatNeverStartedCanBeDisposed()
    {
        var thread = new Worker(self => self.Wait());
        Assert.Throws<InvalidOperationException>(() => thread.Wait());
        thread.Dispose();
        Assert.That(thread.Status, Is.EqualTo(RepeatingThreadStatus.Completed));
        Assert.Throws<ObjectDisposedException>(thread.Start);
    }

    [Test]
    public void PausesNestAndKeepInputForLater()
    {
        var inputs = new Mailbox<bool>();
        using var thread = Started(self => inputs.Post(self.Wait()));
        thread.Pause();
        thread.Pause();
        thread.SignalInput();
        thread.Resume();
        Assert.That((thread.Status, inputs.Count), Is.EqualTo((RepeatingThreadStatus.Paused, 0)));
        thread.Resume();
        Assert.That(inputs.Take(), Is.True);
        Assert.Throws<InvalidOperationException>(thread.Resume);
    }

    [Test]
    public void NoSignalIsLost()
    {
        var inputs = new Mailbox<bool>();
        using var thread = Started(self => inputs.Post(self.Wait()));
        for (var round = 0; round < 500; round++)
        {
            thread.SignalInput();
            Assert.That(inputs.Take(), Is.True);
        }
    }

    [Test]
    public void AWaitEndsOnInputOrWhenItsTimeIsUp()
    {
        var (time, results) = (new WatchedTime(), new Mailbox<bool>());
        using var thread = Started(self => results.Post(self.Wait(TimeSpan.FromDays(100))), time);
        time.Timers.Take();
        time.Advance(TimeSpan.FromDays(100));
        Assert.That(results.Take(), Is.False);
        thread.SignalInput();
        Assert.That(results.Take(), Is.True);
    }

    [Test]
    public void DisposeEndsAWaitEvenInAPause()
    {
        var (entered, results) = (new Mailbox<bool>(), new Mailbox<bool>());
        var thread = Started(self =>
        {
            entered.Post(true);
            results.Post(self.Wait());
        });
        entered.Take();
        thread.Pause();
        thread.Dispose();
        Assert.That((results.Take(), thread.Status), Is.EqualTo((false, RepeatingThreadStatus.Completed)));
    }

    [Test]
    public void DisposeCancelsLongWork()
    {
        var entered = new Mailbox<bool>();
        var thread = Started(self =>
        {
            entered.Post(true);
            Task.Delay(Timeout.Infinite, self.Token).GetAwaiter().GetResult();
        });
        entered.Take();
        thread.Dispose();
        Assert.That(thread.Completion.IsCompletedSuccessfully);
    }

    [Test]
    public void ExclusiveSectionsOverlapNeitherTheWorkNorEachOther()
    {
        var (inside, overlaps) = (0, 0);
        void Visit()
        {
            Interlocked.Add(ref overlaps, Interlocked.Increment(ref inside) - 1);
            Thread.SpinWait(200);
            Interlocked.Decrement(ref inside);
        }

        using var thread = Started(self => self.RunExclusive(Visit));
        Parallel.For(0, 2000, _ => thread.RunExclusive(() => thread.RunExclusive(Visit)));
        Assert.That(overlaps, Is.Zero);
    }

    [Test]
    public void DisposingFromTheWorkOrAnExclusiveSectionDoesNotDeadlock()
    {
        using var fromWork = Started(self =>
        {
            self.Pause();
            self.Dispose();
        });
        using var fromSection = Started(self => self.Wait());
        fromSection.RunExclusive(fromSection.Dispose);
        Assert.That(Task.WhenAll(fromWork.Completion, fromSection.Completion).Wait(Patience));
    }

    [Test]
    public void AnExceptionEndsTheThreadAndIsReported()
    {
        using var thread = Started(_ => throw new FormatException());
        Assert.That(() => thread.Completion.Wait(Patience), Throws.InnerException.TypeOf<FormatException>());
        thread.Pause();
        Assert.That(thread.Status, Is.EqualTo(RepeatingThreadStatus.Completed));
    }

    private static Worker Started(Action<Worker> work, FakeTimeProvider? time = null)
    {
        var thread = new Worker(work, time);
        thread.Start();
        return thread;
    }

    private sealed class Worker(Action<Worker> work, TimeProvider? time = null) : RepeatingThread("Test", time)
    {
        public CancellationToken Token => CancellationToken;

        public bool Wait() => WaitForInput();

        public bool Wait(TimeSpan timeout) => WaitForInput(timeout);

        protected override void Work() => work(this);
    }
}
