namespace Glo.Tests.Sessions;

internal sealed class IndexTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public void AUniqueKeyIsRefusedTwiceAndNothingChanges()
    {
        var first = Stored(new Artist { Name = "AC/DC" });
        var album = new Album { Title = "x", Artist = new Artist { Name = "ac/dc" } };

        var error = Assert.Throws<UniqueViolationException>(() => Session.Store(album))!;

        Assert.That(error.Message, Does.Contain($"Artist.Name already belongs to Artist {first.ObjId}"));
        Assert.That((album.ObjId.IsEmpty, album.Artist.ObjId.IsEmpty, Session.All<Album>().Count()), Is.EqualTo((true, true, 0)));
        Assert.That(() => Session.StoreAll([new Artist { Name = "b" }, new Artist { Name = "B" }]),
            Throws.TypeOf<UniqueViolationException>());
    }

    [Test]
    public void ObjectsThatAreStoredTogetherCanSwapKeys()
    {
        Artist a = Stored(new Artist { Name = "a" }), b = Stored(new Artist { Name = "b" });
        (a.Name, b.Name) = (b.Name, a.Name);

        Session.StoreAll([a, b]);

        Assert.That(Session.All<Artist>().ByName.Find("A"), Is.SameAs(b));
    }

    [Test]
    public void AUniqueIndexSpansSubclassesAndNullsDoNotCollide()
    {
        var dog = Stored(new Dog { Tag = "7" });
        Session.StoreAll([new Cat(), new Cat(), new Ticket(null, 1), new Ticket(null, 1)]);

        Assert.That(() => Session.Store(new Cat { Tag = "7" }), Throws.TypeOf<UniqueViolationException>());
        Assert.That(Session.All<Animal>().ByTag.Find("7"), Is.SameAs(dog));
        Assert.That(Session.All<Cat>().ByTag.Find("7"), Is.Null);
        Assert.That(Session.All<Animal>().ByTag.Find(null), Is.Null);
        Assert.That(Session.All<Animal>().ByTag.EqualTo(null).Count(), Is.EqualTo(2));
        Assert.That(Session.All<Dog>().ByAge.Count(), Is.EqualTo(1));
    }

    [Test]
    public void ACompositeIndexTakesAnyLeadingPartOfItsKey()
    {
        Session.StoreAll(from row in (string[])["B", "A", "AA"] from number in (int[])[2, -1, 10] select new Ticket(row, number));
        var seats = Session.All<Ticket>().BySeat;

        Assert.That(seats.Find("A", 10), Is.EqualTo(new Ticket("A", 10)));
        Assert.That(seats.EqualTo("A").Select(ticket => ticket.Number), Is.EqualTo((int[])[-1, 2, 10]));
        Assert.That(seats.Between(("A", 10), "AA").Count(), Is.EqualTo(4));
        Assert.That(seats.GreaterThan("A").First(), Is.EqualTo(new Ticket("AA", -1)));
        Assert.That(() => seats.Find("A"), Throws.TypeOf<GloException>().With.Message.Contains("all 2 parts"));
        Assert.That(() => Session.Store(new Ticket("B", 2)), Throws.TypeOf<UniqueViolationException>());
    }

    [Test]
    public void EveryReferenceIsAnIndex()
    {
        Album first = Album.Of("First", "track"), second = Album.Of("Second");
        first.Sequel = second;
        Session.Store(first);
        var albums = Session.All<Album>();

        Assert.That(albums.ByArtist.EqualTo(second.Artist).Single(), Is.SameAs(second));
        Assert.That(albums.ByTracks.EqualTo(first.Tracks[0]).Single(), Is.SameAs(first));
        Assert.That(albums.BySequel.EqualTo(second).Single(), Is.SameAs(first));
        Assert.That(albums.BySequel.EqualTo(null).Single(), Is.SameAs(second));
        Assert.That(albums.BySequel.EqualTo(Album.Of("Unstored")), Is.Empty);
    }

    [Test]
    public void KeysOfAnyLengthWork()
    {
        List<string> names =
            [.. Enumerable.Range(0, 60).Select(i => new string('x', i % 3 == 0 ? 100_000 : 5000) + (i * 37 % 60))];
        names.ForEach(name => Session.Store(new Artist { Name = name }));
        Reopen();

        Assert.That(Session.All<Artist>().ByName.Select(artist => artist.Name)
            .SequenceEqual(names.Order(StringComparer.OrdinalIgnoreCase)));
        Assert.That(names.All(name => Session.All<Artist>().ByName.Find(name.ToUpperInvariant())?.Name == name));
    }

    [Test]
    public void FiltersAgreeWithLinqWhileTransactionsComeAndGo([Range(1, 3)] int seed)
    {
        var random = new Random(seed);
        Dictionary<ObjId, (int Age, bool IsDog)> committed = [];
        for (int round = 0; round < Steps(25); round++)
        {
            using var session = Database.OpenSession();
            using var transaction = session.BeginTransaction();
            var model = new Dictionary<ObjId, (int Age, bool IsDog)>(committed);
            for (int step = random.Next(80); step > 0; step--)
            {
                var animal = model.Count > 0 && random.Next(2) == 0
                    ? session.Get<Animal>(random.Pick([.. model.Keys]))!
                    : random.Pick<Animal>([new Dog(), new Cat(), new Puppy()]);
                animal.Age = random.Next(-10, 10);
                session.Store(animal);
                model[animal.ObjId] = (animal.Age, animal is Dog);
                _ = random.Next(4) == 0 && session.Delete(animal) && model.Remove(animal.ObjId);
            }

            AssertFiltersAgree(session.All<Animal>().ByAge, model, random);
            AssertFiltersAgree(session.All<Dog>().ByAge, model.Where(animal => animal.Value.IsDog), random);
            AssertFiltersAgree(Session.All<Animal>().ByAge, committed, random);
            if (random.Next(3) > 0)
            {
                transaction.Commit();
                committed = model;
            }
        }
    }

    private static void AssertFiltersAgree<T>(
        ObjIndex<T, int> index, IEnumerable<KeyValuePair<ObjId, (int Age, bool IsDog)>> model, Random random)
        where T : Animal
    {
        int a = random.Next(-11, 11), b = random.Next(-11, 11), skip = random.Next(20), take = random.Next(40);
        (Selection<T> Selection, Func<int, bool> Holds)[] filters =
        [
            (index, _ => true), (index.EqualTo(a), age => age == a), (index.NotEqualTo(a), age => age != a),
            (index.LessThan(a), age => age < a),
            (index.AtMost(a), age => age <= a), (index.GreaterThan(a), age => age > a), (index.AtLeast(a), age => age >= a),
            (index.Between(a, b), age => age >= a && age <= b),
        ];
        foreach (var (selection, holds) in filters)
        {
            var expected = model.Where(animal => holds(animal.Value.Age)).OrderBy(animal => (animal.Value.Age, animal.Key))
                .Select(animal => animal.Key).ToList();
            Assert.That(selection.Select(animal => animal.ObjId), Is.EqualTo(expected));
            Assert.That(selection.Count(), Is.EqualTo(expected.Count));
            Assert.That(selection.Descending().Skip(skip).Take(take).Select(animal => animal.ObjId),
                Is.EqualTo(Enumerable.Reverse(expected).Skip(skip).Take(take)));
            Assert.That(selection.Take(take).Descending().Skip(skip).Select(animal => animal.ObjId),
                Is.EqualTo(expected.Take(take).Reverse().Skip(skip)));
        }

        Assert.That(index.Contains(a), Is.EqualTo(model.Any(animal => animal.Value.Age == a)));
    }
}
