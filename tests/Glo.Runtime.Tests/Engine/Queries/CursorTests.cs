namespace Glo.Tests.Queries;

internal sealed class CursorTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    private UniqueIndex<Artist, string> Names => Session.All<Artist>().ByName;

    [SetUp]
    public void StoreArtists() => Session.StoreAll("dbfh".Select(letter => new Artist { Name = $"{letter}", Fans = letter }));

    [Test]
    public void CursorsMoveBothWaysIndependently()
    {
        var (first, second) = (Names.OpenCursor(), Names.OpenCursor());

        Assert.That(
            Trace(first, first.MoveNext, first.MoveNext, first.MoveLast, first.MoveNext, first.MoveNext, first.MovePrevious),
            Is.EqualTo("b d h - - h"));
        Assert.That(
            Trace(second, second.MovePrevious, second.MoveFirst, second.MovePrevious, second.MovePrevious, second.MoveNext),
            Is.EqualTo("h b - - b"));
        Assert.That(first.Current!.Name, Is.EqualTo("h"));
    }

    [Test]
    public void ACursorGoesOnFromItsLastKeyThroughDeletesAndInserts()
    {
        var cursor = Names.OpenCursor();
        cursor.MoveTo(1);
        Session.Delete(cursor.Current!);
        Database.OpenSession().Store(new Artist { Name = "e" });
        Assert.That(Trace(cursor, cursor.MoveNext, cursor.MovePrevious, cursor.MoveLast, cursor.MoveNext), Is.EqualTo("e b h -"));

        Session.Store(new Artist { Name = "z" });
        Assert.That(Trace(cursor, cursor.MoveNext), Is.EqualTo("z"));
    }

    [Test]
    public void MoveNearestIsTrueOnAHitAndElseRestsOnTheNextKey()
    {
        var (up, down) = (Names.OpenCursor(), Names.Descending().OpenCursor());

        Assert.That(
            (up.MoveNearest("D"), up.Current!.Name, up.MoveNearest("da"), up.Current.Name), Is.EqualTo((true, "d", false, "f")));
        Assert.That((down.MoveNearest("d"), down.MoveNearest("e"), down.Current!.Name), Is.EqualTo((true, false, "d")));
        Assert.That((up.MoveNearest("x"), up.Current), Is.EqualTo((false, default(Artist))));
        Assert.That(Trace(up, up.MoveNext, up.MovePrevious), Is.EqualTo("- h"));
    }

    [Test]
    public void ACursorObeysItsFilterAndStaysWhereItIsIfAJumpFails()
    {
        var cursor = Names.Between("c", "z").Where(artist => artist.Fans != 'f').OpenCursor();

        Assert.That((cursor.MoveNearest("a"), cursor.Current!.Name, cursor.MoveNearest("f"), cursor.Current.Name),
            Is.EqualTo((false, "d", false, "h")));
        Assert.That(
            new[] { cursor.MoveTo(Names.Find("b")!), cursor.MoveTo(Names.Find("f")!), cursor.MoveTo(2), cursor.MoveTo(-1), cursor.MoveTo(new Artist { Name = "d" }) }, Is.All.False);
        Assert.That(cursor.Current.Name, Is.EqualTo("h"));
        Assert.That(Trace(cursor, () => cursor.MoveTo(Names.Find("d")!), cursor.MoveNext), Is.EqualTo("d h"));
    }

    [Test]
    public async Task ACursorOnASetCrossesItsSubclasses()
    {
        await Session.StoreAllAsync([new Puppy(), new Cat(), new Dog(), new Cat()]);
        var expected = await Session.All<Animal>().ToListAsync();
        var cursor = Session.All<Animal>().OpenCursor();
        List<Animal> visited = [];
        while (await cursor.MovePreviousAsync())
        {
            visited.Insert(0, cursor.Current!);
        }

        Assert.That(visited, Is.EqualTo(expected));
        Assert.That(expected.TrueForAll(animal => cursor.MoveTo(animal) && cursor.Current == animal));
    }

    private static string Trace(Cursor<Artist> cursor, params Func<bool>[] moves) =>
        string.Join(' ', moves.Select(move => move() ? cursor.Current!.Name : cursor.Current?.Name ?? "-"));
}
