using Glo.Api;
using Glo.Cli;
using Glo.Common;
using Glo.Model;
using Glo.Samples.Tests;
using MusicStore;

namespace Glo.Tests.Cli;

internal sealed class ExportTests : ToolFixture
{
    private static readonly byte[] Large = [.. Enumerable.Range(0, 2_500_000).Select(i => (byte)(i * 7))];

    [Test]
    public void MusicStoreComesBackIdenticalAndItsProgramReadsIt([Values("tsv", "jsonl")] string format)
    {
        Importer.Import(ChinookData.FindOrSkip(), Db);

        using var database = GloIni.Open(MusicStoreObjCreator.Instance, RoundTrip(Db, format, "folder"));
        var report = new MusicStore.Report(database.OpenSession());
        Assert.That((report.InvoiceSum(), report.PlaylistEntries(), report.TopArtists(1).First()),
            Is.EqualTo((2328.60m, 8715, new ArtistRevenue("Iron Maiden", 138.60m))));
    }

    [TestCase("tsv", "folder")]
    [TestCase("jsonl", "folder")]
    [TestCase("tsv", "server")]
    [TestCase("jsonl", "postgres")]
    public void AwkwardValuesComeBackBitForBitAndOnToAFolder(string format, string place)
    {
        Stored(Awkward());
        var before = RecordsOf(Db);

        string imported = RoundTrip(Db, format, place), back = RoundTrip(imported, format, "folder");

        Assert.That(RecordsOf(back), Is.EqualTo(before));
        using var database = GloIni.Open(ShopObjCreator.Instance, imported);
        using var session = database.OpenSession();
        var kit = session.All<Kit>().First();
        Assert.That((kit.Next.Value!.Next.Value, kit.Extras!.Count, kit.Next.Value.Extras),
            Is.EqualTo((kit, 3, default(OnDemandList<Product>))));
        Assert.That(kit.Manuals[0]!.ToArray().SequenceEqual(Large));
        Assert.That(session.All<Maker>().ByName.Find("=CMD()")!.Logo!.ToArray(), Is.EqualTo((byte[])[1, 2]));
        Assert.That(session.AssignId(new Kit { Name = "" }).Counter, Is.GreaterThan(before.Keys.Max(id => id.Counter)));
    }

    [Test, Platform("Linux"), System.Runtime.Versioning.SupportedOSPlatform("linux")]
    public void AnExportAndItsImportAreNoMoreReadableThanTheDatabase()
    {
        const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        Stored(Awkward());
        File.SetUnixFileMode(Path.Combine(Db, "glo.data"), OwnerOnly);

        Glo("export", Db, Folder.File("copies/exported")).Succeeded();
        Glo("import", Folder.File("copies/imported"), Folder.File("copies/exported")).Succeeded();

        string[] files = Directory.GetFiles(Folder.File("copies"), "*", SearchOption.AllDirectories);
        Assert.That(files, Has.Some.EndsWith(".bin").And.Some.EndsWith("glo.log0"));
        Assert.That(files.Where(file => File.GetUnixFileMode(file) != OwnerOnly), Is.Empty);
    }

    [Test]
    public void WhatAFileManagerLeavesDoesNotStandInTheWayOfAnExport()
    {
        Stored(Awkward());
        Directory.CreateDirectory(Folder.File("exported"));
        File.WriteAllText(Folder.File("exported/.DS_Store"), "kept");

        Glo("export", Db, Folder.File("exported")).Succeeded();
        Glo("import", Folder.File("imported"), Folder.File("exported")).Succeeded();

        Assert.That(File.ReadAllText(Folder.File("exported/.DS_Store")), Is.EqualTo("kept"));
    }

    [Test]
    public void ATableIsReadableAndKeepsFormulasAsText()
    {
        var maker = new Maker { Name = "=1+1\tand\nmore \\ \u001b" };
        Stored(maker);
        Glo("export", Db, Folder.File("out")).Succeeded();

        string[] lines = File.ReadAllLines(Folder.File("out/Maker.tsv"));
        Assert.That(lines[0], Is.EqualTo("ObjId\t#Version\t#Created\t#Changed\tName\tParent\tLogo"));
        Assert.That(lines[1], Does.StartWith($"{maker.ObjId}\t1\t20").And.EndWith(@"\=1+1\tand\nmore \\ \u001B" + "\t\\N\t\\N"));
        Assert.That(File.ReadAllText(Folder.File("out/Schema.ini")), Is.EqualTo(ShopObjCreator.Instance.SchemaText));
    }

