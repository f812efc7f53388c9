using System.Diagnostics;
using System.Globalization;
using Glo.Writer;

namespace Glo.Tests.Storage;

internal sealed class ProcessTests
{
    [Test]
    public void AKilledProcessLosesNoCommitThatHadReturned()
    {
        using var folder = new TempFolder();
        var random = new Random(1);
        for (int kill = 0; kill < 20; kill++)
        {
            using var writer = StartWriter(folder);
            string output =
                string.Concat(Enumerable.Range(0, 1 + random.Next(80)).Select(_ => writer.StandardOutput.ReadLine() + "\n"));
            Thread.SpinWait(random.Next(100_000));
            writer.Kill();
            output += writer.StandardOutput.ReadToEnd();
            writer.WaitForExit();
            int acknowledged = int.Parse(output.Split('\n')[^2], CultureInfo.InvariantCulture);

            using var database = GloDatabase.Open(folder.Path, JournalObjCreator.Instance);
            using var session = database.OpenSession();
            int last = session.All<Head>().Single().LastBatch;
            var expected = Enumerable.Range(1, last).TakeLast(Entry.BatchesKept).SelectMany(Entry.BatchOf);
            Assert.That(last, Is.InRange(acknowledged, acknowledged + 1));
            Assert.That(session.All<Entry>().Select(entry => (entry.Key, entry.Text))
                .SequenceEqual(expected.Select(entry => (entry.Key, entry.Text))));
            Backend.Check(database);
        }
    }

    [Test]
    public void ASecondProcessIsRefusedUntilTheFirstEnds()
    {
        using var folder = new TempFolder();
        using var writer = StartWriter(folder);
        try
        {
            Assert.That(writer.StandardOutput.ReadLine(), Is.EqualTo("1"));
            Assert.That(() => GloDatabase.Open(folder.Path, JournalObjCreator.Instance), Throws.TypeOf<DatabaseInUseException>());
        }
        finally
        {
            writer.Kill();
            writer.WaitForExit();
        }

        using var database = GloDatabase.Open(folder.Path, JournalObjCreator.Instance);
        Assert.That(database.OpenSession().All<Head>().Count(), Is.EqualTo(1));
    }

    /// <summary>It runs on the tests' frameworks, because their folder lacks the libraries that ASP.NET Core has.</summary>
    private static Process StartWriter(TempFolder folder)
    {
        string frameworks = Path.ChangeExtension(typeof(ProcessTests).Assembly.Location, "runtimeconfig.json");
        return Process.Start(new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            ["exec", "--runtimeconfig", frameworks, typeof(Head).Assembly.Location, folder.Path])
        {
            RedirectStandardOutput = true,
        })!;
    }
}
