using Glo.Model;

namespace Glo.Tests.Sessions;

internal sealed class TransactionTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public void ATransactionSeesItsChangesOverTheLatestCommitsAndOthersDoNot()
    {
        using var other = Database.OpenSession();
        using var transaction = Session.BeginTransaction();
        Session.Store(new Artist { Name = "mine" });
        other.Store(new Artist { Name = "theirs" });

        Assert.That((Names(Session), Names(other)), Is.EqualTo(("mine theirs", "theirs")));
        transaction.Commit();
        Assert.That(Names(other), Is.EqualTo("mine theirs"));
    }

    [Test]
    public void ARollbackKeepsTheValuesAndLetsThemBeStoredAgain()
    {
        Artist old = Stored(new Artist { Name = "old" }), added = new() { Name = "added" };
        ObjId discardedId;
        using (Session.BeginTransaction())
        {
            old.Name = "renamed";
            Session.StoreAll([old, added]);
            discardedId = added.ObjId;
        }

        Assert.That((old.Name, Session.GetInfo(old).Version, added.ObjId.IsEmpty), Is.EqualTo(("renamed", 1, true)));
        Assert.That(Session.Get<Artist>(discardedId), Is.Null);
        Session.StoreAll([old, added]);
        Assert.That(Names(Database.OpenSession()), Is.EqualTo("added renamed"));
    }

    [Test]
    public void AnInnerRollbackUndoesTheInnerWorkAndAnOuterOneEverything([Values] bool commitsOuter)
    {
        using var outer = Session.BeginTransaction();
        var first = Stored(new Artist { Name = "outer" });
        using (var kept = Session.BeginTransaction())
        {
            Session.Store(new Artist { Name = "kept" });
            using (Session.BeginTransaction())
            {
                Session.Delete(first);
                Session.Store(new Artist { Name = "undone" });
            }

            Assert.That(outer.Commit, Throws.TypeOf<GloException>().With.Message.Contains("still open"));
            kept.Commit();
        }

        (commitsOuter ? outer.Commit : (Action)outer.Rollback)();

        Assert.That(Names(Session), Is.EqualTo(commitsOuter ? "kept outer" : ""));
        Assert.That(outer.Commit, Throws.TypeOf<GloException>().With.Message.Contains("already"));
    }

    [Test]
    public void AFailedCallOrCommitLeavesTheTransactionUsable()
    {
        var owner = Stored(Album.Of("Owner", "shared"));
        using var transaction = Session.BeginTransaction();
        Session.Store(new Artist { Name = "kept" });
        Assert.That(() => Session.StoreAll([new Artist { Name = "lost" }, new Artist { Name = "KEPT" }]),
            Throws.TypeOf<UniqueViolationException>());

        var rival = Stored(new Album { Title = "Rival", Artist = owner.Artist, Tracks = { owner.Tracks[0] } });
        Assert.That(transaction.Commit, Throws.TypeOf<GloException>());
        rival.Tracks.Clear();
        Session.Store(rival);
        transaction.Commit();

        Assert.That(Names(Database.OpenSession()), Is.EqualTo("Artist of Owner kept"));
        Assert.That(Session.All<Track>().Count(), Is.EqualTo(1));
    }

    [Test]
    public void InnerRollbackFreesItsReservedKeys()
    {
        using var holder = Database.OpenSession("importer");
        using var outer = holder.BeginTransaction();
        holder.Store(new Artist { Name = "outer" });
        using (holder.BeginTransaction())
        {
            holder.Store(new Artist { Name = "inner" });
            Assert.That(() => Session.Store(new Artist { Name = "INNER" }),
                Throws.TypeOf<UniqueViolationException>().With.Message.Contains("'importer'"));
        }

        Session.Store(new Artist { Name = "INNER" });
        Assert.That(() => Session.Store(new Artist { Name = "OUTER" }), Throws.TypeOf<UniqueViolationException>());
        holder.Dispose();
        Session.Store(new Artist { Name = "OUTER" });
    }

    [Test]
    public void NoUpdateIsLost()
    {
        var account = Stored(new Account());
        ChangeElsewhere<Account>(account.ObjId, other => other.Balance += 10);
        account.Balance += 1;

        Assert.That(Assert.Throws<ConflictException>(() => Session.Store(account))!.ObjId, Is.EqualTo(account.ObjId));
        Session.Refresh(account);
        account.Balance += 1;
        Session.Store(account);
        Assert.That(Committed<Account>(account.ObjId)!.Balance, Is.EqualTo(11));
    }

    [Test]
    public void ACopyOfAStateThatWasRolledBackDoesNotPassForALaterOne()
    {
        Reopen(new GloOptions { TimeProvider = new Microsoft.Extensions.Time.Testing.FakeTimeProvider() });
        var account = Stored(new Account());
        Account copy;
        using (Session.BeginTransaction())
        {
            account.Balance = 1;
            Session.Store(account);
            copy = Session.All<Account>().AsUntracked().Single();
        }

        using var other = Database.OpenNeighbour();
        var theirs = other.Get<Account>(account.ObjId)!;
        theirs.Balance = 10;
        other.Store(theirs);
        copy.Balance++;
        Assert.That(() => Session.Store(copy), Throws.TypeOf<ConflictException>());
    }

    [Test]
    public void AReadUpdatesALoadedObjectUnlessItHasEditsOrIsInATransaction()
    {
        Account plain = Stored(new Account()), edited = Stored(new Account());
        edited.Balance = -1;
        Array.ForEach([plain, edited], account => ChangeElsewhere<Account>(account.ObjId, other => other.Balance = 5));

        using (Session.BeginTransaction())
        {
            Assert.That(Session.All<Account>().Select(account => account.Balance), Is.EqualTo((long[])[0, -1]));
        }

        Assert.That(Session.All<Account>().Select(account => account.Balance), Is.EqualTo((long[])[5, -1]));
    }

    [Test]
    public void ATransactionSeesWhatItStoredThroughACopyUntilItRollsBack()
    {
        var ticket = Stored(new Ticket("A", 1));
        using (Session.BeginTransaction())
        {
            Session.Store(ticket with { Number = 2 });
            Assert.That(Session.Get<Ticket>(ticket.ObjId)!.Number, Is.EqualTo(2));
        }

        Assert.That(ticket.Number, Is.EqualTo(1));
    }

    [Test]
    public void ALoopThatStoresItsLaterMembersDoesNotConflictWithItself([Values(5, 500)] int count)
    {
        Session.StoreAll(Enumerable.Range(0, count).Select(_ => new Account()));
        var accounts = Session.All<Account>().AsUntracked();
        var lastId = accounts.Descending().First().ObjId;
        foreach (var account in accounts)
        {
            var changed = account.ObjId.Counter == 1 ? accounts.Get(lastId)! : account;
            changed.Balance++;
            Session.Store(changed);
        }

        Assert.That(accounts.Get(lastId)!.Balance, Is.EqualTo(2));
    }

    [Test]
    public void ClosingASessionRollsItBackAndEndsItsUse()
    {
        var transaction = Session.BeginTransaction();
        var artist = Stored(new Artist { Name = "lost" });
        Session.Dispose();
        transaction.Dispose();

        Assert.That(artist.ObjId.IsEmpty);
        Assert.That(() => Session.Store(artist), Throws.TypeOf<GloException>().With.Message.Contains("closed"));
        Assert.That(Names(Database.OpenSession()), Is.Empty);
    }

    [Test]
    public async Task TheAsyncTwinsDoTheSameAndObeyTheirToken()
    {
        var album = Album.Of("First", "track");
        album.Sequel = Album.Of("Second");
        await using (var transaction = Session.BeginTransaction())
        {
            await Session.StoreAsync(album);
            await Task.Yield();
            await transaction.CommitAsync();
        }

        await using var other = Database.OpenSession();
        var loaded = (await other.GetAsync<Album>(album.ObjId))!;
        Assert.That((await loaded.Sequel.GetValueAsync())!.Title, Is.EqualTo("Second"));
        Assert.That(await other.All<Album>().ByTitle.AsAsyncEnumerable().Select(found => found.Title).ToListAsync(),
            Is.EqualTo((string[])["First", "Second"]));
        Assert.That(async () => await other.All<Album>().WithCancellation(new(true)).GetAsyncEnumerator().MoveNextAsync(),
            Throws.InstanceOf<OperationCanceledException>());
        Assert.That(await other.DeleteAsync(loaded));

        var cancelled = new Account();
        Assert.That(async () => await other.StoreAsync(cancelled, new CancellationToken(true)),
            Throws.InstanceOf<OperationCanceledException>());
        Assert.That(await other.All<Account>().CountAsync(), Is.Zero);
    }

    private static string Names(GloSession session) =>
        string.Join(' ', session.All<Artist>().ByName.Select(artist => artist.Name));
}
