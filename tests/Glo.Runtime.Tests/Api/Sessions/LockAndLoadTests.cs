namespace Glo.Tests.Sessions;

/// <summary>Where locking an object and bringing it up to date meet.</summary>
internal sealed class LockAndLoadTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public async Task AnEditThatIsMadeWhileAReadWaitsIsKept()
    {
        var album = Stored(Album.Of("stored"));
        var held = GiveItAnArtistThatIsHeld(album);
        var reading = Database.Waiting(Session.GetAsync<Album>(album.ObjId).AsTask());

        album.Title = "mine";
        held.Dispose();

        Assert.That((await reading)!.Title, Is.EqualTo("mine"));
    }

    [Test]
    public void TryLockDoesNotWaitForWhatTheObjectNowRefersTo()
    {
        var album = Stored(Album.Of("stored"));
        using var held = GiveItAnArtistThatIsHeld(album);

        Assert.That(Session.TryLock(album, LockMode.WriteVsWrite), Is.Null);
        Assert.That(Database.GetLocks(), Has.Count.EqualTo(1));
    }

    [Test]
    public void AHandlerThatThrowsLeavesNoLockBehind()
    {
        var card = Stored(new Card());
        card.PropertyChanged += (_, _) => throw new FormatException();
        ChangeElsewhere<Card>(card.ObjId, theirs => theirs.Votes = 1);

        Assert.That(() => Session.Lock(card, LockMode.WriteVsWrite), Throws.TypeOf<FormatException>());
        Assert.That(Database.GetLocks(), Is.Empty);
    }

    [Test]
    public void ALockOnALazyListCoversWhatTheOpenTransactionHasAdded()
    {
        var (playlist, track) = (Stored(new Playlist()), Stored(new Track { Name = "t" }));
        using var other = Database.OpenSession();
        using var transaction = Session.BeginTransaction();
        playlist.Queue.Add(track);
        Session.Store(playlist);

        using var held = Session.Lock(playlist.Queue, LockMode.WriteVsWrite);

        Assert.That(other.IsPossible(other.Get<Track>(track.ObjId)!, Access.Write), Is.False);
        transaction.Dispose();
        Assert.That(Database.GetLocks().Select(info => info.ObjId), Does.Not.Contain(track.ObjId));
    }

    [Test]
    public void ALockOnALazyListLetsGoOfWhatItsTransactionRemoves()
    {
        var track = new Track { Name = "t" };
        var playlist = Stored(new Playlist { Queue = { track } });
        using var transaction = Session.BeginTransaction();
        Stored(new Account());
        using var held = Session.Lock(playlist.Queue, LockMode.Exclusive);

        playlist.Queue.Remove(track);
        Session.Store(playlist);
        transaction.Commit();

        Assert.That(Database.GetLocks().Select(info => info.ObjId), Does.Not.Contain(track.ObjId));
    }

    [Test]
    public async Task AReaderKeepsItsTurnBetweenTwoExclusiveLocks()
    {
        var account = Stored(new Account());
        using GloSession reader = Database.OpenSession(), next = Database.OpenSession();
        var theirs = next.Get<Account>(account.ObjId)!;
        var first = Session.Lock(account, LockMode.Exclusive);
        var reading = Database.Waiting(reader.GetAsync<Account>(account.ObjId).AsTask());
        var locking = Database.Waiting(next.LockAsync(theirs, LockMode.Exclusive).AsTask(), waiters: 2);

        first.Dispose();
        using var second = await locking;

        Assert.That(await reading, Is.Not.Null);
    }

    private GloLock GiveItAnArtistThatIsHeld(Album album)
    {
        var other = Database.OpenSession();
        var theirs = other.Get<Album>(album.ObjId)!;
        theirs.Artist = new Artist { Name = "held" };
        other.Store(theirs);
        return other.Lock(theirs.Artist, LockMode.Exclusive);
    }
}
