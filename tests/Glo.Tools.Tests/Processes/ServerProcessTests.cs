using Glo.Writer;

namespace Glo.Tests.Processes;

[Category("Extended")]
internal sealed class ServerProcessTests : ToolFixture
{
    [Test]
    public void AServerThatIsKilledUnderLoadLosesNoAcknowledgedCommit()
    {
        List<Running> movers = [];
        for (int round = 0; round < 3; round++)
        {
            var (server, url) = Serve();
            using var database = Connect(url);
            Action<GloDatabase> begin = round == 0 ? Bank.Open : database => Bank.AssertBalanced(database, movers);
            begin(database);
            List<Running> running =
                [.. Enumerable.Range(0, round < 2 ? 3 : 0).Select(_ => Own(new Running("Glo.Writer", url, "transfer")))];
            running.ForEach(mover => mover.AwaitMore(40));

            server.Kill();
            running.ForEach(mover => mover.Exit());
            movers.AddRange(running);
        }

        Assert.That(movers.Select(mover => mover.Errors[0]), Is.All.Match("ConnectionException|CommitOutcomeUnknownException"));
    }

    [Test]
    public void AClientThatIsKilledUnderLoadLosesWhatItHeldAndNoAcknowledgedCommit()
    {
        string url = Serve().Url;
        using var database = Connect(url);
        Bank.Open(database);
        List<Running> movers = [.. Enumerable.Range(0, 3).Select(_ => Own(new Running("Glo.Writer", url, "transfer")))];
        movers.ForEach(mover => mover.AwaitMore(40));

        Bank.KillOneWithinATransaction(database, movers);

        movers.ForEach(mover => mover.Kill());
        Eventually.Holds(() => database.GetLocks().Count == 0);
        Bank.AssertBalanced(database, movers);
    }

    [Test]
    [Platform(Exclude = "Win", Reason = "Windows has no SIGTERM.")]
    public void SigtermUnderLoadClosesTheDatabaseCleanly()
    {
        var (server, url) = Serve();
        using var database = Connect(url);
        Bank.Open(database);
        var mover = Own(new Running("Glo.Writer", url, "transfer"));
        using var watch = database.OpenSession().All<Purse>().Watch(_ => { });
        mover.AwaitMore(40);

        Assert.That(server.Terminate(), Is.Zero, string.Join('\n', server.Errors));
        mover.Exit();
        Assert.That(server.Errors, Has.Some.Contains("Closed all databases").And.None.Match("Error|Critical"));
        Assert.That(Directory.GetFiles(Folder.File("data/Bank"), "glo.log*").Sum(log => new FileInfo(log).Length), Is.Zero);
        using var folder = GloDatabase.Open(Folder.File("data/Bank"), JournalObjCreator.Instance);
        Bank.AssertBalanced(folder, [mover]);
    }

    [Test]
    public void ASecondServerSaysWhyItCannotStart()
    {
        var (_, url) = Serve();
        Connect(url).Dispose();
        var second = Own(new Running("Glo.Cli", "serve", "--ini", Folder.File("DB.ini")));
        Assert.That(second.Exit(), Is.EqualTo(4));
        Assert.That(second.Errors, Has.One.Contains("already open"));

        File.WriteAllText(Folder.File("DB.ini"), $"[Server]\nPort={new Uri(url).Port}\nKnownBases=Other");
        Glo("serve", "--ini", Folder.File("DB.ini")).Failed(global::Glo.Cli.ExitCode.Failed, "Change Port");
    }

    [Test]
    public void TwoBoardsSeeEachOthersLocksAndChanges()
    {
        string ini = IniFor(Serve().Url);
        Running ada = Own(new Running("SharedBoard", "Ada", ini)), bo = Own(new Running("SharedBoard", "Bo", ini));
        _ = (ada.Await("Commands:"), bo.Await("Commands:"));

        ada.Type("add Buy tea");
        bo.Await("* 1. [ ] Buy tea");
        ada.Type("take 1");
        bo.Await("* Ada takes card 1.");
        bo.Type("text 1 Buy coffee");
        bo.Await("Card 1 is taken by Ada.");
        ada.Kill();
        bo.Await("* Ada drops card 1.");
        bo.Type("done 1");

        Assert.That(bo.Await("[x]"), Is.EqualTo("* 1. [x] Buy tea"));
    }

    private static GloDatabase Connect(string url) =>
        GloClient.Connect(url, JournalObjCreator.Instance, new GloOptions { Token = TestServer.Token });

    private (Running Server, string Url) Serve()
    {
        File.WriteAllText(Folder.File("DB.ini"), "[Server]\nPort=0\nKnownBases=Bank");
        var server = Own(new Running("Glo.Cli", "serve", "--ini", Folder.File("DB.ini")));
        return (server, $"{server.Await("Listening on").Split(' ')[^1]}/Bank");
    }
}
