using System.Globalization;
using System.Text.Json;
using Glo.Api;
using Glo.Cli;
using Glo.Common;
using Glo.Hosting;
using Glo.Model;

namespace Glo.Tests.Cli;

internal sealed class ReportTests : ToolFixture
{
    private static readonly (string Oql, Func<List<Product>, IEnumerable<object?[]>> Rows)[] Reports =
    [
        ("select Name, UnitPrice * Stock, Maker.Name, Size where Stock > 2 order by Name desc limit 5 offset 2",
            all => all.Where(x => x.Stock > 2).OrderByDescending(x => x.Name, StringComparer.Ordinal).Skip(2).Take(5)
                .Select(x => Row(x.Name, x.UnitPrice * x.Stock, x.Maker?.Name, x.Size))),
        ("select count ( ) , count ( Note ) , sum ( Stock ) , min ( Name ) , max ( UnitPrice ) , avg ( Stock )",
            all => [Row(all.Count, all.Count(x => x.Note is not null), all.Sum(x => x.Stock), "P0000", all.Max(x => x.UnitPrice),
                all.Average(x => x.Stock))]),
        ("select count(*), sum(Stock), min(Name), avg(Stock) where Stock < 0", _ => [Row(0, 0, null, null)]),
        ("select Released . Year as Y , sum ( UnitPrice ) as Total group by y having Total > 0 and count ( ) > 1 order by Y desc",
            all => all.GroupBy(x => x.Released?.Year).OrderByDescending(g => g.Key)
                .Select(g => Row(g.Key, g.Sum(x => x.UnitPrice)))),
        ("select Maker . Name , size , sum ( Stock ) * 2 / count ( ) group by Maker , Size order by max ( Name ) , 1",
            all => all.GroupBy(x => (x.Maker, x.Size)).OrderBy(g => g.Max(x => x.Name), StringComparer.Ordinal)
                .Select(g => Row(g.Key.Maker?.Name, g.Key.Size, g.Sum(x => x.Stock) * 2 / g.Count()))),
        ("select distinct Stock % 3 , upper ( Note ?? 'none' ) as Note order by Note , Stock % 3 desc",
            all => all.Select(x => (Left: x.Stock % 3, Note: (x.Note ?? "none").ToUpperInvariant())).Distinct()
                .OrderBy(x => x.Note, StringComparer.Ordinal).ThenByDescending(x => x.Left).Select(x => Row(x.Left, x.Note))),
        ("select Size , sum ( Stock ) as Stock group by Size having Stock > 0 and max ( Stock ) = 9 order by Stock",
            all => all.GroupBy(x => x.Size).OrderBy(g => g.Sum(x => x.Stock)).Select(g => Row(g.Key, g.Sum(x => x.Stock)))),
        ("select Stock > 4 as Many , sum ( Stock ) as Units group by Many having not Many or Units > 0 order by Units",
            all => all.GroupBy(x => x.Stock > 4).OrderBy(g => g.Sum(x => x.Stock))
                .Select(g => Row(g.Key ? "true" : "false", g.Sum(x => x.Stock)))),
        ("select distinct count ( ) > 0 group by Stock", _ => [Row("true")]),
        ("select case when IsSold then 'Large' else Size end , Tags . Count , - Stock , Shelf . Room + '!' where 'a' in Tags",
            all => all.Where(x => x.Tags.Contains("a"))
                .Select(x => Row(x.IsSold ? Size.Large : x.Size, x.Tags.Length, -x.Stock, x.Shelf?.Room + "!"))),
    ];

