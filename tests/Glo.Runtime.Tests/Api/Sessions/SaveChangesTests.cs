namespace Glo.Tests.Sessions;

internal sealed class SaveChangesTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public async Task ItWritesEachEditedInstanceAndTheNewObjectsThatTheyReach()
    {
        var (album, untouched) = (Stored(Album.Of("Blue", "River")), Stored(new Account()));
        Assert.That((Session.HasChanges, Session.SaveChanges()), Is.EqualTo((false, 0)));

        album.Artist.Fans = 5;
        album.Tracks[0].Lyrics = new Lyrics { Text = "It's coming on Christmas" };
        Assert.That(Session.HasChanges);
        Assert.That(await Session.SaveChangesAsync(), Is.EqualTo(3));

        var stored = Committed<Album>(album.ObjId)!;
        Assert.That((stored.Artist.Fans, stored.Tracks[0].Lyrics!.Text), Is.EqualTo((5, "It's coming on Christmas")));
        Assert.That((Session.HasChanges, Session.GetInfo(album).Version, Session.GetInfo(untouched).Version),
            Is.EqualTo((false, 1L, 1L)));
    }

    [Test]
    public void AConflictWritesNothingAndKeepsTheEdits()
    {
        var (first, second) = (Stored(new Account()), Stored(new Account()));
        (first.Balance, second.Balance) = (1, 2);
        ChangeElsewhere<Account>(second.ObjId, account => account.Balance = 100);

        var conflict = Assert.Throws<ConflictException>(() => Session.SaveChanges())!;
        Assert.That(Committed<Account>(first.ObjId)!.Balance, Is.Zero);
        Session.Refresh(Session.Get<Account>(conflict.ObjId)!);
        Assert.That(Session.SaveChanges(), Is.EqualTo(1));
        Assert.That(Committed<Account>(first.ObjId)!.Balance, Is.EqualTo(1));
    }

    [Test]
    public void ARollbackMakesSavedEditsUnsavedAgain()
    {
        var account = Stored(new Account());
        account.Balance = 1;
        using (Session.BeginTransaction())
        {
            Assert.That((Session.SaveChanges(), Session.HasChanges), Is.EqualTo((1, false)));
        }

        Assert.That((Session.HasChanges, Session.SaveChanges()), Is.EqualTo((true, 1)));
    }

    [Test]
    public void EditsToWhatTheSessionDeletedAreNotSavedUnlessItRollsBack()
    {
        var album = Stored(Album.Of("Blue", "River"));
        var review = Stored(new Review { Album = album });
        (album.Tracks[0].Name, review.Text) = ("a dependent", "a cascade");
        using (Session.BeginTransaction())
        {
            Session.Delete(album.ObjId);
            Assert.That((Session.HasChanges, Session.SaveChanges()), Is.EqualTo((false, 0)));
        }

        Assert.That(Session.SaveChanges(), Is.EqualTo(2));
    }

    [Test]
    public void AnEditedOrphanIsNotSavedAfterItsDeletion()
    {
        var album = Stored(Album.Of("Blue", "River"));
        var track = album.Tracks[0];
        album.Tracks.Clear();
        Session.SaveChanges();
        track.Name = "too late";

        Assert.That((Session.HasChanges, Committed<Track>(track.ObjId)), Is.EqualTo((false, (Track?)null)));
    }

    [Test]
    public void AnEditToAnObjectDeletedElsewhereIsReportedOnce()
    {
        var (gone, kept) = (Stored(new Account()), Stored(new Account()));
        (gone.Balance, kept.Balance) = (1, 2);
        Database.OpenSession().Delete(gone.ObjId);

        Assert.That(Assert.Throws<ObjectDeletedException>(() => Session.SaveChanges())!.ObjId, Is.EqualTo(gone.ObjId));
        Assert.That(Session.SaveChanges(), Is.EqualTo(1));
    }

    [Test]
    public void EditedCopiesThatAnInstanceRefersToAreSaved()
    {
        var season = Stored(new Season { Tickets = { new Ticket("A", 1) }, Sample = new Ticket("B", 1) });
        season.Tickets[0] = season.Tickets[0] with { Holder = "Ann" };
        season.Sample = season.Sample! with { Holder = "Bob" };

        Assert.That((Session.HasChanges, Session.SaveChanges(), Session.HasChanges), Is.EqualTo((true, 2, false)));
        Assert.That(Session.All<Ticket>().AsUntracked().Select(ticket => ticket.Holder),
            Is.EquivalentTo((string[])["Ann", "Bob"]));
    }

    [Test]
    public void UntrackedCopiesAreNoPartOfIt()
    {
        Stored(new Account());
        Session.All<Account>().AsUntracked().Single().Balance = 1;

        Assert.That((Session.HasChanges, Session.SaveChanges()), Is.EqualTo((false, 0)));
    }

    [Test]
    public void AValueThatAConverterReadsInexactlyIsNoEditThoughAStoreRewritesIt()
    {
        var id = Stored(new Exam { Grade = new Grade(" fair ") }).ObjId;
        using var session = Database.OpenSession();
        var exam = session.Get<Exam>(id)!;
        Assert.That(session.HasChanges, Is.False);

        ChangeElsewhere<Exam>(id, other => other.Grade = new Grade(" poor "));
        Assert.That(session.Get<Exam>(id)!.Grade.Name, Is.EqualTo("poor"));
        session.Store(exam);
        Assert.That(session.GetInfo(exam).Version, Is.EqualTo(3));
    }

    [Test]
    public void AValueThatCannotBeStoredCountsAsAnEditAndIsNamed()
    {
        var containers = Stored(new Containers());
        containers.Sequence = new Stack<int>();

        Assert.That(Session.HasChanges);
        Assert.That(() => Session.SaveChanges(), Throws.TypeOf<GloException>().With.Message.Contains("Containers.Sequence"));
    }
}
