using System.Diagnostics;
using System.IO.Compression;
using Npgsql;

namespace Glo.Tests;

/// <summary>
/// What a released Glo has exported, or stored in PostgreSQL, must open in every later one. Never replace an archive.
/// </summary>
internal sealed class FormatTests : ToolFixture
{
    private const string Placeholder = "the_schema";

    private static readonly byte[] Manual = [.. Enumerable.Range(0, 70_000).Select(i => (byte)(i * 7))];
    private static readonly string LongName = new('é', 1500);

    private string Unpacked => Folder.File("format");

    [TestCase("1", "tsv")]
    [TestCase("1", "jsonl")]
    public void AnExportIsImportedWhole(string version, string form)
    {
        Unpack(version);

        Glo("import", Db, Path.Combine(Unpacked, form)).Succeeded();
        With(AssertContents);
    }

    [TestCase("1")]
    public void ADumpOfPostgresOpensWholeAndTakesCommits(string version)
    {
        Unpack(version);
        var schema = Own(new PostgresSchema());
        schema.Ask(
            File.ReadAllText(Path.Combine(Unpacked, "dump.sql")).Replace(Placeholder, schema.Name, StringComparison.Ordinal));

        using var database = GloPostgres.Connect(schema.Location, ShopObjCreator.Instance);
        AssertContents(database.OpenSession());
        database.Check();
    }

    /// <summary>To freeze a new format, check in the archive that this writes to GLO_WRITE_FORMAT.</summary>
    [Test]
    public void WhatThisVersionWritesHasTheSameContents()
    {
        var (maker, part) =
            (new Maker { Name = LongName }, new Product { Name = "=part\t1", UnitPrice = 1.50m, Shelf = new(null, 3) });
        var kit = new Kit { Name = "kit", Maker = maker, Parts = { part }, Sellers = { maker }, Manuals = { new Blob(Manual) } };
        Stored(kit, EveryValue.Scalars(), EveryValue.Containers());
        Glo("export", Db, Path.Combine(Unpacked, "tsv")).Succeeded();
        Glo("export", Db, Path.Combine(Unpacked, "jsonl"), "--format", "jsonl").Succeeded();
        var schema = Own(new PostgresSchema());
        Glo("import", IniFor(schema.Location), Path.Combine(Unpacked, "tsv")).Succeeded();
        if (Environment.GetEnvironmentVariable("GLO_WRITE_FORMAT") is { } archive)
        {
            File.WriteAllLines(Path.Combine(Unpacked, "dump.sql"), DumpOf(schema));
            ZipFile.CreateFromDirectory(Unpacked, archive);
        }

        AssertContents(Own(GloPostgres.Connect(schema.Location, ShopObjCreator.Instance)).OpenSession());
    }

    private static IEnumerable<string> DumpOf(PostgresSchema schema)
    {
        var server = new NpgsqlConnectionStringBuilder(schema.Location);
        string url = $"postgresql://{server.Username}@{server.Host}/{server.Database}";
        using var dump = Process.Start(new ProcessStartInfo(
            Path.Combine(PostgresCluster.Programs!, "pg_dump"), ["--inserts", "--no-owner", "--schema", schema.Name, url])
        {
            RedirectStandardOutput = true,
        })!;
        return dump.StandardOutput.ReadToEnd().Replace(schema.Name, Placeholder, StringComparison.Ordinal).Split('\n')
            .Where(line => line is not ['\\', ..]);
    }

    private static void AssertContents(GloSession session)
    {
        var kit = session.All<Kit>().Single();
        Assert.That(kit.Parts.Select(part => (part.Name, $"{part.UnitPrice:G}"[2..], part.Shelf)),
            Is.EqualTo([("=part\t1", "50", new Shelf(null, 3))]));
        Assert.That(
            session.All<Maker>().ByName.Find(LongName.ToUpperInvariant()), Is.SameAs(kit.Maker).And.SameAs(kit.Sellers.Single()));
        Assert.That(kit.Manuals.Single()!.ToArray().SequenceEqual(Manual));
        Assert.That(session.All<Scalars>().Single(), Is.EqualTo(EveryValue.Scalars()).UsingPropertiesComparer(
            compared => compared.Excluding(nameof(Scalars.ObjId))));
        Assert.That(session.All<Containers>().Single().List, Is.EqualTo(EveryValue.Containers().List));

        session.Store(new Maker { Name = "later" });
        Assert.That(session.All<Maker>().Select(maker => maker.Name), Is.EqualTo([LongName, "later"]));
    }

    private void Unpack(string version) =>
        ZipFile.ExtractToDirectory(Path.Combine(AppContext.BaseDirectory, "Formats", $"format-{version}.zip"), Unpacked);
}
