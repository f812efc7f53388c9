using Glo.LowerSeam;

namespace Glo.Tests.Locking;

internal sealed class WaitGraphTests
{
    [Test]
    public void AQueueOfWaitersThatHoldNothingIsNotSearchedForACycle()
    {
        var graph = new WaitGraph(new Grants());
        for (ulong i = 1; i <= 200; i++)
        {
            var session = new Locker(new LockerOptions($"{i}", id => $"{id}", TimeSpan.Zero));
            session.Waiting = new Waiter(session, [Write(i), Write(i + 1)], group: null);
            graph.Queue.Add(session.Waiting);
        }

        var last = graph.Queue[^1];
        Assert.That(graph.FirstObstacle(last)?.Session, Is.SameAs(graph.Queue[^2].Session));

        // A search allocates for each pair of waiters, so the bytes count its steps.
        long before = GC.GetAllocatedBytesForCurrentThread();
        bool isBlocked = graph.IsBlocked(last);
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        Assert.That(isBlocked);
        Assert.That(allocated, Is.LessThan(graph.Queue.Count * 1024));

        static LockRequest Write(ulong id) => new(new ObjId(id), LockMode.WriteVsWrite);
    }
}
