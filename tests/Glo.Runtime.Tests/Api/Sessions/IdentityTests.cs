using Microsoft.Extensions.Time.Testing;
using NUnit.Framework.Constraints;

namespace Glo.Tests.Sessions;

internal sealed class IdentityTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public void OneStoredObjectIsOneInstanceWithinASession()
    {
        var id = Stored(Album.Of("One")).ObjId;
        Reopen();

        var album = Session.Get<Album>(id)!;
        Assert.That(Session.All<Album>().Single(), Is.SameAs(album));
        Assert.That(Session.All<Artist>().ByName.Find("artist of one"), Is.SameAs(album.Artist));
        Assert.That(Committed<Album>(id), Is.Not.SameAs(album));
        Assert.That(Session.All<Album>().AsUntracked().Get(id)!.Artist, Is.Not.SameAs(album.Artist));
        Assert.That(album.Mood, Is.EqualTo("calm"));
    }

    [Test]
    public void GetGivesNullForAnIdOfAnotherClassOrOfNothing()
    {
        var dog = Stored(new Dog());

        Assert.That(Session.Get<Animal>(dog.ObjId), Is.SameAs(dog));
        Assert.That(Session.Get<Cat>(dog.ObjId), Is.Null);
        Assert.That(Session.Get<Dog>(default), Is.Null);
        Assert.That(Session.Get<object>(new ObjId(60_000, 1)), Is.Null);
        Assert.That(Session.Get<Dog>(new ObjId(dog.ObjId.ClassId, 999)), Is.Null);
    }

    [Test]
    public void IdsPrintAndParseBack()
    {
        var id = Stored(new Account()).ObjId;

        Assert.That(id.ToString(), Is.EqualTo($"{id.ClassId}.1"));
        Assert.That(ObjId.Parse(id.ToString()), Is.EqualTo(id));
        foreach (string text in (string[])["", "3", "3.", ".1", "-1.2", "3.1.4", "65536.1", "1.281474976710656", "3,1"])
        {
            Assert.That(() => ObjId.Parse(text), Throws.TypeOf<FormatException>(), text);
        }
    }

    [Test]
    public void AnIdIsNeverGivenAgain()
    {
        var deleted = Stored(new Account());
        Session.Delete(deleted);
        var assigned = Session.AssignId(new Account());
        Reopen();

        Assert.That(new[] { deleted.ObjId.Counter, assigned.Counter, Stored(new Account()).ObjId.Counter },
            Is.EqualTo((long[])[1, 2, 3]));
    }

    [Test]
    public void AnAssignedIdIsKeptByTheFirstStore()
    {
        var artist = new Artist { Name = "Early" };
        var id = Session.AssignId(artist);
        Assert.That(Session.Get<Artist>(id), Is.Null);

        Session.Store(new Album { Title = "Late", Artist = artist });
        Assert.That(Session.Get<Artist>(id), Is.SameAs(artist));
    }

    [Test]
    public void OnlyAChangeMakesANewVersion()
    {
        var time = new FakeTimeProvider();
        Reopen(new GloOptions { TimeProvider = time });
        var (created, account) = (time.GetUtcNow(), Stored(new Account()));
        time.Advance(TimeSpan.FromHours(1));
        Session.Store(account);
        Assert.That(Session.GetInfo(account), Is.EqualTo(new ObjInfo(1, created, created)));

        account.Balance = 1;
        Session.Store(account);
        Assert.That(Session.GetInfo(account), Is.EqualTo(new ObjInfo(2, created, created.AddHours(1))));
    }

    [Test]
    public void CopiesAreUpdatesCheckedAgainstTheirOwnVersions()
    {
        var ticket = Stored(new Ticket("A", 1));
        Assert.That(ticket, Is.EqualTo(new Ticket("A", 1)));

        Session.Store(ticket with { Holder = "first" });
        Assert.That(() => Session.Store(ticket with { Holder = "second" }), Throws.TypeOf<ConflictException>());
        Assert.That(Session.All<Ticket>().Single().Holder, Is.EqualTo("first"));
    }

    [Test]
    public void AnObjectFromAnEarlierSessionCanBeStoredAndLoadsThroughTheNewOne()
    {
        var first = Album.Of("First");
        first.Sequel = Album.Of("Second");
        Session.Store(first);
        var loaded = Committed<Album>(first.ObjId)!;
        Reopen();
        Assert.That(() => loaded.Sequel.Value, Throws.TypeOf<GloException>().With.Message.Contains("closed"));

        loaded.Year = 1999;
        Session.Store(loaded);
        Assert.That(Committed<Album>(first.ObjId)!.Year, Is.EqualTo(1999));
        Assert.That(loaded.Sequel.Value!.Title, Is.EqualTo("Second"));
    }

    [Test]
    public void TwoEditedInstancesOfOneObjectConflict()
    {
        var ticket = Stored(new Ticket("A", 1));
        Assert.That(
            () => Session.StoreAll([ticket with { Number = 2 }, ticket with { Number = 3 }]), Throws.TypeOf<ConflictException>());
    }

    [Test]
    public void StoreAsNewInsertsTheObjectAndItsDependents()
    {
        var album = Stored(Album.Of("Original", "a", "b"));
        var originalId = album.ObjId;
        album.Title = "Copy";
        Session.StoreAsNew(album);

        Assert.That(Session.Get<Album>(album.ObjId), Is.SameAs(album));
        Assert.That(Session.Get<Album>(originalId)!.Title, Is.EqualTo("Original"));
        Assert.That((Session.All<Track>().Count(), Session.All<Artist>().Count()), Is.EqualTo((4, 1)));
    }

    [Test]
    public void AnObjectOfAnotherDatabaseIsRefusedUnlessItIsStoredAsNew()
    {
        using var elsewhere = new OnCrampedStore();
        using var other = elsewhere.Open(TestObjCreator.Instance, new GloOptions());
        var artist = new Artist { Name = "Foreign" };
        other.OpenSession().Store(artist);

        static IResolveConstraint Refused() => Throws.TypeOf<GloException>().With.Message.Contains("another database");
        Assert.That(() => Session.Store(artist), Refused());
        Assert.That(() => Session.Delete(artist), Refused());
        Assert.That(() => Session.Store(new Album { Title = "x", Artist = artist }), Refused());
        Assert.That(() => Session.All<Album>().ByArtist.EqualTo(artist), Refused());

        Session.StoreAsNew(artist);
        Assert.That(Committed<Artist>(artist.ObjId)!.Name, Is.EqualTo("Foreign"));
    }

    [Test]
    public void WhatIsNotPersistentIsRefused()
    {
        Assert.That(() => Session.Store(new Outline()),
            Throws.TypeOf<GloException>().With.Message.Contains("Outline is no persistent class"));
        Assert.That(() => Session.Store(new List<Account>()), Throws.TypeOf<GloException>().With.Message.Contains("StoreAll"));
        Assert.That(() => Session.All<string>(), Throws.TypeOf<GloException>());
        Assert.That(() => Session.Store(null!), Throws.ArgumentNullException);
    }
}
