using Glo.Tests.Schema;

namespace Glo.Tests.Server;

internal sealed class ServingTests : ServerFixture
{
    [Test]
    public void SeveralDatabasesAreServedApartAndAsFoldersThatOpenWithoutTheServer()
    {
        var server = Start(options => options.KnownBases.Add("People"));
        using var people =
            GloClient.Connect($"{server.Address}People", FirstObjCreator.Instance, new GloOptions { Token = TestServer.Token });
        people.OpenSession().Store(new First.Person { Name = "Ada" });
        Connect(server).OpenSession().Store(new Account());
        server.Dispose();

        using var folder = GloDatabase.Open(Folder.File("People"), FirstObjCreator.Instance);
        Assert.That(folder.OpenSession().All<First.Person>().Single().Name, Is.EqualTo("Ada"));
    }

    [Test]
    public void ASchemaFileCreatesAndChangesADatabaseAndAStaleOneChangesNothing()
    {
        foreach (var (file, program) in (ValueTuple<ObjCreator, ObjCreator>[])
        [
            (FirstObjCreator.Instance, FirstObjCreator.Instance), (SecondObjCreator.Instance, SecondObjCreator.Instance),
            (FirstObjCreator.Instance, SecondObjCreator.Instance),
        ])
        {
            File.WriteAllText(Folder.File("Test.ini"), file.SchemaText.ReplaceLineEndings("\r\n"), System.Text.Encoding.Unicode);
            using var server =
                Start(options => options.Tokens.Add(new GloToken("app", "writer") { Roles = { ["*"] = GloRole.Write } }));

            Assert.That(() => server.Connect(program, new GloOptions { Token = "writer" }).Dispose(), Throws.Nothing);
        }
    }

    [Test]
    public void MaintenanceAndBackupsWorkThroughAServerWithAnEncryptedDatabase()
    {
        GloKey key = GloKey.FromBytes(new byte[32]), other = GloKey.FromPassphrase("other");
        var database = Connect(Start(options => options.Database.Key = key));
        database.OpenSession().StoreAll([Album.Of("One"), new Document { Body = new Blob(new byte[3_000_000]) }]);
        List<string> stages = [];

        database.Reindex(new Reporter(progress => stages.Add(progress.Stage)));
        database.Compact();
        database.Backup(Folder.File("same"));
        database.CopyTo(Folder.File("plain"), key: null);
        database.CopyTo(Folder.File("other"), other);

        Assert.That(stages, Does.Contain("Building indexes"));
        Assert.That(Directory.GetDirectories(Folder.Path, ".*"), Is.Empty);
        Assert.That(() => database.Backup(Folder.File("same")), Fails<GloException>("not empty"));
        foreach (var (name, itsKey) in (ValueTuple<string, GloKey?>[])[("same", key), ("plain", null), ("other", other)])
        {
            using var copy = GloDatabase.Open(Folder.File(name), TestObjCreator.Instance, new GloOptions { Key = itsKey });
            Assert.That(copy.OpenSession().All<Album>().ByTitle.Single().Artist.Name, Is.EqualTo("Artist of One"));
            copy.Check();
        }
    }

    [Test]
    public void TwoServersShareADatabaseOnPostgres()
    {
        var schema = Own(new PostgresSchema());
        GloDatabase[] through =
            [.. Enumerable.Range(0, 2).Select(_ => Connect(Start(options => options.Locations["Test"] = schema.Location)))];
        using GloSession first = through[0].OpenSession("first"), second = through[1].OpenSession();
        using var changes = new Inbox<ObjChange>();
        using var watch = second.All<Album>().Watch(changes.Add);

        var album = Album.Of("One", "track");
        first.Store(album);
        var theirs = second.Get<Album>(changes.Take().ObjId)!;
        using var held = first.Lock(album, LockMode.WriteVsWrite);

        Assert.That((theirs.Tracks[0].Name, second.CanLock(theirs, LockMode.WriteVsWrite)), Is.EqualTo(("track", false)));
        Assert.That(through[1].GetLocks().Select(info => info.Session), Is.EqualTo((string[])["first", "first"]));
    }
}
