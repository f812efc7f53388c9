using System.IO.Compression;
using System.Reflection.PortableExecutable;
using System.Text;
using Glo.Generators.Tests.Support;

namespace Glo.Generators.Tests;

[Category("Extended")]
[Parallelizable]
public sealed class PackageTests : IDisposable
{
    private const string Output = """
        reopened: 3 Acme Small blue
        captured: pad ink
        texts: ink
        numbers: pen pad
        enums: pad
        oql: pad pen

        """;

    private static readonly string[] Parts =
    [
        "lib/net10.0/Glo.Runtime.dll", "analyzers/dotnet/cs/Glo.Generators.dll", "analyzers/dotnet/cs/Glo.Analyzers.dll",
        "buildTransitive/net10.0/Glo.Runtime.targets", "tools/Glo.Build.dll", "lib/net10.0/Glo.Runtime.xml", "LICENSE",
    ];

    private static readonly string[] Build = ["build", "--no-restore"];
    private static readonly string[] Accept = ["build", "-p:GloAcceptSchema=true"];

    private readonly PackedPackage _package = new();

    [OneTimeSetUp]
    public Task PackAsync() => _package.PackAsync();

    public void Dispose() => _package.Dispose();

    [Test]
    public void PackageCarriesItsPartsDocsAndSymbols()
    {
        using var unpacked = new TemporaryFolder();
        ZipFile.ExtractToDirectory(_package.FileOf("Glo.Runtime"), unpacked["."]);
        using var runtime = new PEReader(File.OpenRead(unpacked[Parts[0]]));

        Assert.That(Parts.Where(part => !File.Exists(unpacked[part])), Is.Empty);
        Assert.That(File.Exists(unpacked["README.md"]), Is.EqualTo(File.Exists(Path.Combine(Repository.Root, "README.md"))));
        Assert.That(File.ReadAllText(unpacked["Glo.Runtime.nuspec"]), Does.Contain(">MIT</license>"));
        Assert.That(
            runtime.ReadDebugDirectory().Select(entry => entry.Type), Has.Member(DebugDirectoryEntryType.EmbeddedPortablePdb));
    }

    [Test]
    public void PackageDependsOnExactlyTheRuntimeThatWasPackedWithIt()
    {
        using var package = ZipFile.OpenRead(_package.FileOf("Glo.Postgres"));
        using var nuspec = new StreamReader(package.GetEntry("Glo.Postgres.nuspec")!.Open());

        Assert.That(nuspec.ReadToEnd(), Does.Contain($"id=\"Glo.Runtime\" version=\"[{PackedPackage.Version}]\""));
    }

    [Test]
    public async Task PackageAloneGivesAProjectItsCodeItsErrorsAndItsSchemaFile()
    {
        using var temp = new TemporaryFolder();
        using var project = _package.CreateConsumer();
        var (app, schemaFile) = (project["."], Path.GetFullPath(project["bin/Debug/net10.0/Shop.ini"]));
        project.Write("Extra.cs", """[Glo.Persistent(Schema = "Extra")] internal partial class Extra;""");

        await Dotnet.RunAsync(app, ["build"]);
        AssertRan(await Dotnet.RunAsync(app, ["bin/Debug/net10.0/Shop.dll", temp["db"]]));
        Assert.That(File.ReadAllText(schemaFile), Does.StartWith("[BaseInfo]\nName=Shop\n").And.Contain("[Item.Index.IDX_Name]"));
        Assert.That(project["bin/Debug/net10.0/Extra.ini"], Does.Exist);

        File.Delete(project["Extra.cs"]);
        await Dotnet.RunAsync(app, Build);
        Assert.That(SchemaFiles(project["bin"]), Is.EqualTo([schemaFile]), "after a schema was removed");

        File.Delete(schemaFile);
        await Dotnet.RunAsync(app, ["publish", "--no-restore", "-c", "Debug", "-o", temp["published"]]);
        Assert.That(
            File.ReadAllText(temp["published/Shop.ini"]),
            Is.EqualTo(File.ReadAllText(schemaFile)),
            "after a build with nothing to compile");

        await Dotnet.RunAsync(app, ["clean"]);
        Assert.That(SchemaFiles(app), Is.Empty, "after a clean");

        project.Write("Wrong.cs", "[Glo.Persistent] internal class Wrong;");
        Assert.That(await Dotnet.RunAsync(app, Build, succeeds: false), Does.Contain("error GLO001"));
    }

