namespace Glo.Tests.Server;

internal sealed class LimitTests : ServerFixture
{
    [Test]
    public void OneSessionTooManyIsRefusedUntilAnotherEnds()
    {
        var database = Connect(Start(options => options.MaxSessions = 2));
        GloSession first = database.OpenSession(), second = database.OpenSession();
        first.Store(new Account());
        // Only a session that still holds something waits for the server as it closes.
        using var transaction = second.BeginTransaction();
        second.Store(new Account());

        Assert.That(() => database.OpenSession().Store(new Account()), Fails<LimitExceededException>("MaxSessions"));
        second.Dispose();
        Assert.That(database.OpenSession().All<Account>().Count(), Is.EqualTo(1));
    }

    [Test]
    public void OneTransactionTooManyIsRefusedAndStaysUsable()
    {
        var database = Connect(Start(options => options.MaxTransactions = 1));
        using GloSession first = database.OpenSession(), second = database.OpenSession();
        using GloTransaction mine = first.BeginTransaction(), theirs = second.BeginTransaction();
        first.Store(new Account());

        Assert.That(() => second.Store(new Account()), Fails<LimitExceededException>("MaxTransactions"));
        mine.Commit();
        second.Store(new Account());
        theirs.Commit();
        Assert.That(first.All<Account>().Count(), Is.EqualTo(2));
    }

    [Test]
    public void ASessionHoldsNoMoreLocksThanItMay()
    {
        using var session = Connect(Start(options => options.MaxLocks = 3)).OpenSession();
        List<Account> accounts = [new(), new(), new(), new()];
        session.StoreAll(accounts);
        using var held = session.Lock(accounts[0], LockMode.ReadVsDelete);

        Assert.That(() => session.DeleteAll(accounts[1..]), Fails<LimitExceededException>("MaxLocks"));
        session.DeleteAll(accounts[2..]);
        Assert.That(session.All<Account>().Count(), Is.EqualTo(2));
    }

    [Test]
    public void ATransactionIsBoundByTheServersLimit()
    {
        using var session = Connect(Start(options => options.Database.TransactionLimit = 10_000)).OpenSession();

        Assert.That(
            () => session.Store(new Lyrics { Text = new string('x', 20_000) }), Fails<LimitExceededException>("10000 bytes"));
    }

    [Test]
    public void WatchesAreLimitedAndOneThatFallsBehindIsToldToReload()
    {
        using var session = Connect(Start(options => (options.MaxWatches, options.Database.WatchBacklog) = (1, 2))).OpenSession();
        using var changes = new Inbox<ObjChange>();
        using var watch = session.All<Account>().Watch(changes.Add);
        Assert.That(() => session.WatchLocks(_ => { }), Fails<LimitExceededException>("MaxWatches"));

        session.StoreAll(Enumerable.Range(0, 20_000).Select(_ => new Account()));
        Assert.That(Enumerable.Range(0, 20_000).Any(_ => changes.Take().Kind == ChangeKind.Reload));
    }
}
