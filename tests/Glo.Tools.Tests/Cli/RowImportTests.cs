using System.Text;
using Glo.Cli;
using Glo.Model;

namespace Glo.Tests.Cli;

internal sealed class RowImportTests : ToolFixture
{
    private const string Plain = "Name,UnitPrice,Released,Maker\n\"Säge, €\",1234.5,2025-03-04,Acme\nAxe,2,2024-12-31,\n";

    private readonly Maker _acme = new() { Name = "Acme" };

    public RowImportTests() => Stored(_acme);

    [TestCase("utf-8", true)]
    [TestCase("utf-8", false)]
    [TestCase("utf-16", true)]
    [TestCase("utf-16", false)]
    [TestCase("utf-16BE", true)]
    [TestCase("windows-1252", false)]
    public void EveryEncodingReadsAlike(string name, bool isMarked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        File.WriteAllBytes(Folder.File("in.csv"), [.. isMarked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Plain)]);

        var run = Glo("import", Db, Folder.File("in.csv"), "--class", "product").Succeeded();
        Assert.That(run.Errors.Contains("Windows-1252", StringComparison.Ordinal), Is.EqualTo(name == "windows-1252"));
        AssertThePlainRows();
    }

    [Test]
    public void OneBadByteDoesNotTurnUtf8IntoWindows1252()
    {
        File.WriteAllBytes(Folder.File("in.csv"), [.. "Name\na"u8, 0xFF, .. "\nSäge €"u8]);

        Glo("import", Db, Folder.File("in.csv"), "--class", "Product").Failed(ExitCode.Failed, "Save it again as UTF-8");
    }

    [TestCase("Name;UnitPrice;Released;Maker\r\nSäge, €;1.234,5;04.03.2025;ACME\r\nAxe;2,0;31.12.2024;\r\n")]
    [TestCase("sep=;\nName;UnitPrice;Released;Maker\nSäge, €;1234,5;4/3/2025;Acme\nAxe;2;31/12/2024;")]
    [TestCase("NAME\tunit price\treleased\tmaker.name\rSäge, €\t1,234.50\t3/4/2025\tacme\rAxe\t2\t12/31/2024\t\r")]
    [TestCase(
        "Our products,,,\nName\n,,,\n\nName,Unit_Price,Released,Maker,\n\n\"Säge, €\",\"1,234.5\",\"March 4, "
        + "2025\",Acme,\n,,,,\nAxe,2,31-Dec-2024,,\n\n")]
    [TestCase("Maker | Released | UnitPrice | Name\nAcme | 2025/03/04 00:00 | 1 234.5 | Säge, €\n | 20241231 | +2 | Axe")]
    [TestCase(
        "[{\"name\": \"Säge, €\", \"unitPrice\": 1234.5, \"released\": \"4 Mar 2025\", \"maker\": \"Acme\"},\n// "
        + "Second\n{\"Name\": \"Axe\", \"UnitPrice\": \"2\", \"Released\": \"2024-12-31\", \"Maker\": null},]")]
    [TestCase(
        "{\"Name\": \"S\\u00e4ge, €\", \"UnitPrice\": 1.2345e3, \"Released\": \"2025-03-04\", \"Maker.Name\": \"Acme\"}\n{\"Name\": \"Axe\", \"UnitPrice\": 2, \"Released\": \"2024-12-31\"}\n")]
    [TestCase(
        "{\"products\": [{\"Name\": \"Säge, €\", \"UnitPrice\": 1234.5, \"Released\": \"2025-03-04\", \"Maker\": \"Acme\"}, {\"Name\": \"Axe\", \"UnitPrice\": 2, \"Released\": \"2024-12-31\"}]}")]
    public void EveryFormReadsAlike(string text)
    {
        Import(text).Succeeded();

        AssertThePlainRows();
    }

    [TestCase("Released\n03/04/2025", "--date-order dmy", "2025-04-03")]
    [TestCase("Released\n03/04/2025", "--date-order mdy", "2025-03-04")]
    [TestCase("UnitPrice;Name\n1.234;a", "--decimal comma", "1234")]
    [TestCase("UnitPrice;Name\n1,234;a", "--decimal comma", "1.234")]
    [TestCase("UnitPrice,Name\n\"1,234\",a", "--decimal point", "1234")]
    [TestCase("Stock;Name\n1.000;a", "--decimal comma", "1000")]
    [TestCase("Stock,Name\n1.000,a", "--decimal comma", "1000")]
    [TestCase("Ordered\n2025-03-04 3:05 PM", "--utc-offset -05:30", "2025-03-04T15:05:00-05:30")]
    public void AnAmbiguousValueNamesTheOptionThatSettlesIt(string text, string option, string expected)
    {
        string member = text.Split(';', ',', '\n')[0];
        var refused = Import(text);
        refused.Failed(ExitCode.Failed, $"line 2, column 1 ({member})");
        Assert.That(refused.Errors, Does.Contain("ambiguous").And.Contain(option.Split(' ')[0]));

        Import(text, option.Split(' ')).Succeeded();
        Assert.That(StoredValueOf(member), Is.EqualTo(expected));
    }

    [TestCase("Seen", "2025-03-04T10:20:30.5+02:00", "2025-03-04T08:20:30.5Z")]
    [TestCase("Seen", "13/04/2025 12:30 AM", "2025-04-13T00:30:00")]
    [TestCase("Seen", "Tue 4th March 2025 18:00:01", "2025-03-04T18:00:01")]
    [TestCase("Released", "N/A", "")]
    [TestCase("IsSold", "Yes", "true")]
    [TestCase("Size", "LARGE", "Large")]
    [TestCase("Stock", "12.00", "12")]
    [TestCase("UnitPrice", "1.500", "1.500")]
    [TestCase("Note", "\" 007 \"\"x\"\" \"", " 007 \"x\" ")]
    [TestCase("Note", "NULL", "NULL")]
    [TestCase("Tags", "\"[\"\"a\"\", \"\"b\"\"]\"", "[\"a\",\"b\"]")]
    public void AValueIsReadAsItWasMeant(string member, string written, string expected)
    {
        Import($"{member},Name\n{written},a").Succeeded();

        Assert.That(StoredValueOf(member), Is.EqualTo(expected));
    }

    [TestCase("Name,Stock\na,1\n\n\"b\nc\",2\nd,many", "line 6, column 2 (Stock): 'many' is no int32")]
    [TestCase("Title\nName,Stock\na,1.5", "line 3, column 2 (Stock): '1.5' is no int32")]
    [TestCase("Name,Stock\na,3000000000", "out of range")]
    [TestCase("Name,Stock\na,1.23E+5", "is no int32")]
    [TestCase("Name,Stock\na,", "line 2, column 2 (Stock): It is empty")]
    [TestCase("Name,UnitPrice\na,0.12345678901234567890123456789012", "too many digits")]
    [TestCase("Name,UnitPrice\na,$5", "is no decimal")]
    [TestCase("Name;UnitPrice\na;1,5\nb;2.5", "line 3, column 2 (UnitPrice): '2.5' is no number with a decimal comma")]
    [TestCase(
        "Name,Released\na,13/01/2025\nb,01/13/2025", "line 3, column 2 (Released): '01/13/2025' does not start with the day")]
    [TestCase("Name,Released\na,13/01/25", "no century")]
    [TestCase("Name,Released\na,2025-02-30", "is no dateonly")]
    [TestCase("Name,Released\na,2025-02-03 10:00", "is no dateonly")]
    [TestCase("Name,Released\na,45720", "is no dateonly")]
    [TestCase("Name,Size\na,Medium", "Write one of Small, Large")]
    [TestCase("Name,Stok\na,1", "line 1, column 2 (Stok): Product has no such member. Did you mean Stock?")]
    [TestCase("Name,Size\na,Small|Large", "Write one of Small, Large")]
    [TestCase("Name,UnitPrice,Note\naxe,2,\nsaw,1,5,", "line 3: This row has 4 cells")]
    [TestCase("Name,#Class\na,Product\nb,Kit", "line 3, column 2 (#Class): This row is of the class 'Kit'")]
    [TestCase("Name,name\na,b", "column 2 (name): It fills Product.Name")]
    [TestCase("Name,Note\na,b,c", "line 2, column 3: This cell has no name")]
    [TestCase("Name,Note,Stock\na,b", "line 2, column 3 (Stock): The row ends here")]
    [TestCase("Name,Note\n12\" saw,x\n10\" saw,y", "line 2, column 1: '12\" saw")]
    [TestCase("Name,Note\na,\"open\nb,c", "line 2, column 2")]
    [TestCase("Name,Maker\na,Nobody", "No Maker has the id or Name 'Nobody'")]
    [TestCase("a,b\n1,2", "No row is a header")]
    [TestCase("", "No row is a header")]
    [TestCase("PK\u0003\u0004", "save the sheet as CSV")]
    [TestCase("[{\"Name\": \"a\"},\n {\"Name\": \"ü\", \"Stock\": \"x\"}]", "line 2, column 25 (Stock)")]
    [TestCase("[{\"Name\": \"a\"},\n {\"Name\" 1}]", "line 2, column 10: This is no JSON")]
    [TestCase("[{\"Name\": null}]", "cannot be null")]
    [TestCase("[{\"Name\": [1]}]", "Write a single value")]
    public void AMistakeHasItsLineAndColumnAndNothingIsImported(string text, string message)
    {
        Import(text).Failed(ExitCode.Failed, message);

        With(session => Assert.That(session.All<Product>().Count(), Is.Zero));
    }

    [Test]
    public void ReferencesGoByIdOrKeyAlsoToLaterRowsAndEmbeddedValuesByColumns()
    {
        Import($"Name,Parent\nChild,later\nLater,{_acme.ObjId}", "--class", "Maker").Succeeded();
        var run = Import("Name,Shelf.Room,Shelf.Number,Sellers,Colour\na,Hall,3,\"[\"\"Child\"\"]\",red\nb,,,,", "--class", "Kit",
            "--ignore", "colour");

        Assert.That(run.Succeeded().Errors, Does.Contain("Product.Stock, it has its default value"));
        With(session =>
        {
            var kits = session.All<Kit>().ToList();
            Assert.That(kits[0].Sellers.Single().Parent!.Parent!.Name, Is.EqualTo("Acme"));
            Assert.That(kits.Select(kit => (kit.Shelf, kit.Stock, kit.Tags.Length)),
                Is.EqualTo(((Shelf?, int, int)[])[(new("Hall", 3), 7, 0), (null, 7, 0)]));
        });
    }

    [TestCase(
        "Name\nNew\nacme", "line 3, column 1 (Name): The key \"ACME\" in the unique index Maker.Name already belongs to Maker")]
    [TestCase("Name\nNew\nOther\nNEW", "line 4, column 1 (Name): Line 2 has the same key")]
    public void ATakenKeyImportsNothing(string text, string message)
    {
        Import(text, "--class", "Maker").Failed(ExitCode.Failed, message);

        With(session => Assert.That(session.All<Maker>().Count(), Is.EqualTo(1)));
    }

    [Test]
    public void WhatAQueryPrintsCanBeImportedAlsoThroughAServer([Values("--csv", "--json")] string form)
    {
        Stored(
            new Kit
            {
                Name = "=SUM(A1)",
                Note = "'=kept\r\n;-x;'@",
                UnitPrice = -1.250m,
                Seen = DateTime.UnixEpoch,
                Tags = ["é"],
                Shelf = new(null, 1),
            });
        string printed = Glo("query", Db, "Kit", form).Succeeded().Output, server = NewPlace("server");
        GloIni.Open(ShopObjCreator.Instance, server).Dispose();
        File.WriteAllText(Folder.File("rows"), printed);

        Glo("import", server, Folder.File("rows"), "--class", "Kit").Succeeded();
        Assert.That(Glo("query", server, "Product").Lines[1].Split('\t')[1..],
            Is.EqualTo(Glo("query", Db, "Product").Lines[1].Split('\t')[1..]));
    }

    private ToolRun Import(string text, params string[] options)
    {
        File.WriteAllText(Folder.File("in.txt"), text);
        return Glo(
            ["import", Db, Folder.File("in.txt"), .. options.Contains("--class") ? options : [.. options, "--class", "Product"]]);
    }

    private string StoredValueOf(string member) =>
        Glo("query", Db, "Product").Lines.Select(line => line.Split('\t')).ToList() is [var header, var row]
            ? row[Array.IndexOf(header, member)]
            : "not one row";

    private void AssertThePlainRows() => With(session => Assert.That(
        session.All<Product>().Select(product => (product.Name, product.UnitPrice, product.Released, product.Maker?.Name)),
        Is.EqualTo(
            ((string, decimal, DateOnly?, string?)[])[("Säge, €", 1234.5m, new(2025, 3, 4), "Acme"),
                ("Axe", 2m, new(2024, 12, 31), null)])));
}
