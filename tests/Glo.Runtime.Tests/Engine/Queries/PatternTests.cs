using System.Text.RegularExpressions;

namespace Glo.Tests.Queries;

internal sealed class PatternTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public void MatchingAgreesWithARegularExpression()
    {
        var random = new Random(1);
        string[] letters = ["a", "A", "b", "*", "?", "\\", "😀", "ä"];
        List<string?> texts =
            [null, .. Enumerable.Range(0, 300).Select(_ => string.Concat(random.GetItems(letters, random.Next(5))))];
        Session.StoreAll(texts.Select((text, i) => new IndexedItem { Serial = i, Name = text, Code = text }));
        (string Pattern, string Regex)[] symbols =
            [("a", "a"), ("B", "B"), ("Ä", "Ä"), ("😀", "😀"), ("*", ".*"), ("*", ".*"), ("?", @"(?:\P{Cs}|\uD83D\uDE00)"),
                (@"\*", @"\*"), (@"\?", @"\?"), (@"\\", @"\\")];
        for (int i = 0; i < 300; i++)
        {
            var chosen = random.GetItems(symbols, random.Next(5));
            string pattern = string.Concat(chosen.Select(symbol => symbol.Pattern)),
            regex = $"^{string.Concat(chosen.Select(symbol => symbol.Regex))}$";
            var items = Session.All<IndexedItem>();

            Assert.That(items.ByName.Matching(pattern).Select(item => item.Name),
                Is.EqualTo(Expected(regex, RegexOptions.None).Order(StringComparer.Ordinal)), pattern);
            Assert.That(items.ByCode.Matching(pattern).Count(),
                Is.EqualTo(Expected(regex, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant).Count()), pattern);
        }

        IEnumerable<string?> Expected(string regex, RegexOptions options) =>
            texts.Where(text => text is not null && Regex.IsMatch(text, regex, options));
    }

    [Test]
    public void ALoneBackslashIsRefused() =>
        Assert.That(() => Session.All<Artist>().ByName.Matching("a\\"),
            Throws.TypeOf<QueryException>().With.Message.Contains("backslash"));

    [Test]
    public void ACollectionIsIndexedByEachElementAndAPathReachesIntoEmbeddedValues()
    {
        var both = Stored(
            new IndexedItem
            {
                Serial = 1,
                Tags = ["jazz", "jam", "jazz"],
                Address = new Address("Bern", [new(1, 0), new(2, 0)]),
            });
        var none = Stored(new IndexedItem { Serial = 2 });
        var items = Session.All<IndexedItem>();

        Assert.That(items.ByTags.Matching("ja*"), Is.EqualTo((IndexedItem[])[both]));
        Assert.That(
            (items.ByTags.Count(), items.ByColourTags.EqualTo(Colour.Red, "jam").Count(), items.ByCornerX.AtLeast(1).Count()),
            Is.EqualTo((1, 1, 1)));
        Assert.That(items.ByCity, Is.EqualTo((IndexedItem[])[none, both]));

        both.Tags.Remove("jam");
        Session.Store(both);
        Assert.That((items.ByTags.Contains("jam"), items.ByTags.Contains("jazz")), Is.EqualTo((false, true)));
    }

    [Test]
    public void DescendingReversesAnIndexWithSeveralKeysForAnObject()
    {
        var wide = Stored(new IndexedItem { Serial = 1, Tags = ["a", "z"] });
        var middle = Stored(new IndexedItem { Serial = 2, Tags = ["m"] });
        var byTags = Session.All<IndexedItem>().ByTags;

        Assert.That(byTags.Descending(), Is.EqualTo((IndexedItem[])[middle, wide]));
        Assert.That((byTags.First(), byTags.Last()), Is.EqualTo((wide, middle)));
    }
}
