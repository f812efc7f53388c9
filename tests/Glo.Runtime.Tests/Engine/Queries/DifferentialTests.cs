using System.Globalization;

namespace Glo.Tests.Queries;

/// <summary>
/// Each run stores the same items and asks the same queries of one class. Both classes must agree with LINQ to Objects.
/// </summary>
internal sealed class DifferentialTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [TestCase(1, "tr-TR")]
    [TestCase(2, "de-DE")]
    public void QueriesWithIndexesWithoutThemAndInMemoryAgree(int seed, string culture)
    {
        CultureInfo.CurrentCulture = CultureInfo.GetCultureInfo(culture);
        var cast = Cast.StoreIn(Session);

        var indexed = new QueryComparison<IndexedItem>(Session, cast, seed).Run(rounds: 8, Steps(60));
        var plain = new QueryComparison<PlainItem>(Session, cast, seed).Run(rounds: 8, Steps(60));

        Assert.That(indexed.Answers, Is.Not.Empty.And.EqualTo(plain.Answers));
        string[] expected = IsRemote
            ? ["Number", "Name", "Labels"]
            : ["Number", "Maybe", "Ratio", "Price", "When", "Name", "Code", "Tags", "NumberName", "City", "CornerX", "Pet",
                "Labels"];
        Assert.That(indexed.UsedIndexes, Is.SupersetOf(expected));
        Assert.That(plain.UsedIndexes, Is.SubsetOf((string[])["Pet", "Ride", "Spare", "Convoy"]));
    }

    [TestCase(1, 64 << 20)]
    [TestCase(2, 2048)]
    public void WholeQueriesAgreeWithLinqToObjectsInMemoryAndWhenTheySpill(int seed, int queryMemory)
    {
        Reopen(new GloOptions { QueryMemory = queryMemory });
        var sellers = ReportComparison<PlainSale>.StoreSellers(Session);
        int sales = IsRemote ? 30 : 110;

        var indexed = new ReportComparison<IndexedSale>(Session, sellers, seed).Run(rounds: 3, sales, Steps(100));
        var plain = new ReportComparison<PlainSale>(Session, sellers, seed).Run(rounds: 3, sales, Steps(100));

        Assert.That(indexed.Rows, Is.GreaterThan(2000).And.EqualTo(plain.Rows));
        Assert.That(plain.Faults, Is.Positive);
    }
}