    [Test]
    public void ReportsAgreeWithLinq([Values("folder", "server", "postgres")] string kind)
    {
        var (place, all) = Filled(kind, count: 1500);
        foreach (var (oql, rows) in Reports)
        {
            var expected = rows(all).Select(row =>
                string.Join('\t', row.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture))));
            Assert.That(Glo("query", place, "Product", oql).Succeeded().Lines[1..], Is.EqualTo(expected), oql);
        }

        Assert.That(Glo("query", place, "Product", "select count() group by Size", "--explain").Output, Does.Contain("Group"));
    }

    [Test]
    public void JsonKeepsTypesAndCsvIsSafeForSpreadsheets()
    {
        const string Oql = "select $1 + Name as Text, -Stock, Size, Tags, Shelf, Note";
        Stored(new Product { Name = "1+1", Tags = ["a"], Shelf = new Shelf("x", 2) });

        Assert.That(Glo("query", Db, "Product", Oql, "--arg", "=", "--json").Succeeded().Lines[1], Is.EqualTo(
            """{"Text":"=1+1","-Stock":-7,"Size":"Small","Tags":["a"],"Shelf":{"Room":"x","Number":2},"Note":null}"""));
        Assert.That(Glo("query", Db, "Product", Oql, "--arg", "=", "--csv").Succeeded().Output,
            Does.StartWith("\"Text\",\"'-Stock\",\"Size\",").And.Contain("\r\n\"'=1+1\",-7,\"Small\","));
        using var none = JsonDocument.Parse(Glo("query", Db, "Product", "select Name limit 0", "--json").Output);
        Assert.That(none.RootElement.GetArrayLength(), Is.Zero);
    }

    [TestCase("select Name, count()", "position 8: 'Name' is neither grouped nor aggregated")]
    [TestCase("select Size group by Size order by Stock", "position 36: 'Stock' is neither grouped")]
    [TestCase("select Nmae, count()", "Did you mean 'Name'?")]
    [TestCase("select distinct Size order by Stock", "'Stock' is not among the columns")]
    [TestCase("select Name where count() > 1", "position 19: 'count' sums up many objects")]
    [TestCase("select sum(count())", "not within another aggregate")]
    [TestCase("select sum(Name)", "Name is a string, which 'sum' does not take")]
    [TestCase("select count() group by Tags", "cannot be compared")]
    [TestCase("select Sellers", "Select its Count")]
    [TestCase("select Name, Name", "the same name")]
    [TestCase("select Name order by 2", "number of a column (1 to 1)")]
    [TestCase("select *", "name the columns")]
    [TestCase("select Name from Product", "expected ',', 'as', 'where'")]
    public void AWrongReportSaysWhy(string oql, string message)
    {
        Stored();
        Glo("query", Db, "Product", oql).Failed(ExitCode.Usage, message);
    }

    [Test]
    public void WatchRefusesAReport()
    {
        Stored();
        Glo("watch", Db, "Product", "select Name").Failed(ExitCode.Usage, "here OQL must give objects");
    }

    [Test]
    public void AFaultIsNoBug([Values("folder", "server")] string kind)
    {
        var (place, _) = Filled(kind, count: 30);
        foreach (string oql in (string[])["select 1 / Stock", "Stock * 2147483647 > 0", "select substring(Name, 99)"])
        {
            var run = Glo("query", place, "Product", oql);
            Assert.That(run.Errors, Does.Contain("cannot compute").And.Not.Contain("bug"), oql);
            Assert.That((ExitCode)run.ExitCode, Is.EqualTo(ExitCode.Failed), oql);
        }
    }

    [Test]
    public void MangledTextGivesAnAnswerOrAnErrorOfTheQuery([Values("folder", "server")] string kind)
    {
        var (where, options) = DatabaseSettings.FromIni(Filled(kind, count: 20).Place);
        var host = Own(where.Open(program: null, options, Call.Blocking).Host);
        var type = GenericReader.ClassNamed(host.Schema, "Product");
        var random = new Random(7);
        int answered = 0;
        List<string> bugs = [];
        foreach (string oql in Enumerable.Range(0, 6000).Select(i => i % 2 == 0 ? Mangled(random) : RandomOql.Report(random)))
        {
            try
            {
                Run(OqlParser.ParseAny(oql, host.Schema, type, []));
                answered++;
            }
            catch (Exception error)
            {
                bool isExpected = error is QueryException or LimitExceededException || QueryFaults.IsFault(error);
                bugs.AddRange(isExpected ? [] : [$"{oql}: {error}"]);
            }
        }

        Assert.That(bugs.OrderBy(bug => bug.Length).Take(5), Is.Empty);
        Assert.That(answered, Is.InRange(600, 5400));

        List<string?> Run(OqlQuery query)
        {
            using var reader = new GenericReader(host, default);
            var printer = new ValuePrinter(ValuePrinter.NameOf, isExact: false);
            return query.IsReport
                ? [.. reader.Read(query.Report).SelectMany(row => query.Names.Select((_, i) => row.TextOf(i, printer)))]
                : [.. reader.Read(query.Query).Select(record => $"{record.Id}")];
        }
    }

    private static object?[] Row(params object?[] cells) => cells;

    private static string Mangled(Random random)
    {
        string[] words = Reports[random.Next(Reports.Length)].Oql.Split(' ');
        string[] spare = Reports[random.Next(Reports.Length)].Oql.Split(' ');
        int at = random.Next(words.Length);
        words[at] = random.Next(5) switch
        {
            0 => "",
            1 => spare[random.Next(spare.Length)],
            2 => words[at][random.Next(words[at].Length)..],
            _ => RandomOql.Value(random, depth: 1),
        };
        return string.Join(' ', words);
    }

    private (string Place, List<Product> All) Filled(string kind, int count)
    {
        var random = new Random(5);
        Maker?[] makers = [null, new Maker { Name = "Acme", Logo = new Blob([1]) }, new Maker { Name = "Bolt" }];
        List<Product> all = [.. Enumerable.Range(0, count).Select(i => new Product
        {
            Name = $"P{i:D4}",
            UnitPrice = random.Next(1, 1000) / 4m,
            Stock = i % 10,
            Released = random.Next(5) == 0 ? null : new DateOnly(2020, 1, 1).AddDays(random.Next(1400)),
            Seen = new DateTime(2025, 1, 1).AddHours(i),
            IsSold = random.Next(2) == 0,
            Size = (Size)random.Next(2),
            Note = random.Next(3) == 0 ? null : $"n{random.Next(3)}",
            Maker = makers[random.Next(makers.Length)],
            Shelf = random.Next(2) == 0 ? null : new Shelf("hall", i),
            Tags = random.Next(4) == 0 ? ["b"] : ["a", "b"],
        })];
        string place = NewPlace(kind);
        using var database = GloIni.Open(ShopObjCreator.Instance, place);
        database.OpenSession().StoreAll(all);
        return (place, all);
    }
}
