using Glo.Analyzers.Tests.Support;
using Microsoft.CodeAnalysis;

namespace Glo.Analyzers.Tests.Usage;

internal sealed class OqlTests() : SnippetFixture([.. Invalid, .. Unknown, .. Valid])
{
    private static readonly string[] Invalid =
    [
        """albums.Where("Year > [|and|] IsLive");""",
        """albums.Where("Year >[||]");""",
        """albums.Where("(Year > 1 [|order|] by Title");""",
        """albums.Where("Title = [|'open|]");""",
        """albums.Where("Title [|'it''s'|]");""",
        """albums.Where("Title like [|3|]");""",
        """albums.Where("Year = [|12x|]");""",
        """albums.Where("IsLive limit [|-1|]");""",
        """albums.Where("Year = $1 or Year = [|$2|]", 1);""",
        """albums.Where("Year = $1", 1, [|text|]);""",
        """albums.Where("Title = \"\u00e4\x41\U0001F600\"\t[|#|]");""",
        """albums.Where(@"Title = ""a"" [|#|]");""",
        """"albums.Where("""Title = "a" [|#|] 1""");"""",
        "albums.Where(\"\"\"\n    Year > 1\n\n      and [|#|]\n    \"\"\");",
        "albums.Where(\"\"\"\r\n    Year > 1\r\n      and [|#|]\r\n    \"\"\");",
        """albums.Where("Year > 1" + " and [|#|]" + " or IsLive");""",
        """const string Query = "Year >"; albums.Where([|Query|]);""",
        """albums.Where("[|select|] Title, count() group by Title");""",
        """albums.Where("[|sum|](Year) > 1");""",
        """albums.Where("Year + [|*|] 2 > 1");""",
        """albums.Where("Year + 1 [|or|] IsLive");""",
        """albums.Where("case when Year [|then|] 1 end = 1");""",
        """albums.Where("case when IsLive then 1 else 2 > 1[||]");""",
    ];

    private static readonly string[] Unknown =
    [
        """albums.Where("[|Yaer|] > 1");""",
        """albums.Where("[|Age|] > 1");""",
        """albums.Where("[|IsSelected|]");""",
        """albums.Where("[|Copies|] > 1");""",
        """albums.Where("Artist.Home.[|@Town|] = 'x'");""",
        """albums.Where("Sequel.[|Titel|] = 'x'");""",
        """albums.Where("Tracks.[|Seconds|] > 1");""",
        """albums.Where("Released.[|Yaer|] > 1");""",
        """albums.Where("Released.TimeOfDay.[|Year|] > 1");""",
        """albums.Where("[|lowr|](Title) = 'a'");""",
        """albums.Where("round([|Prise|] * 2) between 1 and 2");""",
        """albums.Where("Artist is [|Bnad|]");""",
        """albums.ByTitle.Where("order by Year desc, [|Titel|]");""",
    ];

    private static readonly string[] Valid =
    [
        """albums.Where("");""",
        """albums.Where("where year >= $1 and TITLE not like 'Live*' order by Title desc, Year limit 10 offset $1", 3);""",
        """albums.Where("Order between 1 and Year && !IsGood || 'a' in Tags or Tags contains 'b' or Sold in (1, -2.5e+3)");""",
        """albums.Where("Artist is not Band and Artist.Size > 1 and this.Artist.ObjId.Home.City.Length > 1");""",
        """albums.Where("Charts.Count > 1 and Tracks.Count > 1 and Sequel.Sequel is null and this = $1 and $2", album, yes);""",
        """albums.Where("Year in $1", new[] { 1, 2 }); albums.Where("Title in $1", new[] { "a", "b" });""",
        """albums.Where("Rank = $1", null); albums.Where("Rank = $1 or Rank = $2", new object[] { 1, 2 });""",
        """albums.Where("Released.Date.year -1 > -Order % 2 and Released.TimeOfDay.TotalMinutes < (Rank ?? $1) * 2", 1);""",
        """albums.Where("LOWER(Title + 'x') in Tags or startsWith(Title, 'a') order by round(Price * 1.2, 2), min(Year, 1)");""",
        """albums.Where("case when IsLive then Artist else null end.Name = 'a' and (Released - Released).Days = 0");""",
        """void Filter<T>(Selection<T> all) where T : Artist => all.Where("Size > 1"); Filter(session.All<Band>());""",
    ];

    [TestCaseSource(nameof(Invalid))]
    public void SyntaxErrorIsReportedAtItsToken(string code)
    {
        Snippets.AssertReports("GLO022", code);
        Assert.That(Snippets.Run(code), Is.TypeOf<QueryException>());
    }

    [TestCaseSource(nameof(Unknown))]
    public void UnknownNameIsReportedWhereItStands(string code)
    {
        Snippets.AssertReports("GLO023", code);
        Assert.That(Snippets.Run(code), Is.TypeOf<QueryException>());
    }

    [TestCaseSource(nameof(Valid))]
    public void TextThatRunsIsNotReported(string code)
    {
        Assert.That(Snippets.Run(code), Is.Null);
        Assert.That(Snippets.DiagnosticsOf(code), Is.Empty);
    }

    [Test]
    public void MessageGivesTheNearestName() => Assert.That(
        Snippets.MessageOf(Unknown[0]),
        Is.EqualTo("'Album' has no stored member 'Yaer'. Correct the name: the nearest is 'Year'."));

    [Test]
    public void NamesOfACompiledModelAreKnown()
    {
        var model = MetadataReference.CreateFromImage(new TestProject([Sources.Model], "Model").Emit());
        var code = Sources.Method("""albums.Where("Sold > 1 and Artist.Size > 1 and Artist.Nmae = ''");""");
        var found = new TestProject([code], "Test", model).DiagnosticsIn(0);

        Assert.That(found.Single().ToString(), Does.EndWith("nearest is 'Name'."));
    }
}