    [Test]
    public void ClassIdsAndMigrationsSurvive()
    {
        var migration = new Migration("first; \"one\"").ForEach<Maker>((_, _) => throw new FormatException());
        GloDatabase.Open(Db, ShopObjCreator.Instance, new GloOptions { Migrations = { migration } }).Dispose();
        Stored(new Maker { Name = "a" });
        Glo("export", Db, Folder.File("out")).Succeeded();
        int id = RecordsOf(Db).Keys.Single().ClassId;
        Edit("Export.ini", $"\n{id}=", "\n77=");
        Edit("Maker.tsv", $"\n{id}.", "\n77.");

        Glo("import", Folder.File("new"), Folder.File("out")).Succeeded();
        using var database =
            GloDatabase.Open(Folder.File("new"), ShopObjCreator.Instance, new GloOptions { Migrations = { migration } });
        Assert.That(database.OpenSession().All<Maker>().Single().ObjId.ClassId, Is.EqualTo(77));
    }

    [TestCase("Product.tsv", "\t12.5\t", "\ttwelve\t", "Product.tsv, line 2, column 6 (UnitPrice): 'twelve' is no decimal")]
    [TestCase("Product.tsv", "\tSaw\t", "\tSaw\t\t", "Product.tsv, line 2: It has 17 cells")]
    [TestCase("Product.tsv", "\tSaw\t", "\tC:\\saw\t", "column 5 (Name): It has a backslash")]
    [TestCase("Product.tsv", "Stock", "Count", "the header must be")]
    [TestCase("Maker.tsv", ".1\t", ".4\t", "which is not there")]
    [TestCase("Maker.tsv", ".2\t", ".1\t", "comes twice")]
    [TestCase("Maker.tsv", "Bolt", "ACME", "unique index Maker.Name")]
    [TestCase("Maker.tsv", "blobs/", "../", "is no blob")]
    [TestCase("Maker.tsv", "blobs/", "blobs/9", "is missing")]
    [TestCase("Export.ini", "=2\n", "=3\n", "has 2 objects, and Export.ini says 3")]
    [TestCase("Export.ini", "Format=1", "Format=2", "Update Glo")]
    [TestCase("Schema.ini", "Type=decimal", "Type=money", "Schema.ini cannot be imported")]
    public void ABrokenExportIsNamedAndLeavesNoDatabase(string file, string good, string bad, string message)
    {
        ExportOfAShop();
        Edit(file, good, bad);

        Glo("import", Folder.File("new"), Folder.File("out")).Failed(ExitCode.Failed, message);
        Assert.That(Directory.Exists(Folder.File("new")) ? Directory.GetFiles(Folder.File("new")) : [], Is.Empty);
    }

    [Test]
    public void AfterAFailedImportThePlaceTakesAnotherAndThenNoMore([Values("server", "postgres")] string kind)
    {
        string place = NewPlace(kind);
        ExportOfAShop();
        Edit("Maker.tsv", ".1\t", ".4\t");
        Glo("import", place, Folder.File("out")).Failed(ExitCode.Failed, "which is not there");

        Edit("Maker.tsv", ".4\t", ".1\t");
        Assert.That(Glo("import", place, Folder.File("out")).Succeeded().Output, Does.Contain("Imported 3 objects"));
        Glo("check", place).Succeeded();
        Glo("import", place, Folder.File("out")).Failed(ExitCode.Failed, "overwrites nothing");
    }

    [TestCase("blobs", "*.bin", "The blobs have")]
    [TestCase(".", "Product.tsv", "ends within a line")]
    public void AFileThatWasCutShortIsRefused(string folder, string name, string message)
    {
        ExportOfAShop();
        using (var file = File.OpenWrite(Directory.GetFiles(Folder.File($"out/{folder}"), name).Single()))
        {
            file.SetLength(file.Length - 1);
        }

        Glo("import", Folder.File("new"), Folder.File("out")).Failed(ExitCode.Failed, message);
    }

    [Test]
    public void NothingIsOverwritten()
    {
        ExportOfAShop();

        Glo("export", Db, Folder.File("out")).Failed(ExitCode.Failed, "not empty");
        Glo("import", Db, Folder.File("out")).Failed(ExitCode.Failed, "overwrites nothing");
        Assert.That(RecordsOf(Db), Has.Count.EqualTo(3));
        Assert.That(Folder.File("out/Export.ini"), Does.Exist);
    }

