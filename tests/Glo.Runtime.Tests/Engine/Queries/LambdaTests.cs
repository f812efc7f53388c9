namespace Glo.Tests.Queries;

internal sealed class LambdaTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public void WhatCannotBeTranslatedIsNamed()
    {
        var pages = Session.All<Page>();
        Func<Page, bool> custom = _ => true;

        AssertUntranslatable(() => pages.Where(page => page.Title.Normalize() == "a"), "cannot run Normalize");
        AssertUntranslatable(() => pages.Where(page => page.Visits > 0), "Page.Visits is computed or transient");
        AssertUntranslatable(() => pages.Where(page => page.Shouted == "A"), "Page.Shouted is computed");
        AssertUntranslatable(() => pages.Where(page => page.Home!.Host == "a"), "through a converter");
        AssertUntranslatable(() => pages.Where(page => "" + page.Weight == "1"), "cannot turn a Single into text");
        AssertUntranslatable(
            () => pages.Where(page => page.Title.StartsWith("a", StringComparison.CurrentCulture)), "only as Ordinal");
        AssertUntranslatable(() => pages.Where(page => custom(page)), "custom");
        AssertUntranslatable(() => pages.OrderBy(page => page.Words), "no order");
        AssertUntranslatable(() => pages.OrderBy(page => page.Title, StringComparer.InvariantCulture), "only as Ordinal");
        AssertUntranslatable(() => pages.Sum(page => page.Title), "cannot take the Sum");
    }

    [Test]
    public void AnotherIndexAndACastToAnInterfaceAreRefused()
    {
        var byArtist = Session.All<Album>().ByArtist;

        AssertUntranslatable(() => Session.All<Artist>().Where(artist => !byArtist.Contains(artist)), "another index");
        AssertUntranslatable(() => Session.All<Animal>().Where(animal => (animal.Friend as IDisposable) != null), "interface");
    }

    [Test]
    public void AGuardAfterAMemberTestProtectsWhatFollowsIt()
    {
        var artists = Session.All<Artist>();
        Stored(new Artist { Name = "a", Fans = 1 });
        string? name = null;

        Assert.That(artists.Count(artist => artist.Fans > 0 && name != null && artist.Name == name.Trim()), Is.Zero);
        Assert.That(artists.Count(artist => artist.Fans > 9 || name == null || artist.Name.Contains(name)), Is.EqualTo(1));
    }

    [Test]
    public void ACapturedCollectionKeepsItsComparer()
    {
        var artists = Session.All<Artist>();
        Stored(new Artist { Name = "root" });
        (string[] admins, string user) = (["Root"], "root");
        var ranks = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase) { ["Root"] = 1 };
        List<string> exact = ["Root", "ROOT"];

        Assert.That(artists.Any(artist => admins.Contains(user, StringComparer.OrdinalIgnoreCase) || artist.Fans > 0));
        Assert.That(artists.Any(artist => ranks.Keys.Contains(artist.Name)));
        Assert.That(artists.Any(artist => exact.Contains(artist.Name)), Is.False);
    }

    [Test]
    public void AListOfIdsFindsItsObjectsInEveryClassAndDirection()
    {
        Animal[] all = [new Cat(), new Dog(), new Puppy(), new Cat(), new Dog()];
        Session.StoreAll(all);
        ObjId[] ids = [all[4].ObjId, all[0].ObjId, all[2].ObjId, all[0].ObjId];
        var found = Session.All<Animal>().Where(animal => ids.Contains(animal.ObjId));

        Assert.That(found.Select(animal => animal.ObjId), Is.EqualTo(ids.Distinct().Order()));
        Assert.That(found.Descending().Select(animal => animal.ObjId), Is.EqualTo(ids.Distinct().OrderDescending()));
    }

    [Test]
    public void PropertiesThatGiveAFieldAsItIsAndConvertedValuesCanBeQueried()
    {
        var home = new Uri("https://example.org/b");
        var page = Stored(new Page("one") { Home = home, Weight = 0.1f }.With("x"));
        Session.StoreAll([new Page("two") { Home = new Uri("https://example.org/a") }, new Page("three")]);
        var pages = Session.All<Page>();

        Assert.That(
            pages.Single(found => found.Title == "one" && found.Words.Contains("x") && found.Weight == 0.1f), Is.SameAs(page));
#pragma warning disable GLO029 // These addresses are stored as they compare.
        Assert.That(pages.Where(found => found.Home == home).Explain(), Does.StartWith("Index Page.Home"));
        Assert.That((pages.Count(found => found.Home == null), pages.Max(found => found.Home)), Is.EqualTo((1, home)));
#pragma warning restore GLO029
        Assert.That(pages.ByHome.EqualTo(home).Single(), Is.SameAs(page));
    }

    [Test]
    public void CapturedVariablesAreReadEachTimeAndOnlyAsFarAsCSharpWould()
    {
        Session.StoreAll([new Artist { Name = "a", Fans = 1 }, new Artist { Name = "b", Fans = 5 }]);
        int least = 0;
        string? name = null;
        int[] allowed = [0, 3];
        var artists = Session.All<Artist>()
            .Where(artist => allowed.Contains(least) && artist.Fans > least && (name == null || artist.Name == name.Trim()));

        Assert.That(artists.Count(), Is.EqualTo(2));
        least = 3;
        Assert.That(artists.Single().Name, Is.EqualTo("b"));
        name = " a ";
        Assert.That(artists, Is.Empty);
    }

    [Test]
    public void PathsGoThroughLazyReferencesAndCollections()
    {
        Album first = Album.Of("First", "intro"), second = Album.Of("Second");
        first.Sequel = second;
        var playlist = Stored(new Playlist { Queue = { first.Tracks[0] } });
        Session.StoreAll([first, new Playlist()]);

        Assert.That(
            Session.All<Album>().Single(album => album.Sequel.Value!.Artist.Name == "Artist of Second"), Is.SameAs(first));
        Assert.That(Session.All<Album>().Single(album => album.Sequel == second && album.Sequel.HasValue), Is.SameAs(first));
        Assert.That(Session.All<Album>().OrderBy(album => album.Sequel.Value!.Title).First(), Is.SameAs(second));
        Assert.That(Session.All<Playlist>()
            .Single(found => found.Queue.Count == 1 && found.Queue.Any(track => track.Name == "intro")), Is.SameAs(playlist));
        Assert.That(Session.All<Playlist>().Where(found => found.Queue.Contains(first.Tracks[0])).Explain(),
            Does.StartWith("Index Playlist.Queue"));
        Assert.That(Session.All<Album>().Count(album => album.Artist == Album.Of("Unstored").Artist), Is.Zero);
    }

    [Test]
    public void AFilterBuildsOnlyTheObjectsThatMatch()
    {
        var unreadable = Stored(new Exam { Grade = new Grade("unreadable") });
        Session.StoreAll(Enumerable.Range(0, 10).Select(_ => new Exam()));
        var exams = Session.All<Exam>().AsUntracked();

        Assert.That(exams.ToList, Throws.TypeOf<GloException>());
        Assert.That(exams.Where(exam => exam != unreadable).ToList(), Has.Count.EqualTo(10));
    }

    [Test]
    public void ThePlanUsesIndexesForEqualityRangesPrefixesAndOrder()
    {
        Session.StoreAll(Enumerable.Range(0, 200)
            .Select(i => new Album { Title = $"T{i}", Year = 2000 + (i % 20), Artist = new Artist { Name = $"{i}" } }));
        var albums = Session.All<Album>();
        var id = albums.Skip(7).First().ObjId;

        Assert.That(albums.Where(album => album.Title == "T1").Explain(), Is.EqualTo("Index Album.Title for Title = 'T1'"));
        Assert.That(albums.Where(album => album.Title.StartsWith("T19")).Explain(),
            Is.EqualTo("Index Album.Title for Title like 'T19*'\nSort by ObjId"));
        Assert.That(albums.Where(album => album.Year == 2001).OrderByDescending(album => album.Title).Take(3).Explain(),
            Is.EqualTo("Index Album.YearTitle for Year = 2001 backwards\nTake 3"));
        Assert.That(
            albums.Where("Year > 2018 and Title > 'T'").Explain(), Does.StartWith("Index Album.YearTitle for Year > 2018"));
        Assert.That(albums.OrderBy(album => album.Artist.Fans).Explain(), Is.EqualTo("Scan Album\nSort by Artist.Fans"));
        Assert.That(albums.Where(album => album.ObjId == id).Explain(), Does.StartWith("Seek ids of Album"));
        Assert.That(albums.Where(album => album.ObjId > id).OrderByDescending(album => album.ObjId).Count(), Is.EqualTo(192));
    }

    [Test]
    public async Task ElementsAndAggregatesFailAsLinqDoes()
    {
        var artists = Session.All<Artist>();
        Assert.That((artists.FirstOrDefault(), artists.Sum(artist => artist.Fans), artists.Min(artist => (int?)artist.Fans)),
            Is.EqualTo((default(Artist), 0, default(int?))));
        Assert.That(() => artists.First(), Throws.InvalidOperationException);
        Assert.That(() => artists.Max(artist => artist.Fans), Throws.InvalidOperationException);

        await Session.StoreAllAsync([new Artist { Name = "a", Fans = int.MaxValue }, new Artist { Name = "b", Fans = 1 }]);
        Assert.That(() => artists.SingleOrDefault(), Throws.InvalidOperationException);
        Assert.That(() => artists.Sum(artist => artist.Fans), Throws.TypeOf<OverflowException>());
        Assert.That(await artists.SumAsync(artist => (long)artist.Fans), Is.EqualTo(1L << 31));
        Assert.That((await artists.AllAsync(artist => artist.Fans > 0), await artists.AllAsync(artist => artist.Fans > 1)),
            Is.EqualTo((true, false)));
    }

    [Test]
    public void TheLessCommonOperatorsRunInTheDatabaseToo()
    {
        Animal[] all = [new Cat { Age = 3 }, new Dog { Age = 1, Breed = "pug", Tag = "b" }, new Dog { Age = 3, Tag = "a" },
            new Puppy { Breed = "pug" }];
        Session.StoreAll(all);
        var animals = Session.All<Animal>();

        Assert.That(animals.ByAge.OfType<Dog>().Where(dog => dog.Breed == "pug"), Is.EqualTo((Animal[])[all[3], all[1]]));
        Assert.That(animals.Take(2).OfType<Dog>().Where("Breed = 'pug'"), Is.EqualTo((Animal[])[all[1]]));
        Assert.That((animals.MaxBy(animal => animal.Age), animals.MinBy(animal => animal.Tag), animals.Reverse().ElementAt(1)),
            Is.EqualTo((all[0], all[2], all[2])));
        Assert.That((animals.Contains(all[2]), animals.Take(2).Contains(all[2]), animals.Contains(new Cat())),
            Is.EqualTo((true, false, false)));
        Assert.That(() => animals.ElementAt(4), Throws.TypeOf<ArgumentOutOfRangeException>());
    }

    private static void AssertUntranslatable(Func<object?> query, string message) =>
        Assert.That(query, Throws.TypeOf<QueryException>().With.Message.Contains(message));
}
