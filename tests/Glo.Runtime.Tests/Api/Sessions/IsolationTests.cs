using Glo.Model;

namespace Glo.Tests.Sessions;

/// <summary>One test for each statement that the manual makes about what a read can see.</summary>
internal sealed class IsolationTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    private readonly Account _first = new() { Balance = 50 }, _second = new() { Balance = 50 };

    private AllSet<Account> Copies => Session.All<Account>().AsUntracked();

    [SetUp]
    public void StoreAccounts() => Session.StoreAll([_first, _second]);

    [Test]
    public void NoReadSeesWhatAnotherSessionHasNotCommitted()
    {
        using var other = Database.OpenSession();
        using var theirs = other.BeginTransaction();
        other.Delete(_first.ObjId);
        other.Store(new Account { Balance = 1 });

        Assert.That(Copies.Sum(account => account.Balance), Is.EqualTo(100));
        Assert.That(Session.BeginSnapshot().All<Account>().Sum(account => account.Balance), Is.EqualTo(100));
        using var mine = Session.BeginTransaction();
        Assert.That(Copies.Select(account => account.Balance), Is.EqualTo((long[])[50, 50]));
    }

    [Test]
    public void OneCallAndOneLoopSeeOneState()
    {
        Session.StoreAll(Enumerable.Range(0, 600).Select(_ => new Account()));
        var lastId = Copies.Last().ObjId;
        long total = 0;
        foreach (var account in Copies)
        {
            total += account.Balance;
            _ = account.ObjId == _first.ObjId && Move(_first.ObjId, lastId);
        }

        Assert.That(total, Is.EqualTo(100));
    }

    [Test]
    public void AReadOutsideATransactionGivesOneStateOfTheWholeGraph()
    {
        var album = Stored(Album.Of("One", "old"));
        var slots = album.Tracks;
        ChangeElsewhere<Track>(album.Tracks[0].ObjId, track => track.Name = "new");
        ChangeElsewhere<Artist>(album.Artist.ObjId, artist => artist.Fans = 5);

        Assert.That(Session.All<Album>().Single(found => found.Artist.Fans == 5), Is.SameAs(album));
        Assert.That((album.Artist.Fans, album.Tracks[0].Name), Is.EqualTo((5, "new")));

        ChangeElsewhere<Album>(album.ObjId, theirs => theirs.Year = 1999);
        Assert.That(Session.Get<Album>(album.ObjId)!.Year, Is.EqualTo(1999));
        Assert.That(album.Tracks, Is.SameAs(slots), "A member that did not change keeps its instance.");
    }

    [Test]
    public void TwoCallsCanSeeTwoStatesInATransactionOrOutside([Values] bool inTransaction)
    {
        using var transaction = inTransaction ? Session.BeginTransaction() : null;
        long first = Copies.Get(_first.ObjId)!.Balance;
        int count = Copies.Count();
        Move(_first.ObjId, _second.ObjId);
        Database.OpenSession().Store(new Account());

        Assert.That(first + Copies.Get(_second.ObjId)!.Balance, Is.EqualTo(110), "read skew");
        Assert.That(Copies.Count(), Is.EqualTo(count + 1), "phantom");
        Assert.That(
            Session.Get<Account>(_first.ObjId)!.Balance, Is.EqualTo(inTransaction ? 50 : 40), "repeatable for a loaded instance");
    }

    [Test]
    public void ACursorSeesTheLatestStateAtEachMove()
    {
        var cursor = Copies.OpenCursor();
        cursor.MoveNext();
        long first = cursor.Current!.Balance;
        Move(_first.ObjId, _second.ObjId);
        cursor.MoveNext();

        Assert.That(first + cursor.Current.Balance, Is.EqualTo(110));
    }

    [Test]
    public void ASnapshotSeesOneStateWithInstancesOfItsOwnLazyOnesToo()
    {
        var album = Album.Of("One");
        album.Sequel = Album.Of("Two");
        var document = Stored(new Document { Body = new Blob([1]) });
        using var transaction = Session.BeginTransaction();
        Session.Store(album);
        Assert.That(Session.BeginSnapshot().All<Album>().Count(), Is.Zero);
        transaction.Commit();

        using var snapshot = Session.BeginSnapshot();
        Move(_first.ObjId, _second.ObjId);
        Session.DeleteAll([album, album.Sequel.Value!, document]);

        Assert.That(snapshot.All<Account>().Select(account => account.Balance), Is.EqualTo((long[])[50, 50]));
        Assert.That(snapshot.Get<Account>(_first.ObjId), Is.Not.SameAs(_first).And.SameAs(snapshot.All<Account>().First()));
        Assert.That(snapshot.Get<Album>(album.ObjId)!.Sequel.Value!.Title, Is.EqualTo("Two"));
        Assert.That(snapshot.Get<Document>(document.ObjId)!.Body!.ToArray(), Is.EqualTo((byte[])[1]));
    }

    [Test]
    public void ALostUpdateIsRefused()
    {
        using var transaction = Session.BeginTransaction();
        Move(_first.ObjId, _second.ObjId);
        Session.Get<Account>(_first.ObjId)!.Balance++;

        Assert.That(() => Session.Store(_first), Throws.TypeOf<ConflictException>());
    }

    [Test]
    public void WriteSkewIsPossibleUnlessWhatWasReadIsLocked([Values] bool locks)
    {
        Reopen(new GloOptions { LockTimeout = TimeSpan.Zero });
        using var other = Database.OpenSession();
        using GloTransaction mine = Session.BeginTransaction(), theirs = other.BeginTransaction();
        using var held = locks ? Session.Lock(_second, LockMode.ReadVsWrite) : null;
        var (first, second) = (Session.Get<Account>(_first.ObjId)!, other.Get<Account>(_second.ObjId)!);

        // Each has seen that the two accounts together hold 100.
        first.Balance = second.Balance = -50;
        Session.Store(first);
        Assert.That(() => other.Store(second), locks ? Throws.TypeOf<LockException>() : Throws.Nothing);
        mine.Commit();
        theirs.Commit();

        Assert.That(Copies.Sum(account => account.Balance), Is.EqualTo(locks ? 0 : -100));
    }

    private bool Move(ObjId from, ObjId to)
    {
        using var other = Database.OpenSession();
        var (source, target) = (other.Get<Account>(from)!, other.Get<Account>(to)!);
        (source.Balance, target.Balance) = (source.Balance - 10, target.Balance + 10);
        other.StoreAll([source, target]);
        return true;
    }
}
