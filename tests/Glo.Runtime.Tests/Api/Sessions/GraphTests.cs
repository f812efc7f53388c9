namespace Glo.Tests.Sessions;

internal sealed class GraphTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public void CyclesComeBackAndHashedCollectionsAreFilledLast()
    {
        Town bern = new() { Name = "Bern" }, chur = new() { Name = "Chur" };
        bern.Neighbours.UnionWith([bern, chur]);
        chur.Neighbours.Add(bern);
        chur.Distances[bern] = 160;
        Session.Store(bern);

        foreach (var towns in (Selection<Town>[])[Database.OpenSession().All<Town>(), Session.All<Town>().AsUntracked()])
        {
            var loaded = towns.First();
            var neighbour = loaded.Neighbours.Single(town => town.Name == "Chur");
            Assert.That(neighbour.Neighbours.Single(), Is.SameAs(loaded));
            Assert.That(neighbour.Distances[loaded], Is.EqualTo(160));
            Assert.That((loaded.NeighboursWhenLoaded, neighbour.NeighboursWhenLoaded), Is.EqualTo((2, 1)));
        }
    }

    [Test]
    public void AFailedLoadLeavesNoHalfFilledInstance()
    {
        var exam = Stored(new Exam { Resit = new Exam { Grade = new Grade("unreadable") } });

        using var session = Database.OpenSession();
        Assert.That(() => session.Get<Exam>(exam.ObjId), Throws.TypeOf<GloException>().With.Message.Contains("No such grade"));
        exam.Resit!.Grade = Grade.Good;
        Session.Store(exam.Resit);
        Assert.That(session.Get<Exam>(exam.ObjId)!.Resit!.Grade, Is.SameAs(Grade.Good));
    }

    [TestCase(DeepMode.Flat, "album")]
    [TestCase(DeepMode.Shallow, "album track lyrics")]
    [TestCase(DeepMode.NoOnDemand, "album track lyrics artist")]
    [TestCase(DeepMode.Deep, "album track lyrics artist sequel")]
    public void StoreWritesTheEditsWithinItsDepth(DeepMode depth, string expected)
    {
        var album = StoredGraph();
        Edit(album);
        Session.Store(album, depth);

        Assert.That(EditedIn(Committed<Album>(album.ObjId)!), Is.EqualTo(expected));
    }

    [TestCase(DeepMode.Flat, "track lyrics artist sequel")]
    [TestCase(DeepMode.Shallow, "artist sequel")]
    [TestCase(DeepMode.NoOnDemand, "sequel")]
    [TestCase(DeepMode.Deep, "")]
    public void RefreshOverwritesTheEditsWithinItsDepth(DeepMode depth, string left)
    {
        var album = StoredGraph();
        Edit(album);
        album.Mood = "wild";
        Session.Refresh(album, depth);

        Assert.That(EditedIn(album), Is.EqualTo(left));
        Assert.That(album.Mood, Is.EqualTo("wild"));
    }

    [Test]
    public void AFlatStoreInsertsEveryNewObjectThatItReaches()
    {
        var album = Stored(Album.Of("First"));
        album.Sequel = Album.Of("Second", "track");
        Session.Store(album, DeepMode.Flat);

        Assert.That(Committed<Album>(album.ObjId)!.Sequel.Value!.Tracks.Single().Name, Is.EqualTo("track"));
    }

    [Test]
    public void ADeepStoreFindsEditsBehindReferencesThatWereNeverLoaded()
    {
        var albums = Enumerable.Range(0, 5).Select(i => Album.Of($"Part {i}")).ToList();
        albums.Zip(albums.Skip(1)).ToList().ForEach(pair => pair.First.Sequel = pair.Second);
        var unrelatedId = Stored(Album.Of("Unrelated")).ObjId;
        Session.Store(albums[0]);
        Reopen();

        var (first, last, unrelated) =
            (Session.Get<Album>(albums[0].ObjId)!, Session.Get<Album>(albums[4].ObjId)!, Session.Get<Album>(unrelatedId)!);
        last.Year = unrelated.Year = 2000;
        Session.Store(first, DeepMode.Deep);

        Assert.That(first.Sequel.IsLoaded, Is.False);
        Assert.That((Committed<Album>(last.ObjId)!.Year, Committed<Album>(unrelatedId)!.Year), Is.EqualTo((2000, 0)));
    }

    [Test]
    public void ALazyReferenceLoadsOnceAndKeepsItsTarget()
    {
        var id = StoredGraph().ObjId;
        Reopen();
        var album = Session.Get<Album>(id)!;
        Assert.That((album.Sequel.HasValue, album.Sequel.IsLoaded), Is.EqualTo((true, false)));

        album.Sequel.Value!.Year = 5;
        CollectGarbage();

        Assert.That(album.Sequel.Value.Year, Is.EqualTo(5));
        Assert.That(Session.Get<Album>(album.Sequel.ObjId), Is.SameAs(album.Sequel.Value));
        Assert.That(album.Sequel.Value.Sequel.Value, Is.Null);
    }

    [Test]
    public void ReferencesAndSetsArePolymorphic()
    {
        var cat = Stored(new Cat { Friend = new Puppy { Friend = new Dog() } });
        Reopen();

        Assert.That(Session.Get<Animal>(cat.ObjId)!.Friend, Is.TypeOf<Puppy>());
        Assert.That(Session.All<Animal>().Select(animal => animal.ObjId), Is.Ordered.And.Exactly(3).Items);
        Assert.That(Session.All<Dog>().Select(dog => dog.GetType()), Is.EquivalentTo((Type[])[typeof(Dog), typeof(Puppy)]));
    }

    private static void Edit(Album album) =>
        album.Title = album.Tracks[0].Name = album.Tracks[0].Lyrics!.Text = album.Artist.Name = album.Sequel.Value!.Title =
            "edited";

    private static string EditedIn(Album album) => string.Join(' ', new[]
    {
        ("album", album.Title), ("track", album.Tracks[0].Name), ("lyrics", album.Tracks[0].Lyrics!.Text),
        ("artist", album.Artist.Name),
        ("sequel", album.Sequel.Value!.Title),
    }.Where(part => part.Item2 == "edited").Select(part => part.Item1));

    private Album StoredGraph()
    {
        var album = Album.Of("First", "one");
        album.Tracks[0].Lyrics = new Lyrics();
        album.Sequel = Album.Of("Second");
        return Stored(album);
    }
}
