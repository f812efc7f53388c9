using Glo.Model;
using static Glo.ChangeKind;

namespace Glo.Tests.Sessions;

internal sealed class WatchTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    private readonly Inbox<ObjChange> _changes = new();

    [Test]
    public void ASetReportsCommitsInOrderAlsoItsOwnAndNeverARollback()
    {
        Session.Store(new Dog());
        using var watch = Session.All<Dog>().Watch(_changes.Add);
        using (Session.BeginTransaction())
        {
            Session.Store(new Dog());
        }

        var puppy = Stored(new Puppy());
        Session.Store(new Cat());
        ChangeElsewhere<Dog>(puppy.ObjId, dog => dog.Age++);
        Session.Delete(puppy.ObjId);

        AssertNext((Added, puppy), (Changed, puppy), (Deleted, puppy));
    }

    [Test]
    public void AFilterReportsObjectsEnteringChangingAndLeaving([Values] bool byIndex)
    {
        using var watch = (byIndex ? Session.All<Animal>().ByAge.AtLeast(5)
            : Session.All<Animal>().Where(animal => animal.Age >= 5)).Watch(_changes.Add);
        var cat = new Cat();
        foreach (int age in (int[])[1, 2, 5, 6, 3, 4, 9])
        {
            cat.Age = age;
            Session.Store(cat);
        }

        Session.Delete(cat);

        AssertNext((Added, cat), (Changed, cat), (Removed, cat), (Added, cat), (Deleted, cat));
    }

    [Test]
    public void AQueryAlsoFollowsWhatItReadsThroughReferencesAndItsWindow()
    {
        Album first = Stored(Album.Of("b")), second = Stored(Album.Of("a"));
        using var watch =
            Session.All<Album>().Where(album => album.Artist.Fans > 0).OrderBy(album => album.Title).Take(1).Watch(_changes.Add);

        ChangeElsewhere<Artist>(first.Artist.ObjId, artist => artist.Fans = 1);
        ChangeElsewhere<Artist>(second.Artist.ObjId, artist => artist.Fans = 1);
        Session.Delete(second);

        AssertNext((Added, first), (Removed, first), (Added, second), (Added, first), (Deleted, second));
    }

    [Test]
    public void AnObjectIsWatchedToItsDepthAsItsGraphChanges()
    {
        var album = Stored(Album.Of("One", "old"));
        Track old = album.Tracks[0], added = new() { Name = "new" };
        using var watch = Session.Watch(album, _changes.Add);

        ChangeElsewhere<Artist>(album.Artist.ObjId, artist => artist.Fans++);
        album.Tracks[0] = added;
        Session.Store(album);
        ChangeElsewhere<Track>(added.ObjId, track => track.Name = "renamed");
        Session.Delete(album);

        AssertNext((Changed, album), (Deleted, old), (Added, added), (Changed, added), (Deleted, album), (Deleted, added));
    }

    [Test]
    public void AWatchOnALazyCollectionFollowsItsMembers()
    {
        Artist leaving = new() { Name = "leaving" }, coming = Stored(new Artist { Name = "coming" });
        var playlist = Stored(new Playlist { Favourites = { leaving } });
        using var watch = Session.Watch(playlist.Favourites, _changes.Add);

        playlist.Favourites.Remove(leaving);
        Session.Store(playlist);
        playlist.Favourites.Add(coming);
        Session.Store(playlist);
        leaving.Fans = coming.Fans = 1;
        Session.StoreAll([leaving, coming]);
        Session.Delete(playlist);

        AssertNext((Removed, leaving), (Added, coming), (Changed, coming), (Removed, coming));
    }

    [Test]
    public async Task ConcurrentCommitsArriveInTheirOrderAtAStream()
    {
        const int Writers = 4, Each = 50;
        var counter = Stored(new Account());
        var stream = Session.All<Link>().WatchAsync();
        await Task.WhenAll(Enumerable.Range(0, Writers).Select(_ => Task.Run(async () =>
        {
            await using var session = Database.OpenSession();
            var mine = (await session.GetAsync<Account>(counter.ObjId))!;
            for (int i = 0; i < Each; i++)
            {
                await using var held = await session.LockAsync(mine, LockMode.WriteVsWrite);
                await session.StoreAllAsync([mine, new Link { Number = (int)mine.Balance++ }]);
            }
        })));

        var ids = await stream.Take(Writers * Each).Select(change => change.ObjId).ToListAsync();
        Assert.That(ids.Select(id => Session.Get<Link>(id)!.Number), Is.EqualTo(Enumerable.Range(0, Writers * Each)));
    }

    [Test]
    public async Task AStreamEndsWithItsTokenOrItsSession()
    {
        using var cancellation = new CancellationTokenSource();
        var cancelled = Session.All<Link>().WatchAsync(cancellation.Token).CountAsync().AsTask();
        var closed = Session.WatchLocksAsync().CountAsync().AsTask();

        await cancellation.CancelAsync();
        await Session.DisposeAsync();

        Assert.That(() => cancelled, Throws.InstanceOf<OperationCanceledException>());
        Assert.That(await closed, Is.Zero);
    }

    [Test]
    public void ASlowOrThrowingWatcherHarmsNoOneAndOneThatFallsBehindIsToldToReload()
    {
        using var log = new RecordingLogger();
        Reopen(new GloOptions { WatchBacklog = 5, LoggerFactory = log });
        using var gate = new ManualResetEventSlim();
        using Inbox<ObjChange> slow = new(), healthy = new();
        using var stuck = Session.All<Account>().Watch(change =>
        {
            slow.Add(change);
            gate.Wait();
        });
        using var throwing = Session.All<Account>().Watch(_ => throw new InvalidOperationException("boom"));
        using var watch = Session.All<Account>().Watch(healthy.Add);

        for (int i = 0; i < 9; i++)
        {
            Assert.That(Stored(new Account()).ObjId, Is.EqualTo(healthy.Take().ObjId));
            Assert.That(log.Messages.Take(), Does.Contain("boom"));
            Assert.That(i > 0 || slow.Take().Kind == Added);
        }

        gate.Set();
        Assert.That(slow.Take(3).Select(change => change.Kind), Is.EqualTo((ChangeKind[])[Reload, Added, Added]));
    }

    [Test]
    public void ADisposedWatchReportsNoMore()
    {
        using Inbox<ObjChange> ended = new();
        Session.All<Account>().Watch(ended.Add).Dispose();
        using var watch = Session.All<Account>().Watch(_changes.Add);

        AssertNext((Added, Stored(new Account())));
        Assert.That(ended.IsEmpty);
    }

    [Test]
    public void LocksAndSessionsCanBeWatched()
    {
        using Inbox<LockChange> locks = new();
        using Inbox<SessionChange> sessions = new();
        var account = Stored(new Account());
        using GloWatch first = Session.WatchLocks(locks.Add), second = Session.WatchSessions(sessions.Add);

        using (var other = Database.OpenSession("visitor"))
        {
            _ = other.Lock(account, LockMode.Exclusive);
        }

        var held = new LockInfo(account.ObjId, LockMode.Exclusive, "visitor", isExplicit: true);
        Assert.That(locks.Take(2), Is.EqualTo((LockChange[])[new(Added, held), new(Removed, held)]));
        Assert.That(sessions.Take(2), Is.EqualTo((SessionChange[])[new(Added, "visitor"), new(Removed, "visitor")]));
    }

    private void AssertNext(params (ChangeKind Kind, object Obj)[] expected) => Assert.That(
        _changes.Take(expected.Length),
        Is.EqualTo(expected.Select(change => new ObjChange(change.Kind, ((Infrastructure.IPersistent)change.Obj).State.Id))));
}
