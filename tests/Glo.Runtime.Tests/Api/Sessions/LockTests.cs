using static Glo.LockMode;

namespace Glo.Tests.Sessions;

internal sealed class LockTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    /// <summary>The pairs that two sessions can hold at once. All others conflict.</summary>
    private static readonly (LockMode, LockMode)[] Compatible =
        [(ReadVsDelete, ReadVsDelete), (ReadVsDelete, ReadVsWrite), (ReadVsDelete, WriteVsWrite), (ReadVsWrite, ReadVsWrite)];

    public static bool AreCompatible(LockMode first, LockMode second) =>
        Compatible.Contains((first, second)) || Compatible.Contains((second, first));

    [SetUp]
    public void NeverWait() => Reopen(new GloOptions { LockTimeout = TimeSpan.Zero });

    [Test]
    public void EveryPairOfModesConflictsAsTheTableSays()
    {
        var account = Stored(new Account());
        using var other = Database.OpenSession();
        foreach (var (held,
            asked) in from first in Enum.GetValues<LockMode>() from second in Enum.GetValues<LockMode>() select (first, second))
        {
            using var holding = Session.Lock(account, held);
            bool canLock = other.CanLock(account, asked);
            using var taken = other.TryLock(account, asked);

            Assert.That((canLock, taken is not null), Is.EqualTo((AreCompatible(held, asked), AreCompatible(held, asked))),
                $"{held} {asked}");
            taken?.Dispose();
            Assert.That(Session.CanLock(account, asked), "A session's own locks never stand in its way.");
        }
    }

    [TestCase(ReadVsDelete, "Read Write")]
    [TestCase(ReadVsWrite, "Read")]
    [TestCase(WriteVsWrite, "Read")]
    [TestCase(DeleteVsWrite, "Read")]
    [TestCase(Exclusive, "")]
    public void EveryModeIsEnforcedAgainstReadWriteAndDelete(LockMode mode, string allowed)
    {
        using var other = Database.OpenSession();
        var account = Stored(new Account());
        var theirs = other.Get<Account>(account.ObjId)!;
        using var held = Session.Lock(account, mode);
        theirs.Balance++;
        Dictionary<Access, Action> attempts = new()
        {
            [Access.Read] = () => other.Get<Account>(account.ObjId),
            [Access.Write] = () => other.Store(theirs),
            [Access.Delete] = () => other.Delete(account.ObjId),
        };

        Assert.That(string.Join(' ', attempts.Keys.Where(access => other.IsPossible(theirs, access))), Is.EqualTo(allowed));
        Assert.That(string.Join(' ', attempts.Where(attempt => !IsDenied(attempt.Value)).Select(attempt => attempt.Key)),
            Is.EqualTo(allowed));
        Assert.That(Session.Delete(account.ObjId));
    }

    [Test]
    public void ExclusiveDeniesEveryWayOfLoadingButNotCountsOrSnapshots()
    {
        var album = Stored(Album.Of("One"));
        using var held = Session.Lock(album.Artist, Exclusive);
        using var other = Database.OpenSession();
        var artists = other.All<Artist>();

        Action[] loads =
        [
            () => other.Get<Album>(album.ObjId), () => artists.ByName.Find("Artist of One"), () => artists.ToList(),
            () => _ = artists.AsUntracked().ToArray(), () => artists.OpenCursor().MoveNext(),
        ];
        Assert.That(loads.Select(IsDenied), Is.All.True);
        Assert.That(artists.Count(artist => artist.Fans == 0), Is.EqualTo(1));
        Assert.That(other.BeginSnapshot().Get<Album>(album.ObjId)!.Artist.Name, Is.EqualTo("Artist of One"));
    }

    [TestCase(DeepMode.Flat, 1)]
    [TestCase(DeepMode.Shallow, 2)]
    [TestCase(DeepMode.NoOnDemand, 3)]
    [TestCase(DeepMode.Deep, 5)]
    public void ALockCoversItsDepth(DeepMode depth, int count)
    {
        var album = Album.Of("One", "track");
        album.Sequel = Album.Of("Two");
        ObjId[] byDepth = [Stored(album).ObjId, album.Tracks[0].ObjId, album.Artist.ObjId, album.Sequel.ObjId,
            album.Sequel.Value!.Artist.ObjId];

        using var held = Session.Lock(album, ReadVsWrite, depth);

        Assert.That(Database.GetLocks(),
            Is.EquivalentTo(byDepth[..count].Select(id => new LockInfo(id, ReadVsWrite, Session.Name, isExplicit: true))));
    }

    [Test]
    public void LocksAreAllOrNothingAndCounted()
    {
        var album = Stored(Album.Of("One", "a", "b"));
        using var other = Database.OpenSession("editor");
        GloLock first = other.Lock(album.Tracks[1], WriteVsWrite), second = other.Lock(album.Tracks[1], WriteVsWrite);

        Assert.That(() => Session.Lock(album, ReadVsWrite),
            Throws.TypeOf<LockException>().With.Message.Contains("session 'editor' holds WriteVsWrite"));
        Assert.That(Database.GetLocks().Select(held => held.Session), Is.EqualTo((string[])["editor", "editor"]));
        first.Dispose();
        first.Dispose();
        Assert.That(Session.CanLock(album, ReadVsWrite), Is.False);
        second.Dispose();
        Assert.That(Session.CanLock(album, ReadVsWrite));
    }

    [Test]
    public void ARefusalTellsTwoSessionsOfOneNameApart()
    {
        Reopen(new GloOptions { LockTimeout = TimeSpan.Zero });
        var account = Stored(new Account());
        using var held = Database.OpenSession("web").Lock(account, WriteVsWrite);

        Assert.That(() => Database.OpenSession("web").Lock(account, WriteVsWrite),
            Throws.TypeOf<LockException>().With.Message.Contains("another session 'web' holds"));
    }

    [Test]
    public void AnUnlockFreesWhatItsLockCoveredThoughTheGraphHasChanged()
    {
        Album album = Stored(Album.Of("One")), other = Stored(Album.Of("Two"));
        var held = Session.Lock(album, ReadVsDelete, DeepMode.NoOnDemand);
        using var kept = Session.Lock(other.Artist, ReadVsDelete);
        album.Artist = other.Artist;
        Session.Store(album);

        held.Dispose();

        Assert.That(Database.GetLocks().Single().ObjId, Is.EqualTo(other.Artist.ObjId));
    }

    [Test]
    public void ALockUpdatesWhatItCoversEvenInATransactionAndOutlivesIt()
    {
        var album = Stored(Album.Of("One", "plain", "edited"));
        album.Tracks.ForEach(track => ChangeElsewhere<Track>(track.ObjId, theirs => theirs.Name = "theirs"));
        album.Tracks[1].Name = "mine";
        using (Session.BeginTransaction())
        {
            _ = Session.Lock(album, WriteVsWrite);
            Session.Store(new Review { Album = album });
            Assert.That(Database.GetLocks().Where(held => !held.IsExplicit).Select(held => held.Mode),
                Is.EqualTo((LockMode[])[ReadVsDelete]));
        }

        Assert.That(album.Tracks.Select(track => track.Name), Is.EqualTo((string[])["theirs", "mine"]));
        Assert.That(Database.GetLocks(), Has.Count.EqualTo(3));
    }

    [Test]
    public async Task WaitersAreServedInTurnAndSeeWhatTheHolderWrote()
    {
        Reopen();
        var account = Stored(new Account());
        var reading = Session.Lock(account, ReadVsWrite);
        GloSession writer = Database.OpenSession(), reader = Database.OpenSession();
        var theirs = writer.Get<Account>(account.ObjId)!;

        var exclusive = Database.Waiting(writer.LockAsync(theirs, Exclusive).AsTask());
        Assert.That(reader.CanLock(account, ReadVsWrite), Is.False, "A later reader must not pass the waiting writer.");
        Assert.That(Session.CanLock(account, ReadVsWrite), "The holder must, or it would wait for itself.");
        reading.Dispose();
        await using (await exclusive)
        {
            var loading = Database.Waiting(reader.GetAsync<Account>(account.ObjId).AsTask());
            theirs.Balance = 7;
            await writer.StoreAsync(theirs);
            Assert.That(loading.IsCompleted, Is.False);
            await (await exclusive).DisposeAsync();
            Assert.That((await loading)!.Balance, Is.EqualTo(7));
        }
    }

    [Test]
    public async Task TwoReadersThatBothWantToWriteDeadlockInOneOfThem()
    {
        Reopen();
        var account = Stored(new Account());
        using var other = Database.OpenSession();
        GloLock mine = Session.Lock(account, ReadVsWrite), theirs = other.Lock(account, ReadVsWrite);

        var upgrade = Database.Waiting(Session.LockAsync(account, WriteVsWrite).AsTask());
        Assert.That(Assert.Throws<LockException>(() => other.Lock(account, WriteVsWrite))!.IsDeadlock);
        theirs.Dispose();

        Assert.That((await upgrade).Mode, Is.EqualTo(WriteVsWrite));
        mine.Dispose();
    }

    [Test]
    public void ALockOnALazyCollectionFollowsItsMembers()
    {
        Track first = new() { Name = "first" }, busy = Stored(new Track { Name = "busy" });
        var playlist = Stored(new Playlist { Queue = { first } });
        var held = Session.Lock(playlist.Queue, ReadVsWrite);
        using var editor = Database.OpenSession();
        var editing = editor.Lock(busy, WriteVsWrite);
        var added = new Track { Name = "added" };

        ChangeElsewhere<Playlist>(playlist.ObjId, theirs => theirs.Queue.AddRange([added, busy]));
        Assert.That(HeldBy(Session), Is.EquivalentTo((ObjId[])[first.ObjId, added.ObjId]));
        editing.Dispose();
        ChangeElsewhere<Playlist>(playlist.ObjId, theirs => theirs.Queue.RemoveAt(0));
        Assert.That(HeldBy(Session), Is.EquivalentTo((ObjId[])[busy.ObjId, added.ObjId]));

        held.Dispose();
        ChangeElsewhere<Playlist>(playlist.ObjId, theirs => theirs.Queue.Add(first));
        Assert.That(Database.GetLocks(), Is.Empty);
    }

    [Test]
    public void OnlyWhatIsStoredCanBeLocked()
    {
        var deleted = Stored(new Account());
        Session.Delete(deleted);

        Assert.That(() => Session.Lock(deleted, Exclusive), Throws.TypeOf<ObjectDeletedException>());
        Assert.That(
            (Session.CanLock(deleted, ReadVsDelete), Session.IsPossible(deleted, Access.Read)), Is.EqualTo((false, false)));
        Assert.That(
            () => Session.Lock(new Account(), Exclusive), Throws.TypeOf<GloException>().With.Message.Contains("not stored"));
        Assert.That(() => Session.Lock(new OnDemandSet<Artist>(), Exclusive),
            Throws.TypeOf<GloException>().With.Message.Contains("not stored"));
    }

    [Test]
    public void WhatIsNeverDisposedEndsWithItsSession()
    {
        Session.StoreAll(Enumerable.Range(0, 100).Select(_ => new Account()));
        var careless = Database.OpenSession();
        Abandon(careless);
        CollectGarbage();
        Assert.That(Database.GetLocks(), Has.Count.EqualTo(2));
        var enumerator = careless.All<Account>().GetEnumerator();
        var snapshot = careless.BeginSnapshot();

        careless.Dispose();
        CollectGarbage();

        Assert.That(Database.GetLocks(), Is.Empty);
        Assert.That(Session.All<Account>().Count(), Is.EqualTo(100));
        Assert.That(() => enumerator.MoveNext(), Throws.TypeOf<GloException>().With.Message.Contains("closed"));
        Assert.That(() => snapshot.All<Account>().Count(), Throws.TypeOf<GloException>().With.Message.Contains("closed"));

        static void Abandon(GloSession session)
        {
            _ = session.BeginTransaction();
            _ = session.Lock(session.All<Account>().First(), Exclusive);
            _ = session.All<Account>().GetEnumerator().MoveNext() && session.Delete(session.All<Account>().Last());
            _ = session.All<Account>().Watch(_ => { });
        }
    }

    private static bool IsDenied(Action attempt)
    {
        try
        {
            attempt();
            return false;
        }
        catch (LockException)
        {
            return true;
        }
    }

    private IEnumerable<ObjId> HeldBy(GloSession session) =>
        Database.GetLocks().Where(held => held.Session == session.Name).Select(held => held.ObjId);
}
