using System.Diagnostics;
using Glo.Common;
using Glo.Tests.Server;

namespace Glo.Tests.Hosting;

internal sealed class TelemetryTests : ServerFixture
{
    [Test]
    public void EachCallNamesItsOperationAndItsClass()
    {
        var session = Own(GloDatabase.Open(Folder.File("music") + "/", TestObjCreator.Instance)).OpenSession();
        var artist = new Artist { Name = "Ada" };
        session.Store(new Lyrics());
        using var heard = new TelemetryRecorder();

        session.Store(artist);
        session.StoreAll([new Lyrics(), new Lyrics()]);
        session.StoreAll([new Lyrics(), new Account(), new Account()]);
        session.Get<object>(artist.ObjId);
        session.All<Artist>().ByName.Find("Ada");
        _ = (session.All<Account>().Count(), session.All<Lyrics>().ToList(), session.All<Artist>().AsEnumerable().First());
        session.Refresh(artist);
        session.Lock(artist, LockMode.Exclusive).Dispose();
        session.Delete(artist.ObjId);

        string[] expected =
        [
            "store Artist", "store Lyrics", "store ", "get Artist", "find Artist", "query Account", "query Lyrics",
            "query Artist", "refresh Artist", "lock Artist", "delete Artist",
        ];
        Assert.That(heard.Durations.Select(Describe), Is.EqualTo(expected));
        Assert.That(heard.Spans.Select(Describe), Is.EqualTo(expected));
        Assert.That(heard.Spans.Select(tags => tags.GetValueOrDefault("db.operation.batch.size")).Take(3),
            Is.EqualTo(new int?[] { null, 2, 3 }));
        Assert.That(heard.Durations[1], Is.EquivalentTo(new Dictionary<string, object?>
        {
            ["db.system.name"] = "glo",
            ["db.operation.name"] = "store",
            ["db.namespace"] = "music",
            ["db.collection.name"] = "Lyrics",
        }));

        static string Describe(Dictionary<string, object?> tags) =>
            $"{tags["db.operation.name"]} {tags.GetValueOrDefault("db.collection.name")}";
    }

    [Test]
    public void CallsToAServerNameItAndTheirFailures()
    {
        var server = Start();
        var session = Connect(server).OpenSession();
        var artist = new Artist { Name = "Ada" };
        session.Store(artist);
        server.Dispose();
        using var heard = new TelemetryRecorder();

        Action[] reads =
        [
            () => session.Get<Artist>(artist.ObjId), () => session.All<Artist>().ByName.Find("Ada"),
            () => session.All<Artist>().Count(), () => session.All<Artist>().ToList(),
            () => _ = session.All<Artist>().AsEnumerable().First(), () => session.Refresh(artist),
            () => session.Lock(artist, LockMode.Exclusive),
        ];
        Array.ForEach(reads, read => Assert.That(read, Throws.TypeOf<ConnectionException>()));

        var described = heard.Durations.Concat(heard.Spans)
            .Select(tags => (tags["db.namespace"], tags["server.address"], tags["server.port"], tags["error.type"]));
        Assert.That(described, Has.Exactly(2 * reads.Length).Items
            .And.All.EqualTo(("Test", "127.0.0.1", server.Address.Port, "Glo.ConnectionException")));
    }

    [TestCase("Host=db.invalid;Username=ada;Password=secret;Database=shop;Search Path=glo,public", "shop|glo", 5432)]
    [TestCase("postgresql://ada:secret@db.invalid:6432,standby.invalid/shop", "shop", 6432)]
    [TestCase("Host=db.invalid;Username=ada;Password=secret", null, 5432)]
    public void APostgresLocationGivesItsNamesAndNoCredentials(string location, string? name, int port) =>
        Assert.That(new Glo.Postgres.PostgresBackend(location).Address,
            Is.EqualTo(new DatabaseAddress(name, "db.invalid", port)));

    [Test]
    public void NothingIsMeasuredWhileNobodyListens() =>
        Assert.That(new Telemetry("Unheard", "unheard", ActivityKind.Client).Start("get", new DatabaseAddress("music")), Is.Null);
}
