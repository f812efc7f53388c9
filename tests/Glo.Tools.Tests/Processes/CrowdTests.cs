using Glo.Model;
using Glo.Writer;

namespace Glo.Tests.Processes;

/// <summary>Instances of an application that each serve 200 requests at once, with default settings all round.</summary>
[Category("Extended")]
internal sealed class CrowdTests : ToolFixture
{
    [Test]
    public void FourInstancesShareAPostgres([Values] bool isBehindPgBouncer)
    {
        var server = Own(PostgresSchema.StartOwnServer("fsync=off"));
        string direct = $"{server.ConnectionString};Search Path=glo";
        int port = isBehindPgBouncer ? Own(new PgBouncer(server.Port)).Port : server.Port;

        Serve(direct, $"{direct};Host=127.0.0.1:{port}", instances: 4);
    }

    [Test]
    public void AnInstanceWorksThroughAGloServerOnPostgres()
    {
        string direct = Own(new PostgresSchema()).Location;

        Serve(direct, Own(new TestServer(Folder.Path, options => options.Locations["Test"] = direct)).Url, instances: 1);
    }

    [Test]
    public void RequestsThatBlockDoNotStarveTheThreadPool([Values("folder", "server", "postgres")] string backend)
    {
        string location = backend switch
        {
            "folder" => Folder.File("db"),
            "server" => Own(new TestServer(Folder.Path)).Url,
            _ => Own(new PostgresSchema()).Location,
        };

        Assert.That(Own(new Running("Glo.Writer", location, "blocking")).Await("served"), Is.EqualTo("served"));
    }

    private void Serve(string direct, string location, int instances)
    {
        using var database = GloPostgres.Connect(direct, JournalObjCreator.Instance);
        Bank.Open(database);
        List<Running> crowds = [.. Enumerable.Range(0, instances).Select(_ => Own(new Running("Glo.Writer", location, "crowd")))];
        crowds.ForEach(crowd => crowd.Await("served"));

        using var session = database.OpenSession();
        Assert.That(session.All<Receipt>().Count(), Is.EqualTo(instances * Crowd.Requests));
        Assert.That(session.All<Entry>().Count(), Is.EqualTo(instances));
        Assert.That(database.GetLocks(), Is.Empty);
    }
}
