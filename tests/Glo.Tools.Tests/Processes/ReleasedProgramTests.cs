using System.Diagnostics;
using System.Formats.Tar;
using Glo.Writer;

namespace Glo.Tests.Processes;

/// <summary>A program of the first release, built from the repository's history, shares a database with this one.</summary>
[Category("Extended")]
internal sealed class ReleasedProgramTests : ToolFixture
{
    private const string Release = "429fc25";

    private const string Program = """
        using var db = Glo.GloPostgres.Connect(args[0], JournalObjCreator.Instance);
        if (args is [_, "open"])
        {
            return;
        }

        for (var end = DateTime.UtcNow.AddMinutes(1); DateTime.UtcNow < end;)
        {
            if (Glo.Writer.Race.Step(db) is { } receipt)
            {
                Console.WriteLine(receipt);
            }
        }
        """;

    [Test]
    public async Task ItRacesWithThisOneForVersionsKeysAndTargetsAndNeitherBreaksARule()
    {
        var schema = Own(new PostgresSchema());
        string released = Build();
        Assert.That(Own(new Running(released, schema.Location, "open")).Exit(), Is.Zero);
        using var database = await GloPostgres.ConnectAsync(schema.Location, JournalObjCreator.Instance);
        Assert.That(schema.Ask("select to_regproc('glo_try_commit') is not null"), Is.True);
        Bank.Open(database);
        using var changes = new Inbox<ObjChange>();
        using var watch = database.OpenSession().All<Receipt>().Watch(changes.Add);

        List<Running> old = [.. Enumerable.Range(0, 2).Select(_ => Own(new Running(released, schema.Location)))];
        old.ForEach(program => program.AwaitMore(1));
        var own = await Task.WhenAll(Enumerable.Range(0, 2).Select(_ => Task.Factory.StartNew(
            () => Enumerable.Range(0, 150).Select(_ => Race.Step(database)).OfType<ObjId>().ToList(),
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)));
        old.ForEach(program => program.AwaitMore(1));
        old.ForEach(program => program.Kill());

        List<ObjId> receipts = [.. own.SelectMany(ids => ids)];
        Assert.That(receipts, Is.Not.Empty);
        Bank.AssertBalanced(database, old, receipts);
        await using var session = database.OpenSession();
        Assert.That(session.All<Entry>().Select(entry => entry.Key), Is.Unique);
        int count = await session.All<Receipt>().CountAsync();
        Assert.That(changes.Take(count).Select(change => change.Kind), Is.All.EqualTo(ChangeKind.Added));
    }

    private static string Repository() => Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../../.."));

    private static void Run(string folder, string program, params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.That(process.ExitCode, Is.Zero, $"{program} failed. This needs a clone with the commit {Release}. {output}");
    }

    private string Build()
    {
        string source = Directory.CreateDirectory(Folder.File("release")).FullName;
        string project = Path.Combine(source, "tests", "Glo.Writer");
        Run(Repository(), "git", "archive", $"--output={Folder.File("release.tar")}", Release);
        TarFile.ExtractToDirectory(Folder.File("release.tar"), source, overwriteFiles: false);
        foreach (string file in (string[])["Model.cs", "Work.cs", "Race.cs"])
        {
            File.Copy(Path.Combine(Repository(), "tests", "Glo.Writer", file), Path.Combine(project, file), overwrite: true);
        }

        string projectFile = Path.Combine(project, "Glo.Writer.csproj");
        File.WriteAllText(
            projectFile, File.ReadAllText(projectFile).Replace("Glo.Hosting", "Glo.Postgres", StringComparison.Ordinal));
        File.WriteAllText(Path.Combine(project, "Program.cs"), $"using Glo;\nusing Glo.Writer;\n{Program}");
        Run(project, Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            "build", "-p:RunAnalyzers=false", "-m:1", "-v:q", "-nodeReuse:false");
        return Path.Combine(project, "bin", "Debug", "net10.0", "Glo.Writer");
    }
}
