namespace Glo.Tests.Threading;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class RoutineStreamlinerTests
{
    private readonly WatchedTime _time = new();
    private readonly Mailbox<string> _batches = new();

    [Test]
    public void ItemsWithinTheToleranceGoTogetherAndKeepTheirSchedules()
    {
        using var streamliner = Create(tolerance: 2);
        streamliner.Add('b', Seconds(12));
        streamliner.Add('a', Seconds(10));
        Assert.That(BatchAt(10), Is.EqualTo("ab"));
        Assert.That(BatchAt(20), Is.EqualTo("a"));
        Assert.That(BatchAt(24), Is.EqualTo("b"));
    }

    [Test]
    public void LateDeliveriesDoNotDrift()
    {
        using var streamliner = Create();
        streamliner.Add('a', Seconds(10));
        for (var round = 1; round <= 200; round++)
        {
            Assert.That(BatchAt((round * 10) + (round % 2 * 7)), Is.EqualTo("a"));
        }
    }

    [TestCase(false, "aaa")]
    [TestCase(true, "a")]
    public void ThrottlingDropsMissedPeriods(bool throttle, string expected)
    {
        using var streamliner = Create(throttle: throttle);
        streamliner.Add('a', Seconds(10));
        Assert.That(BatchAt(35), Is.EqualTo(expected));
        Assert.That(BatchAt(40), Is.EqualTo("a"));
    }

    [TestCase(false, "aaa")]
    [TestCase(true, "a")]
    public void ThrottlingAllowsOneDeliveryWhenTheToleranceSpansSeveralPeriods(bool throttle, string expected)
    {
        using var streamliner = Create(tolerance: 25, throttle);
        streamliner.Add('a', Seconds(10));
        Assert.That(BatchAt(10), Is.EqualTo(expected));
    }

    [Test]
    public void ALongBacklogComesInBoundedBatches()
    {
        using var streamliner = Create();
        streamliner.Add('a', Seconds(1));
        Assert.That((BatchAt(1030).Length, _batches.Take().Length), Is.EqualTo((1024, 6)));
    }

    [Test]
    public void AHandleRemovesOnlyItsOwnItem()
    {
        using var streamliner = Create();
        using var other = Create();
        var handle = streamliner.Add('a', Seconds(5));
        streamliner.Add('a', Seconds(10));
        streamliner.Add('z', TimeSpan.MaxValue);
        Assert.That(
            (other.Remove(handle), streamliner.Remove(handle), streamliner.Remove(handle)), Is.EqualTo((false, true, false)));
        Assert.That(BatchAt(10), Is.EqualTo("a"));
    }

    [Test]
    public void ItWaitsOnlyOnceBetweenDeliveries()
    {
        using var streamliner = Create();
        streamliner.Add('a', Seconds(10));
        for (var round = 1; round <= 20; round++)
        {
            _time.Timers.Take();
            BatchAt(round * 10);
        }

        // One more for the wait after the last delivery, and one if the signal from Add cut the first wait short.
        Assert.That(_time.Timers.Count, Is.AtMost(2));
    }

    [Test]
    public void AThrowingCallbackIsReportedAndCalledAgain()
    {
        using var streamliner = new RoutineStreamliner<char>(_ => throw new IOException("Full"), Seconds(0), false, _time);
        streamliner.CallbackFailed += (_, _) => throw new FormatException();
        streamliner.CallbackFailed += (_, exception) => _batches.Post(exception.Message);
        streamliner.Add('a', Seconds(10));
        Assert.That((BatchAt(10), BatchAt(20)), Is.EqualTo(("Full", "Full")));
    }

    [Test]
    public void TheCallbackMayDisposeTheStreamliner()
    {
        void DisposeAll(IReadOnlyList<IDisposable> items)
        {
            items[0].Dispose();
            _batches.Post("disposed");
        }

        using var streamliner = new RoutineStreamliner<IDisposable>(DisposeAll, Seconds(0), timeProvider: _time);
        streamliner.Add(streamliner, Seconds(10));
        Assert.That(BatchAt(10), Is.EqualTo("disposed"));
        Assert.Throws<ObjectDisposedException>(() => streamliner.Add(streamliner, Seconds(10)));
    }

    [Test]
    public void ItRunsOnTheSystemClock()
    {
        using var streamliner = new RoutineStreamliner<char>(Record, TimeSpan.Zero, throttle: true);
        streamliner.Add('a', TimeSpan.FromMilliseconds(1.5));
        Assert.That(_batches.Take() + _batches.Take(), Is.EqualTo("aa"));
    }

    [Test]
    public void ImpossibleTimesAreRefused()
    {
        using var streamliner = Create();
        Assert.Throws<ArgumentOutOfRangeException>(() => streamliner.Add('a', TimeSpan.Zero));
        Assert.Throws<ArgumentOutOfRangeException>(() => Create(tolerance: -1));
    }

    private static TimeSpan Seconds(int count) => TimeSpan.FromSeconds(count);

    private RoutineStreamliner<char> Create(int tolerance = 0, bool throttle = false) =>
        new(Record, Seconds(tolerance), throttle, _time);

    private void Record(IReadOnlyList<char> batch) => _batches.Post(string.Concat(batch));

    private string BatchAt(int second)
    {
        _time.SetUtcNow(_time.Start + Seconds(second));
        return _batches.Take();
    }
}
