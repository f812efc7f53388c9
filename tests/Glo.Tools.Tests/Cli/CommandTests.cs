using System.Text.Json;
using Glo.Cli;
using Glo.Model;

namespace Glo.Tests.Cli;

internal sealed class CommandTests : ToolFixture
{
    private const string Hostile = "\u001b[2J\u009b31m\u0007\r\u202Eevil[red]";

    private static readonly string[] Commands =
        ["info", "schema", "query", "watch", "locks", "check", "reindex", "compact", "backup", "salvage", "export", "import",
            "explore", "serve"];

    [Test]
    public void EveryCommandHasHelpWithAnExample([ValueSource(nameof(Commands))] string command)
    {
        Assert.That(Glo().Succeeded().Output, Does.Contain($"\n  {command}"));
        Assert.That(Glo(command, "--help").Succeeded().Output, Does.Contain($"Examples:\n  glo {command}"));
    }

    [Test]
    public void InfoSchemaAndQueryWorkFromTheStoredSchemaAlone([Values("folder", "server", "postgres")] string kind)
    {
        string place = NewPlace(kind);
        var saw = new Product { Name = "Saw", UnitPrice = 1.50m, Maker = new Maker { Name = "Acme" }, Tags = ["a"] };
        using (var database = GloIni.Open(ShopObjCreator.Instance, place))
        {
            database.OpenSession().StoreAll([saw, new Kit { Name = "Set", Extras = [saw] }]);
        }

        Assert.That(Glo("info", place).Succeeded().Lines,
            Has.One.StartsWith("Schema: Shop").And.One.Match("^Product\t\\d+\t\t2\tMaker, Name$"));
        Assert.That(Glo("schema", place).Succeeded().Output.TrimEnd(),
            Is.EqualTo(ShopObjCreator.Instance.SchemaText.TrimEnd().ReplaceLineEndings()));
        Assert.That(Glo("schema", place, "--format", "mermaid").Lines, Is.SupersetOf((string[])
            ["classDiagram", "  Product <|-- Kit", "  Kit *-- \"*\" Product : Parts", "  Kit ..> Kit : Next",
                "    Tags: list[string]"]));
        Assert.That(Glo("query", place, "Product", "Maker.Name = $1", "--arg", "Acme").Succeeded().Lines[1..],
            Has.One.StartsWith($"{saw.ObjId}\tSaw\t1.50\t7\t"));
        Assert.That(Glo("query", place, "Product", "Name = 'Saw'", "--explain").Output, Does.StartWith("Index Product.Name"));
        using var json = JsonDocument.Parse(Glo("query", place, "Product", "order by Name desc", "--json").Succeeded().Output);
        Assert.That($"{json.RootElement[0].GetProperty("Extras")} {json.RootElement[1].GetProperty("UnitPrice")}",
            Is.EqualTo($"[\"{saw.ObjId}\"] 1.50"));
    }

    [TestCase("")]
    [TestCase("--json")]
    [TestCase("--csv")]
    [TestCase("--explain")]
    public void StoredTextSendsNoControlCodes(string form)
    {
        Stored(new Maker { Name = Hostile });

        string output =
            Glo(["query", Db, "Maker", "Name = $1", "--arg", Hostile, .. form == "" ? [] : (string[])[form]]).Succeeded().Output;
        Assert.That(
            output.ReplaceLineEndings("\n"), Does.Contain("evil[red]").And.Not.Match("[\u001b\u009b\u0007\u202E]|31m.*\n.*evil"));
    }

    [Test]
    public void AnErrorThatQuotesStoredTextSendsNoControlCodes()
    {
        Stored(new Maker { Name = Hostile });
        File.WriteAllText(Folder.File("in.json"), JsonSerializer.Serialize(new { Name = Hostile }));

        Glo("import", Db, Folder.File("in.json"), "--class", "Maker").Failed(ExitCode.Failed, "\\u001B[2J");
    }

    [TestCase("=1+1", "\"'=1+1\"")]
    [TestCase(" @SUM(A1)", "\"' @SUM(A1)\"")]
    [TestCase("-2+3", "\"'-2+3\"")]
    [TestCase("\t+x", "\"'\t'+x\"")]
    [TestCase("a;=\"b\"", "\"a;'=\"\"b\"\"\"")]
    [TestCase("x;=1+1;y", "\"x;'=1+1;y\"")]
    public void CsvKeepsTextThatStartsLikeAFormulaAsTextAndNumbersAsNumbers(string text, string field)
    {
        Stored(new Product { Name = text, UnitPrice = -2 });

        Assert.That(Glo("query", Db, "Product", "--csv").Succeeded().Lines[1], Does.Contain($",{field},-2,"));
    }

