namespace Glo.Tests.Sessions;

internal sealed class LongChainTests
{
    [Test]
    public void AChainOfAMillionReferencesStoresAndLoads()
    {
        const int Length = 1_000_000;
        using var backend = new OnFolder();
        var head = Enumerable.Range(1, Length)
            .Aggregate(default(Link), (next, number) => new Link { Number = number, Next = next })!;
        using (var database = backend.Open(TestObjCreator.Instance, new GloOptions()))
        {
            database.OpenSession().Store(head);
        }

        using var reopened = backend.Open(TestObjCreator.Instance, new GloOptions());
        int expected = Length;
        for (var link = reopened.OpenSession().Get<Link>(head.ObjId); link?.Number == expected; link = link.Next)
        {
            expected--;
        }

        Assert.That(expected, Is.Zero);
    }

    [Test]
    public void ALongChainOfDependentsGoesWithItsOwner()
    {
        using var backend = new OnFolder();
        using var database = backend.Open(TestObjCreator.Instance, new GloOptions());
        using var session = database.OpenSession();
        var head = Enumerable.Range(0, 100_000).Aggregate(new Segment(), (next, _) => new Segment { Next = next });
        session.Store(head);

        session.Delete(head);

        Assert.That(session.All<Segment>().Count(), Is.Zero);
        Backend.Check(database);
    }
}
