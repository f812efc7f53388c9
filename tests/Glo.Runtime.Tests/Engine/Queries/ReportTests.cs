using System.Globalization;
using Glo.Linq;

namespace Glo.Tests.Queries;

internal sealed class ReportTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    private List<Album> _albums = [];

    private IQueryable<Album> Albums => Session.Query<Album>();

    [SetUp]
    public void StoreAlbums()
    {
        _albums = [Album.Of("Blue", "River", "Carey"), Album.Of("Hejira", "Coyote"), Album.Of("Demo")];
        (_albums[0].Year, _albums[1].Year, _albums[2].Year) = (1971, 1976, 1971);
        (_albums[1].Artist, _albums[0].Sequel) = (_albums[0].Artist, _albums[1]);
        Session.StoreAll(_albums);
    }

    [Test]
    public async Task AReportGroupsFiltersSortsAndPagesWithoutBuildingAnObject()
    {
        Session.StoreAll([new Exam { Grade = new Grade("unreadable") }, new Exam()]);
        var report = Albums.GroupBy(album => new { album.Artist.Name, Decade = album.Year / 10 * 10 })
            .Select(group => new { group.Key.Name, Tracks = group.Sum(album => album.Tracks.Count), Count = group.Count() })
            .Where(row => row.Count > 1).OrderByDescending(row => row.Tracks).Take(10);

        Assert.That(await report.ToListAsync(), Is.EqualTo(new[] { new { Name = "Artist of Blue", Tracks = 3, Count = 2 } }));
        Assert.That(Session.Query<Exam>().AsUntracked().ToList, Throws.TypeOf<GloException>());
        Assert.That(Session.Query<Exam>().Select(exam => exam.ObjId).ToList(), Has.Count.EqualTo(2));
    }

    [Test]
    public void QuerySyntaxWithLetAndJoinsRuns()
    {
        var rows =
            from artist in Session.Query<Artist>()
            join album in Albums.Where(album => album.Year > 1975) on artist equals album.Artist into late
            from album in late.DefaultIfEmpty()
            let title = album == null ? "none" : album.Title.ToUpperInvariant()
            orderby title descending
            select $"{artist.Name}: {title}";

        Assert.That(rows, Is.EqualTo((string[])["Artist of Demo: none", "Artist of Blue: HEJIRA"]));
    }

    [Test]
    public void ARefusalOfAConstructorOrAnEmbeddedValueGivesTheWayOut()
    {
        var portion = new Portion("", 1, 2);

        Assert.That(
            () => Albums.Select(album => new Version(album.Year, 0)).OrderBy(version => version.Major).ToList(),
            Throws.TypeOf<QueryException>().With.Message.Contains("object initializer"));
        Assert.That(
            () => Session.Query<PlainSale>().Count(sale => sale.Portions[0] == portion),
            Throws.TypeOf<QueryException>().With.Message.Contains("compare its members"));
    }

    [Test]
    public void OnlyTheLastSelectRunsTheProgramsCode()
    {
        CultureInfo.CurrentCulture = CultureInfo.GetCultureInfo("de-DE");
        var labels = Albums.Select(album => new { album.Year, Label = Shout(album.Title) + $"{album.Year / 2.0:F1}" });

        Assert.That(labels.Where(row => row.Year > 1975).Single().Label, Is.EqualTo("Hejira!988,0"));
        Assert.That(() => labels.Count(row => row.Label != ""), Throws.TypeOf<QueryException>().With.Message.Contains("Shout"));
        Assert.That(Albums.Select(album => album.Tracks.Count > 0 ? Shout(album.Tracks.First().Name) : "-"),
            Is.EqualTo((string[])["River!", "Coyote!", "-"]));
        Assert.That(() => Albums.Concat(Albums).ToList(), Throws.TypeOf<QueryException>().With.Message.Contains("Concat"));
    }

    [Test]
    public void ObjectsInAResultAreTheSessionsOwnUnlessUntracked()
    {
        var rows = Albums.Select(album => new { album, album.Artist, album.Tracks, album.Sequel, album.Sequel.ObjId }).ToList();

        Assert.That(rows[0].album, Is.SameAs(_albums[0]));
        Assert.That(rows[1].Artist, Is.SameAs(_albums[0].Artist));
        Assert.That(rows[0].Tracks, Is.EqualTo(_albums[0].Tracks).And.Not.SameAs(_albums[0].Tracks));
        Assert.That(
            (rows[0].Sequel.Value, rows[1].Sequel.HasValue, rows[1].ObjId), Is.EqualTo((_albums[1], false, default(ObjId))));
        Assert.That(Albums.AsUntracked().Select(album => album.Artist).First(),
            Is.Not.SameAs(_albums[0].Artist).And.Property("Name").EqualTo("Artist of Blue"));
    }

    [Test]
    public void ARowMayHoldListsAndGroups()
    {
        var artists = Session.Query<Artist>().Select(artist => new
        {
            Titles = Session.Query<Album>().Where(album => album.Artist == artist).OrderByDescending(album => album.Year)
                .Select(album => new { album.Title, Tracks = string.Join("+", album.Tracks.Select(track => track.Name)) })
                .ToList(),
        });
        var years = Albums.GroupBy(album => album.Year).ToList();

        Assert.That(artists.First().Titles.Select(each => $"{each.Title}={each.Tracks}"),
            Is.EqualTo((string[])["Hejira=Coyote", "Blue=River+Carey"]));
        Assert.That(years.Select(group => group.Key), Is.EqualTo((int[])[1971, 1976]));
        Assert.That(years[0], Is.EqualTo((Album[])[_albums[0], _albums[2]]));
        Assert.That(Albums.Select(album => album.Tracks.Select(track => new { track.Name }).FirstOrDefault()).Last(), Is.Null);
    }

    [Test]
    public void SubqueriesRunOnQueriesAndSelections()
    {
        var late = Albums.Where(album => album.Year > 1975).Select(album => album.Artist);
        var blue = Session.All<Album>().ByTitle.EqualTo("Blue");

        Assert.That(Session.Query<Artist>().Single(artist => late.Contains(artist)), Is.SameAs(_albums[0].Artist));
        Assert.That(
            Session.All<Artist>().Single(artist => !blue.Any(album => album.Artist == artist)), Is.SameAs(_albums[2].Artist));
        Assert.That(Albums.Count(album => album.Year < Session.Query<Album>().Average(other => other.Year)), Is.EqualTo(2));
        Assert.That(Session.All<Artist>()
            .Count(artist => Session.All<Album>().Count(album => album.Artist == artist) == 2), Is.EqualTo(1));
    }

    [Test]
    public void APathThroughNullIsNullAndSaysSoWhereTheTypeHasNone()
    {
        Assert.That(Albums.Select(album => (int?)album.Sequel.Value!.Year + 1), Is.EqualTo((int?[])[1977, null, null]));
        Assert.That(
            Albums.Select(album => album.Sequel.Value!.Title.ToLowerInvariant()), Is.EqualTo((string?[])["hejira", null, null]));
        Assert.That(Albums.Select(album => (int?)album.Sequel.Value!.Tracks.Max(track => track.Name.Length)), Is.EqualTo(
            (int?[])[6, null, null]));
        Assert.That(Albums.Select(album => album.Sequel.Value!.Year)
            .ToList, Throws.InvalidOperationException.With.Message.Contains("Int32?"));
        Assert.That(Albums.Select(album => new { album.Sequel.Value!.Year }).ToList, Throws.InvalidOperationException);
    }

    [Test]
    public void AValueFailsAsInCSharpAndOnlyWhereCSharpComes()
    {
        Assert.That(Albums.First(album => 10 / album.Tracks.Count > 0), Is.SameAs(_albums[0]));
        Assert.That(Albums.SelectMany(album => album.Tracks).First(track => track.Name[4] == 'r' || track.Name[9] == 'x')
            .Name, Is.EqualTo("River"));
        Assert.That(() => Albums.Count(album => 10 / album.Tracks.Count > 0), Throws.TypeOf<DivideByZeroException>());
        Assert.That(() => Albums.Count(album => checked(album.Year * int.MaxValue) > 0), Throws.TypeOf<OverflowException>());
        Assert.That(() => Albums.Count(album => album.Tracks[1].Name == ""), Throws.TypeOf<ArgumentOutOfRangeException>());
        Assert.That(() => Albums.Count(album => album.Tracks.Single().Name == ""), Throws.InvalidOperationException);
        Assert.That(() =>
            Albums.Count(album => album.Title.PadLeft(int.MaxValue) == ""), Throws.TypeOf<LimitExceededException>());
        Stored(new Festival());
        Assert.That(() =>
            Session.Query<Festival>().Count(festival => festival.Stages["main"].Fans > 0), Throws.TypeOf<KeyNotFoundException>());
    }

    [Test]
    public async Task EachEndingHasAnAsyncTwin()
    {
        var years = Albums.Select(album => album.Year);
        var none = years.Where(year => year < 0);

        Assert.That((await years.CountAsync(), await years.LongCountAsync(year => year > 1971), await none.AnyAsync()),
            Is.EqualTo((3, 1L, false)));
        Assert.That((await years.SumAsync(), await years.MinAsync(), await Albums.MaxAsync(album => album.Title)), Is.EqualTo(
            (5918, 1971, "Hejira")));
        Assert.That(
            (await years.AverageAsync(), await Albums.AverageAsync(album => album.Year)), Is.EqualTo((5918 / 3.0, 5918 / 3.0)));
        Assert.That((await years.LastAsync(), await years.ElementAtAsync(1), await none.FirstOrDefaultAsync()), Is.EqualTo(
            (1971, 1976, 0)));
        Assert.That((await years.ContainsAsync(1976), await years.AllAsync(year => year > 1971)), Is.EqualTo((true, false)));
        Assert.That(
            await Albums.MaxByAsync(album => album.Year), Is.SameAs(await Albums.SingleAsync(album => album.Year > 1971)));
        Assert.That(await years.AsAsyncEnumerable().ToListAsync(), Is.EqualTo(await years.ToArrayAsync()));
        Assert.That((await Albums.ToDictionaryAsync(album => album.Title))["Demo"], Is.SameAs(_albums[2]));
        Assert.That(() => none.MaxAsync(), Throws.InvalidOperationException);
        Assert.That(() => years.SingleAsync(), Throws.InvalidOperationException);
        Assert.That(() =>
            years.ToListAsync(new CancellationToken(canceled: true)), Throws.InstanceOf<OperationCanceledException>());
        Assert.That(() =>
            _albums.AsQueryable().ToListAsync(), Throws.InvalidOperationException.With.Message.Contains("Query<T>()"));
    }

    [Test]
    public void ALongReportKeepsItsStateWhileTheLoopWrites()
    {
        Session.StoreAll(Enumerable.Range(0, 600).Select(i => new Artist { Name = $"{i}", Fans = 1 }));
        int rows = 0;
        using var transaction = Session.BeginTransaction();
        foreach (var row in Session.Query<Artist>().Select(artist => new { artist, artist.Fans }).Where(row => row.Fans == 1))
        {
            rows += row.artist.Fans;
            if (rows % 100 == 1)
            {
                Session.Store(new Artist { Name = $"after {rows}", Fans = 1 });
            }
        }

        using var snapshot = Session.BeginSnapshot();
        Assert.That((rows, snapshot.Query<Artist>().Sum(artist => artist.Fans)), Is.EqualTo((600, 600)));
    }

    [Test]
    public void SubclassesConvertersAndLazyCollectionsWorkInReports()
    {
        var home = new Uri("https://example.org/");
        Session.StoreAll(
            [new Dog { Breed = "pug", Age = 2 }, new Cat(), new Puppy { Breed = "pug" }, new Page("p") { Home = home }]);
        Stored(new Playlist { Queue = { _albums[0].Tracks[1], _albums[1].Tracks[0] } });
        var playlists = Session.Query<Playlist>();

        Assert.That(Session.Query<Animal>().OfType<Dog>().GroupBy(dog => dog.Breed, (breed, dogs) => breed + dogs.Count())
            .Single(), Is.EqualTo("pug2"));
        Assert.That(Session.Query<Page>().Select(page => page.Home).Distinct().Single(), Is.EqualTo(home));
        Assert.That(Session.Query<Page>().Select(page => page.Home!.Host).Single(), Is.EqualTo("example.org"));
        Assert.That(
            playlists.SelectMany(list => list.Queue).Select(track => track.Name), Is.EqualTo((string[])["Carey", "Coyote"]));
        Assert.That(playlists.Select(list => list.Queue).Single(), Has.Count.EqualTo(2));
    }

    [Test]
    public void AWatchFollowsAComputedConditionAndASubquery()
    {
        using Inbox<ObjChange> even = new(), prolific = new();
        using var first = Session.All<Album>().Where(album => album.Year % 2 == 0).Watch(even.Add);
        using var second = Session.All<Artist>()
            .Where(artist => Session.Query<Album>().Count(album => album.Artist == artist) > 1).Watch(prolific.Add);

        var added = Stored(new Album { Title = "Next", Year = 1980, Artist = _albums[2].Artist });

        Assert.That(even.Take(), Is.EqualTo(new ObjChange(ChangeKind.Added, added.ObjId)));
        Assert.That(prolific.Take(), Is.EqualTo(new ObjChange(ChangeKind.Added, added.Artist.ObjId)));
    }

    private static string Shout(string text) => $"{text}!";
}