    [Test]
    public async Task BaselineBesideTheProjectStopsAChangeUntilItIsAccepted()
    {
        using var project = _package.CreateConsumer();
        var (app, baseline) = (project["."], project["Shop.ini"]);
        project.Write("DB.ini", "[Database]\nLocation=data");
        project.Write("Note.cs", "[Glo.Persistent] internal partial class Note { public long Count { get; set; } }");

        await Dotnet.RunAsync(app, Accept);
        var released = File.ReadAllText(baseline);
        Assert.That(released, Is.EqualTo(File.ReadAllText(project["bin/Debug/net10.0/Shop.ini"])));

        File.Delete(baseline);
        project.Write("Note.cs", "[Glo.Persistent] internal partial class Note { public int Count { get; set; } }");
        await Dotnet.RunAsync(app, Build);

        // A copy keeps its old time, so only the list of files tells the build that it must compile again.
        File.WriteAllText(baseline, released.ReplaceLineEndings("\r\n"), Encoding.Unicode);
        File.SetLastWriteTimeUtc(baseline, DateTime.UtcNow.AddDays(-1));
        Assert.That(await Dotnet.RunAsync(app, Build, succeeds: false), Does.Match(@"Note\.cs\(1,\d+\): error GLO033"));

        await Dotnet.RunAsync(app, Accept);
        await Dotnet.RunAsync(app, Build);
        Assert.That(File.ReadAllText(baseline), Does.Contain("Field=Count\nFieldPos=0\nType=int32"));
    }

    [Test]
    public async Task SettingsFileWithTheSchemasNameIsNotOverwritten()
    {
        using var project = _package.CreateConsumer();
        project.Write("Shop.ini", "[Window]\nWidth=80");

        Assert.That(await Dotnet.RunAsync(project["."], Accept, succeeds: false), Does.Contain("will not overwrite"));
        await Dotnet.RunAsync(project["."], [.. Accept, "-p:GloBaselineFolder=schemas"]);

        Assert.That(File.ReadAllText(project["Shop.ini"]), Is.EqualTo("[Window]\nWidth=80"));
        Assert.That(project["schemas/Shop.ini"], Does.Exist);
    }

    [Test]
    public async Task NativeBinaryIsPublishedWithoutAWarningAndStoresReopensAndQueries()
    {
        if (!HasCToolchain())
        {
            Assert.Ignore("NativeAOT links with a C toolchain, and PATH has none of clang, gcc and cl.");
        }

        using var temp = new TemporaryFolder();
        using var project = _package.CreateConsumer();
        AddQuerySuite(project);

        var log = await Dotnet.RunAsync(project["."], ["publish", "-p:PublishAot=true", "-o", temp["native"]]);

        Assert.That(log, Does.Not.Match(@"\bIL\d{4}\b|ILC: "));
        Assert.That(temp["native/Shop.dll"], Does.Not.Exist);
        Assert.That(temp["native/Shop.ini"], Does.Exist);
        string native = temp[$"native/{Executable("Shop")}"];
        AssertRan(await Dotnet.RunAsync(native, temp["."], [temp["db"]]));
        string compared = await Dotnet.RunAsync(native, temp["."], [temp["suite"], "queries"]);
        Assert.That(compared, Does.Match(@"agreed on \d{4,} results and \d{4,} rows"));
    }

    /// <summary>Adds the runtime's random comparison with LINQ to Objects, which a second argument runs.</summary>
    private static void AddQuerySuite(TemporaryFolder project)
    {
        string tests = Path.Combine(Repository.Root, "tests", "Glo.Runtime.Tests");
        string[] model = ["Animals", "Graphs", "Queried", "Sales", "Values", "Vehicles"];
        var files = model.Select(name => $"Classes/{name}.cs").Append("Support/Picking.cs")
            .Select(file => Path.Combine(tests, file))
            .Concat(Directory.GetFiles(Path.Combine(tests, "Engine", "Queries", "Differential")));
        foreach (string file in files)
        {
            File.Copy(file, project[Path.GetFileName(file)]);
        }

        project.Write("Program.cs", File.ReadAllText(project["Program.cs"]).Replace("using Glo;", """
            using Glo;
            using Glo.Tests.Queries;

            if (args is [var folder, "queries"])
            {
                using var db = GloDatabase.Open(folder, ShopObjCreator.Instance);
                using var session = db.OpenSession();
                var cast = Cast.StoreIn(session);
                var indexed = new QueryComparison<Glo.Tests.IndexedItem>(session, cast, seed: 3).Run(rounds: 4, 40);
                var plain = new QueryComparison<Glo.Tests.PlainItem>(session, cast, seed: 4).Run(rounds: 4, 40);
                var sellers = ReportComparison<Glo.Tests.PlainSale>.StoreSellers(session);
                int rows = new ReportComparison<Glo.Tests.IndexedSale>(session, sellers, seed: 5).Run(rounds: 2, 60, 100).Rows
                    + new ReportComparison<Glo.Tests.PlainSale>(session, sellers, seed: 6).Run(rounds: 2, 60, 100).Rows;
                Console.WriteLine($"agreed on {indexed.Answers.Count + plain.Answers.Count} results and {rows} rows");
                return;
            }
            """, StringComparison.Ordinal));
    }

    private static void AssertRan(string output) =>
        Assert.That(output.ReplaceLineEndings(), Is.EqualTo(Output.ReplaceLineEndings()));

    private static bool HasCToolchain()
    {
        string[] compilers = ["clang", "gcc", "cl"];
        return (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Any(folder => compilers.Any(compiler => File.Exists(Path.Combine(folder, Executable(compiler)))));
    }

    private static string Executable(string name) => OperatingSystem.IsWindows() ? name + ".exe" : name;

    private static string[] SchemaFiles(string folder) =>
        [.. Directory.GetFiles(folder, "*.ini", SearchOption.AllDirectories).Select(Path.GetFullPath)];
}