    [Test]
    public void WatchAndLocksShowWhatOtherClientsDo()
    {
        var server = Own(new TestServer(Folder.Path));
        using var session = Own(server.Connect(ShopObjCreator.Instance)).OpenSession("editor");
        var watching = Own(new Running("Glo.Cli", "watch", server.Url, "Product", "Stock > 1", "--count", "2"));
        watching.Await("Watching");
        var saw = new Product { Name = "Saw" };
        session.StoreAll([saw, new Product { Name = "none", Stock = 0 }]);
        watching.AwaitMore(watching.Output.Count == 0 ? 1 : 0);
        using var held = session.Lock(saw, LockMode.Exclusive);
        saw.Stock = 0;
        session.Store(saw);

        Assert.That(watching.Exit(), Is.Zero);
        Assert.That(watching.Output, Is.EqualTo((string[])[$"Added\tProduct\t{saw.ObjId}", $"Removed\tProduct\t{saw.ObjId}"]));
        Assert.That(Glo("locks", IniFor(server.Url)).Succeeded().Lines[1..],
            Is.EqualTo((string[])[$"{saw.ObjId}\tProduct\tExclusive\teditor\tlock"]));
    }

    [Test]
    public void MaintenanceKeepsTheObjectsAndCheckAndSalvageReportDamage()
    {
        Stored(
            Enumerable.Range(0, 2000).Select(i => new Product { Name = $"product {i}", Note = i == 1000 ? "the needle" : null }));
        foreach (string command in (string[])["reindex", "compact", "check"])
        {
            Glo(command, Db).Succeeded();
        }

        Glo("backup", Db, Folder.File("copy")).Succeeded();
        Assert.That(Glo("query", Folder.File("copy"), "Product").Lines, Has.Length.EqualTo(2001));
        byte[] data = File.ReadAllBytes(Folder.File("copy/glo.data"));
        data[data.AsSpan().IndexOf("the needle"u8)] ^= 1;
        File.WriteAllBytes(Folder.File("copy/glo.data"), data);

        Glo("check", Folder.File("copy")).Failed(ExitCode.Damaged, "damaged");
        var salvage = Glo("salvage", Folder.File("copy"), Folder.File("saved"));
        Assert.That((salvage.ExitCode, salvage.Lines[0][..8]), Is.EqualTo((3, "Saved 19")));
        Glo("check", Folder.File("saved")).Succeeded();
    }

    [Test]
    public void EachKindOfFailureHasItsExitCode()
    {
        Glo("info", Db).Failed(ExitCode.Failed, "There is no database");
        Assert.That(Db, Does.Not.Exist);
        Stored(new Maker { Name = "a" });

        Glo("frobnicate").Failed(ExitCode.Usage, "frobnicate");
        Glo("query", Db).Failed(ExitCode.Usage, "glo query --help");
        Glo("query", Db, "Makr").Failed(ExitCode.Usage, "Did you mean Maker?");
        Glo("query", Db, "Maker", "Name = ").Failed(ExitCode.Usage, "position 8");
        Glo("query", Db, "Maker", "--json", "--csv").Failed(ExitCode.Usage, "only one");
        Glo("import", Db, Folder.File("db/glo.data")).Failed(ExitCode.Usage, "--class");
        var server = Own(new TestServer(Folder.Path));
        File.WriteAllText(Folder.File("token"), "wrong");
        Glo("info", server.Url, "--token-file", Folder.File("token")).Failed(ExitCode.Denied, "does not know this token");
        server.Dispose();
        Glo("info", IniFor(server.Url)).Failed(ExitCode.Unavailable, "cannot be reached");
        With(_ => Glo("info", Db).Failed(ExitCode.Unavailable, "already open"));
    }

    [Test]
    public void AnEncryptedFolderOpensWithItsPassphrase()
    {
        GloDatabase.Open(Db, ShopObjCreator.Instance, new GloOptions { Key = GloKey.FromPassphrase("open sesame") }).Dispose();
        File.WriteAllText(Folder.File("secret"), "open sesame\r\n");

        Glo("info", Db).Failed(ExitCode.Denied, "encrypted");
        Assert.That(Glo("info", Db, "--passphrase-file", Folder.File("secret")).Succeeded().Output, Does.Contain("Shop"));
    }
}
