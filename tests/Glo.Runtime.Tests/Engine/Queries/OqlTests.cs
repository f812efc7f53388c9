namespace Glo.Tests.Queries;

internal sealed class OqlTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [TestCase("", "a b's c*")]
    [TestCase("ORDER BY order DESC", "c* b's a")]
    [TestCase("Order >= 2 order by Title desc limit 1", "c*")]
    [TestCase("where Order between 1 and 2 and not (Title = 'a')", "b's")]
    [TestCase("Title = 'b''s' || Title == \"a\"", "a b's")]
    [TestCase("Title like '?\\*'", "c*")]
    [TestCase("Title not ilike 'B*'", "a c*")]
    [TestCase("Order not in (1, 2.0, 7)", "c*")]
    [TestCase("Order in ()", "")]
    [TestCase("Order < 1.5 or Order > 2e0", "a c*")]
    [TestCase("Weight = 0.1", "a")]
    [TestCase("'x' in Words and this.@Words.Count = 1", "b's")]
    [TestCase("limit 1 offset 1", "b's")]
    [TestCase("Order > -99999999999999999999999999999999999 and true", "a b's c*")]
    public void TextSelects(string oql, string titles)
    {
        Session.StoreAll(
            [new Page("a") { Order = 1, Weight = 0.1f }, new Page("b's") { Order = 2 }.With("x"), new Page("c*") { Order = 3 }]);
        Assert.That(string.Join(' ', Session.All<Page>().Where(oql).Select(page => page.Title)), Is.EqualTo(titles));
    }

    [TestCase("Titel = 'a'", 1, "Album has no member 'Titel'. Did you mean 'Title'?")]
    [TestCase("Artist.Nmae = 'a'", 8, "Did you mean 'Name'?")]
    [TestCase("Year >", 7, "expected a member's name or a value, but found the end")]
    [TestCase("Year 2000", 6, "expected a comparison such as '='")]
    [TestCase("(Year = 1", 10, "expected ')'")]
    [TestCase("Year = 1 Title", 10, "expected 'and', 'or', 'order by', 'limit' or the end, but found 'Title'")]
    [TestCase("Title = 'open", 9, "expected a closing '")]
    [TestCase("Year = 'x'", 8, "Year is a int32, and 'x' is no value of that type")]
    [TestCase("Title = 5", 9, "Put text in quotes")]
    [TestCase("Year like 'a'", 1, "only text can match")]
    [TestCase("Year = $1", 8, "there is no argument for '$1'")]
    [TestCase("Year = 1; drop", 9, "found ';'")]
    [TestCase("Year = 1.2.3", 8, "expected a number")]
    [TestCase("order by Tracks", 10, "has no order")]
    [TestCase("limit -1", 7, "not negative")]
    [TestCase("Artist is Artst", 11, "Did you mean 'Artist'?")]
    public void AnErrorGivesItsPositionAndWhatWasExpected(string oql, int position, string message)
    {
        var error = Assert.Throws<QueryException>(() => Session.All<Album>().Where(oql))!;
        Assert.That((error.Position, error.Message),
            Is.EqualTo((position, error.Message.Contains(message, StringComparison.Ordinal) ? error.Message : message)));
    }

    [Test]
    public void AnArgumentIsAValueAndNeverOql()
    {
        const string Hostile = "x' or Name like '*";
        Session.StoreAll([new Artist { Name = "a" }, new Artist { Name = Hostile }]);
        var artists = Session.All<Artist>();
        string[] names = ["a", "b"];

        Assert.That(artists.Where("Name = $1", Hostile).Single().Name, Is.EqualTo(Hostile));
        Assert.That(artists.Where("Name in $1", names).Count(), Is.EqualTo(1));
        Assert.That(artists.Where("Name != $1", null).Count(), Is.EqualTo(2));
        Assert.That(artists.Where($"ObjId = {artists.First().ObjId}").Single().Name, Is.EqualTo("a"));
        Assert.That(() => artists.Where("Name = 'a'", 1),
            Throws.TypeOf<QueryException>().With.Message.Contains("argument 1 is not used"));
    }

    [Test]
    public void LengthAndNestingHaveLimits()
    {
        var links = Session.All<Link>();
        Assert.That(links.Where(string.Join(" or ", Enumerable.Repeat("Number = 1", 4000))).Count(), Is.Zero);
        Assert.That(() => links.Where(new string(' ', 65_537)), Throws.TypeOf<LimitExceededException>());
        Assert.That(() => links.Where(new string('(', 60_000)), Throws.TypeOf<LimitExceededException>());
        Assert.That(
            () => links.Where(string.Concat(Enumerable.Repeat("Next.", 10_000))), Throws.TypeOf<LimitExceededException>());
    }

    [Test]
    public void MangledTextGivesAnAnswerOrAQueryError()
    {
        const string Valid =
            "not (Title like 'a*' or Year between $1 and 2.5e3) and Artist.Name in ('x', null) and Tracks contains 3.1 order by "
            + "Year desc, Title limit 5";
        Session.Store(Album.Of("a", "b"));
        var random = new Random(1);
        int answered = 0;
        for (int i = 0; i < 3000; i++)
        {
            int at = random.Next(Valid.Length - 4);
            try
            {
                _ = Session.All<Album>().Where(Valid[..at] + random.Pick(["", " ", "'", "(", ".", "$", "\\", "\0", "-", "@", "9"])
                    + Valid[(at + random.Next(4))..], 1).ToList();
                answered++;
            }
            catch (QueryException)
            {
            }
        }

        Assert.That(answered, Is.InRange(100, 2900));
    }
}
