using Glo.Linq;

namespace Glo.Tests.Queries;

internal sealed class BulkChangeTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public void AnUpdateKeepsVersionsIndexesInstancesAndWatchesRight()
    {
        Album old = Album.Of("Old"), edited = Album.Of("Edited"), other = Album.Of("Other");
        other.Year = 2000;
        Session.StoreAll([old, edited, other]);
        edited.Title = "Unsaved";
        using Inbox<ObjChange> changes = new();
        using var watch = Session.All<Album>().Watch(changes.Add);

        int count = Session.All<Album>().Where(album => album.Year == 0).ExecuteUpdate(set => set
            .SetProperty(album => album.Year, album => album.Title.Length)
            .SetProperty(album => album.Title, album => album.Title + album.Year)
            .SetProperty(album => album.Artist, other.Artist)
            .SetProperty(album => album.Sequel, other));

        Assert.That((count, old.Year, old.Title, old.Artist, old.Sequel.Value), Is.EqualTo((2, 3, "Old0", other.Artist, other)));
        Assert.That((Session.GetInfo(old).Version, Session.GetInfo(other).Version), Is.EqualTo((2, 1)));
        Assert.That(Session.All<Album>().ByYearTitle.EqualTo(3, "Old0").Single(), Is.SameAs(old));
        Assert.That(changes.Take(2).Select(change => change.ObjId), Is.EquivalentTo((ObjId[])[old.ObjId, edited.ObjId]));
        Assert.That(edited.Title, Is.EqualTo("Unsaved"));
        Assert.That(Session.SaveChanges, Throws.TypeOf<ConflictException>());
    }

    [Test]
    public void ARollbackRestoresInstancesLoadedBeforeAndAfter()
    {
        Artist early = Stored(new Artist { Name = "early" }), stored = new() { Name = "late" };
        Database.OpenSession().Store(stored);
        var transaction = Session.BeginTransaction();
        Session.Query<Artist>().ExecuteUpdate(set => set.SetProperty(artist => artist.Fans, 7));
        var late = Session.Get<Artist>(stored.ObjId)!;
        Assert.That((early.Fans, late.Fans), Is.EqualTo((7, 7)));

        transaction.Rollback();

        Assert.That((early.Fans, late.Fans, Session.HasChanges), Is.EqualTo((0, 0, false)));
    }

    [Test]
    public void EmbeddedValuesCollectionsNullsAndConvertedValuesCanBeSet()
    {
        var item = Stored(new IndexedItem { Address = new Address("Oslo", []), Name = "a", Maybe = 1 });
        var page = Stored(new Page("p"));
        var home = new Uri("https://example.org/");

        Session.All<IndexedItem>().ExecuteUpdate(set => set
            .SetProperty(x => x.Address!.City, x => x.Address!.City + x.Name).SetProperty(x => x.Name, null)
            .SetProperty(x => x.Maybe, x => x.Number + 5).SetProperty(x => x.Tags, ["t"])
            .SetProperty(x => x.Colour, Colour.Green));
        Session.All<Page>().ExecuteUpdate(set => set.SetProperty(x => x.Home, home));

        Assert.That((item.Address!.City, item.Name, item.Maybe, item.Tags[0], item.Colour), Is.EqualTo(
            ("Osloa", default(string), 5L, "t", Colour.Green)));
        Assert.That(page.Home, Is.EqualTo(home));
    }

    [Test]
    public void AnUpdateThatIsRefusedChangesNothing()
    {
        Session.StoreAll([Album.Of("a"), Album.Of("b"), new PlainItem()]);
        var (artists, albums) = (Session.All<Artist>(), Session.All<Album>());

        Refused<UniqueViolationException>(() => artists.ExecuteUpdate(set => set.SetProperty(x => x.Name, "same")), "same|Name");
        Refused<DivideByZeroException>(() =>
            artists.ExecuteUpdate(set => set.SetProperty(x => x.Fans, x => 1 / ('b' - x.Name[10]))), "Divide");
        Refused<GloException>(() =>
            albums.ExecuteUpdate(set => set.SetProperty(x => x.Year, x => x.Sequel.Value!.Year)), "is null");
        Refused<GloException>(() =>
            albums.ExecuteUpdate(set => set.SetProperty(x => x.Artist, new Artist { Name = "new" })), "not stored");
        Refused<GloException>(() =>
            Session.All<PlainItem>().ExecuteUpdate(set => set.SetProperty(x => x.Address!.City, "a")), "Address is null");
        Refused<QueryException>(() => albums.ExecuteUpdate(set => set.SetProperty(x => x.Artist.Fans, 1)), "Cannot set");
        Refused<QueryException>(() => albums.ExecuteUpdate(set => set.SetProperty(x => x.Mood, "")), "transient");
        Refused<QueryException>(() => albums.ExecuteUpdate(_ => { }), "nothing to set");
        Refused<QueryException>(() => Session.Query<Album>().Select(x => x.Artist).ExecuteDelete(), "own objects");
        using var snapshot = Session.BeginSnapshot();
        Refused<GloException>(() => snapshot.All<Album>().ExecuteDelete(), "read-only");

        Assert.That(artists.Select(artist => Session.GetInfo(artist).Version), Is.EqualTo((long[])[1, 1]));
    }

    [Test]
    public async Task ADeleteFollowsTheDeleteRules()
    {
        Album doomed = Album.Of("Doomed", "track"), kept = Album.Of("Kept");
        var (cascading, nulled) = (new Review { Album = doomed }, new Review { Album = kept, Author = doomed.Artist });
        Session.StoreAll([cascading, nulled]);

        Assert.That(() => Session.All<Artist>().ExecuteDelete(), Throws.TypeOf<ReferencedObjectException>());
        Assert.That(await Session.Query<Album>().Where(album => album.Tracks.Any()).ExecuteDeleteAsync(), Is.EqualTo(1));
        Assert.That(await Session.All<Artist>().Where(artist => artist.Name.EndsWith("med")).ExecuteDeleteAsync(), Is.EqualTo(1));

        doomed.Year = 1;
        Assert.That((Session.All<Track>().Count(), Session.All<Review>().Single(), nulled.Author), Is.EqualTo(
            (0, nulled, default(Artist))));
        Assert.That(Session.SaveChanges(), Is.Zero);
    }

    [Test]
    public void ReplacingADependentDeletesTheOrphan()
    {
        Stored(new Track { Name = "a", Lyrics = new Lyrics() });

        Session.All<Track>().ExecuteUpdate(set => set.SetProperty(track => track.Lyrics, null));

        Assert.That(Session.All<Lyrics>(), Is.Empty);
    }

    [Test]
    public async Task AnUpdateWaitsForAWriterAndSeesWhatThatWrote()
    {
        Artist stays = new() { Name = "stays", Fans = 1 }, leaves = new() { Name = "leaves", Fans = 1 };
        Session.StoreAll([stays, leaves]);
        using var transaction = Session.BeginTransaction();
        (stays.Fans, leaves.Fans) = (10, 0);
        Session.SaveChanges();

        var update = Database.Waiting(Database.OpenSession().Query<Artist>().Where(artist => artist.Fans > 0)
            .ExecuteUpdateAsync(set => set.SetProperty(artist => artist.Fans, artist => artist.Fans + 1)));
        transaction.Commit();

        Assert.That(await update, Is.EqualTo(1));
        Assert.That(Session.Query<Artist>().Select(artist => artist.Fans), Is.EqualTo((int[])[11, 0]));
    }

    [Test]
    public async Task RacingSessionsLoseNoIncrementAndTakeDifferentJobs()
    {
        const int Workers = 12;
        Reopen(new GloOptions { LockTimeout = TimeSpan.FromMinutes(1) });
        Session.StoreAll([new Artist { Name = "counter" }, .. Enumerable.Range(0, Workers).Select(_ => new Lyrics())]);

        int[] taken = await Task.WhenAll(Enumerable.Range(0, Workers).Select(worker => Task.Run(async () =>
        {
            await using var session = Database.OpenSession();
            await session.All<Artist>()
                .ExecuteUpdateAsync(set => set.SetProperty(artist => artist.Fans, artist => artist.Fans + 1));
            return await session.All<Lyrics>().Where(job => job.Text == "").Take(1)
                .ExecuteUpdateAsync(set => set.SetProperty(job => job.Text, $"{worker}"));
        })));

        Assert.That((taken.Sum(), Session.Query<Artist>().Sum(artist => artist.Fans)), Is.EqualTo((Workers, Workers)));
        Assert.That(Session.Query<Lyrics>().Select(job => job.Text).Distinct().Count(), Is.EqualTo(Workers));
    }

    private static void Refused<T>(Func<int> change, string message)
        where T : Exception => Assert.That(change, Throws.TypeOf<T>().With.Message.Matches(message));
}
