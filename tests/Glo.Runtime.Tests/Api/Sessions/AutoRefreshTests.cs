namespace Glo.Tests.Sessions;

internal sealed class AutoRefreshTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public void LoadedObjectsFollowTheDatabaseAndRaisePropertyChanged()
    {
        using var context = new ManualContext();
        var (card, sticker, edited) = (Stored(new UrgentCard()), Stored(new Sticker()), Stored(new Card()));
        List<string?> raised = [];
        card.PropertyChanged += (_, change) => raised.Add($"{change.PropertyName}={card.Votes}");
        sticker.PropertyChanged += (_, change) => raised.Add(change.PropertyName);
        edited.Text = "mine";
        Session.AutoRefresh = true;

        ChangeElsewhere<Card>(edited.ObjId, theirs => theirs.Text = "theirs");
        ChangeElsewhere<Card>(card.ObjId, theirs => theirs.Votes = 3);
        ChangeElsewhere<Sticker>(sticker.ObjId, theirs => theirs.Colour = "red");
        context.RunUntil(() => raised.Count >= 2);

        Assert.That(raised, Is.EquivalentTo((string[])["Votes=3", "Colour"]));
        Assert.That((sticker.Colour, edited.Text), Is.EqualTo(("red", "mine")));
    }

    [Test]
    public void AnExclusiveLockOnANewTargetHoldsUpOnlyItsReferrer()
    {
        using var context = new ManualContext();
        var (first, second) = (Stored(Album.Of("first")), Stored(Album.Of("second")));
        Session.AutoRefresh = true;
        using (var other = Database.OpenSession())
        {
            var (artist, theirs) = (new Artist { Name = "new" }, other.All<Album>().ToList());
            other.Store(artist);
            using var held = other.Lock(artist, LockMode.Exclusive);
            (theirs[0].Artist, theirs[1].Year) = (artist, 2000);
            other.StoreAll(theirs);
            context.RunUntil(() => second.Year == 2000);
            Assert.That(first.Artist.Name, Is.Not.EqualTo("new"));
        }

        context.RunUntil(() => first.Artist.Name == "new");
    }

    [Test]
    public void WhatAnEnumerationLoadsFromItsOlderStateCatchesUp()
    {
        using var context = new ManualContext();
        using var other = Database.OpenSession();
        Account[] theirs = [.. Enumerable.Range(0, 60).Select(_ => new Account())];
        other.StoreAll(theirs);
        Session.AutoRefresh = true;
        List<Account> loaded = [];
        foreach (var account in Session.All<Account>())
        {
            loaded.Add(account);
            if (loaded.Count == 1)
            {
                theirs[^1].Balance = theirs[0].Balance = 5;
                other.Store(theirs[^1]);
                other.Store(theirs[0]);
                context.RunUntil(() => account.Balance == 5);
            }
        }

        context.RunUntil(() => loaded[^1].Balance == 5);
        Assert.That(loaded.Sum(account => account.Balance), Is.EqualTo(10));
    }

    [Test]
    public void ACallbackWaitsForTheEndOfTheSessionsCall()
    {
        using var context = new ManualContext();
        var wanted = Stored(new Account());
        using var other = Database.OpenSession();
        var held = other.Lock(other.Get<Account>(wanted.ObjId)!, LockMode.WriteVsWrite);
        Session.AutoRefresh = true;
        context.RunOne();
        int? count = null;
        using var watch = Session.WatchSessions(_ => count = Session.All<Account>().Count());
        var waiting = Database.Waiting(Session.LockAsync(wanted, LockMode.WriteVsWrite).AsTask());
        using var newcomer = Database.OpenSession();
        context.RunOne();

        held.Dispose();
        context.RunUntil(() => count is not null);

        Assert.That((count, waiting.IsFaulted), Is.EqualTo((1, false)));
    }

    [Test]
    public void ItWaitsForTheEndOfATransactionAndOfAnExclusiveLock()
    {
        using var context = new ManualContext();
        var card = Stored(new Card());
        Session.AutoRefresh = true;
        context.RunOne();
        using (Session.BeginTransaction())
        {
            ChangeElsewhere<Card>(card.ObjId, theirs => theirs.Votes = 1);
            context.RunOne();
            Assert.That(card.Votes, Is.Zero);
        }

        context.RunUntil(() => card.Votes == 1);
        using (var other = Database.OpenSession())
        {
            var theirs = other.Get<Card>(card.ObjId)!;
            using var held = other.Lock(theirs, LockMode.Exclusive);
            theirs.Votes = 2;
            other.Store(theirs);
            context.RunOne();
            Assert.That(card.Votes, Is.EqualTo(1));
        }

        context.RunUntil(() => card.Votes == 2);
    }

    [Test]
    public void CallbacksRunOnTheContextAndFindTheirObjectUpToDate()
    {
        using var context = new ManualContext();
        var card = Stored(new Card());
        (int Thread, int Votes, int Count)? seen = null;
        using var watch =
            Session.Watch(card, _ => seen = (Environment.CurrentManagedThreadId, card.Votes, Session.All<Card>().Count()));
        Session.AutoRefresh = true;

        ChangeElsewhere<Card>(card.ObjId, theirs => theirs.Votes = 4);
        context.RunUntil(() => seen is not null);

        Assert.That(seen, Is.EqualTo((Environment.CurrentManagedThreadId, 4, 1)));
    }

    [Test]
    public void ItNeedsASynchronizationContext() => Assert.That(
        () => Task.Run(() => Session.AutoRefresh = true),
        Throws.TypeOf<GloException>().With.Message.Contains("SynchronizationContext"));
}