    private static List<object> Awkward()
    {
        string?[] texts = [.. Samples.Strings, "\\N", "\\", "a\tb\r\nc", "=1", " -", "\"q\"", "\u2028"];
        var (scalars, values) = (EveryValue.Scalars(), Enumerable.Range(0, 310));
        Kit first = new() { Name = "first", Steps = new CursorList<int> { 3, 1 } },
        second = new() { Name = "second", Extras = null };
        var (part, maker) =
            (new Product { Name = "part", Tags = ["a", ""] }, new Maker { Name = "=cmd()", Logo = new Blob([1, 2]) });
        (first.Next, second.Next, maker.Parent) = (second, first, maker);
        first.Parts.Add(part);
        first.Extras!.AddRange([part, second, part]);
        first.Sellers.Add(maker);
        first.Manuals.AddRange([new Blob(Large), null, new Blob()]);
        return
        [
            first, EveryValue.Containers(), new Containers(),
            .. texts.Select(text => scalars with { String = text, Char = text?.FirstOrDefault() ?? '-' }),
            new Containers
            {
                ReadOnly = [.. texts.OfType<string>()],
                List = [.. Samples.Decimals.Cast<decimal?>()],
                Grid = new double[0, 3],
            },
            .. values.Select(i => scalars with
            {
                Double = At(Samples.Doubles, i),
                Single = BitConverter.Int32BitsToSingle((int)At(Samples.Longs, i)),
                Half = BitConverter.Int16BitsToHalf((short)At(Samples.Longs, i)),
                Decimal = At(Samples.Decimals, i),
                Big = At(Samples.BigIntegers, 2 * i),
                DateTime = At(Samples.DateTimes, i),
                DateTimeOffset = At(Samples.Instants, i),
                TimeSpan = TimeSpan.FromTicks(At(Samples.Longs, i)),
                Colour = (Colour)i,
                Bytes = i % 2 == 0 ? null : new byte[i % 4],
            }),
        ];

        static T At<T>(List<T> values, int i) => values[i % values.Count];
    }

    /// <summary>Each object's revision, time of creation and bytes.</summary>
    private static Dictionary<ObjId, string> RecordsOf(string location)
    {
        var backend = File.Exists(location)
            ? Hosting.DatabaseSettings.FromIni(location).Backend
            : Hosting.Backends.Of(location, "/");
        using var host = backend.Open(program: null, new GloOptions(), Call.Blocking).Host;
        using var reader = new GenericReader(host, default);
        return host.Schema.Classes.Where(type => type.Base is null).SelectMany(type => reader.Read(new Query(type)))
            .ToDictionary(record => record.Id,
                record => $"{record.Revision} {record.CreatedTicks} {Convert.ToHexString(record.Members.Span)}");
    }

    private static Dictionary<string, string> FilesIn(string folder) =>
        Directory.GetFiles(folder, "*", SearchOption.AllDirectories).ToDictionary(
        file => Path.GetRelativePath(folder, file), file =>
            Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(file))));

    /// <summary>Exports, imports into a new place and exports again. Returns that place.</summary>
    private string RoundTrip(string source, string format, string kind)
    {
        var (place, first, second) = (NewPlace(kind), Folder.File($"{Guid.NewGuid():N}"), Folder.File($"{Guid.NewGuid():N}"));
        Glo("export", source, first, "--format", format).Succeeded();
        Glo("import", place, first).Succeeded();
        Glo("check", place).Succeeded();
        Glo("export", place, second, "--format", format).Succeeded();
        Assert.That(FilesIn(second), Is.EqualTo(FilesIn(first)));
        return place;
    }

    private void ExportOfAShop()
    {
        Maker acme = new() { Name = "Acme" }, bolt = new() { Name = "Bolt", Logo = new Blob([1, 2]) };
        Stored(acme, bolt, new Product { Name = "Saw", UnitPrice = 12.5m, Maker = acme });
        Glo("export", Db, Folder.File("out")).Succeeded();
    }

    private void Edit(string file, string old, string replacement)
    {
        string path = Folder.File($"out/{file}"), text = File.ReadAllText(path);
        Assert.That(text, Does.Contain(old));
        File.WriteAllText(path, text.Replace(old, replacement, StringComparison.Ordinal));
    }
}
