using Glo.Common;
using Glo.LowerSeam;
using Glo.Model;
using Npgsql;

namespace Glo.Tests.Postgres;

internal sealed class PostgresTests : PostgresFixture
{
    [Test]
    public void RangesAgreeWithAModelForKeysOfEveryLength()
    {
        using var store = new Glo.Postgres.PostgresBackend(Schema.Location).OpenStore(new GloOptions(), creates: true);
        var (random, table, overlay) = (new Random(1), TableId.FirstFree, new Overlay());
        List<byte[]> keys = [.. Enumerable.Range(0, 600).Select(_ => RandomKey(random))
            .Distinct(KeyComparer.Instance).Order(KeyComparer.Instance)];
        keys.ForEach(key => overlay.Insert(table, key, [1]));
        Call.Result(store.CommitAsync(overlay.ToChangeSet(), Call.Blocking));
        using var reader = store.OpenReader();
        reader.Pin();

        for (int round = 0; round < 300; round++)
        {
            var range = new KeyRange(
                random.Next(5) == 0 ? default : RandomKey(random), random.Next(5) == 0 ? default : RandomKey(random));
            var window = new ScanWindow(random.Next(1, 30), Descending: random.Next(2) == 0, Skip: random.Next(20));
            var expected = keys.FindAll(key => range.Contains(key));
            List<Row> rows = [];
            Call.Finish(reader.ScanAsync(table, range, window, rows, Call.Blocking));

            Assert.That(
                rows.Select(row => Convert.ToHexString(row.Key)),
                Is.EqualTo((window.Descending ? Enumerable.Reverse(expected) : expected).Skip((int)window.Skip).Take(window.Limit)
                    .Select(Convert.ToHexString)));
            Assert.That(Call.Result(reader.CountAsync(table, range, Call.Blocking)), Is.EqualTo(expected.Count));
        }
    }

    [Test]
    public void ManyReservedKeysAndFewRefuseEachOther([Values(1, 2500)] int first, [Values(1, 1000, 2500)] int second)
    {
        using GloSession holder = Open().OpenSession("holder"), other = Open().OpenSession();
        var transaction = holder.BeginTransaction();
        holder.StoreAll(Artists("a", first).Append(new Artist { Name = "both" }));
        List<Artist> theirs = [.. Artists("b", second), new Artist { Name = "BOTH" }];

        Assert.That(() => other.StoreAll(theirs), Fails<UniqueViolationException>("open transaction of session 'holder'"));
        transaction.Dispose();
        other.StoreAll(theirs);
        Assert.That(holder.All<Artist>().Count(), Is.EqualTo(second + 1));
    }

    [Test]
    public void ABulkInsertFindsItsOneTakenKeyInASmallIndexAndInALargeOne([Values(1, 500, 4000)] int stored)
    {
        using var session = Open().OpenSession();
        session.StoreAll(Artists("a", stored));
        List<Artist> more = [.. Artists("b", 3000)];

        Assert.That(() => session.StoreAll([.. more, new Artist { Name = $"A{stored - 1}" }]),
            Fails<UniqueViolationException>("already belongs"));
        session.StoreAll([.. more, new Artist { Name = "a" }]);
        Assert.That(session.All<Artist>().Count(), Is.EqualTo(stored + 3001));
    }

    [Test]
    public void ABulkInsertDoesNotFetchTheBlobsThatAreThere()
    {
        const int BlobBytes = 8 * 1024 * 1024;
        Open().OpenSession().Store(new Document { Body = new Blob(new byte[BlobBytes]) });
        var network = Own(new Proxy((int)Schema.Ask("select inet_server_port()")!));
        var distant = Own(GloPostgres.Connect($"{Schema.Location};Host=127.0.0.1:{network.Port}", TestObjCreator.Instance));

        distant.OpenSession().StoreAll(Enumerable.Range(0, 3000).Select(_ => new Document { Body = new Blob([1]) }));
        Assert.That(network.CarriedBytes, Is.InRange(3000, BlobBytes / 2));
    }

    [Test]
    public async Task GetsAtOnceEachHaveTheirOwnObjectAndClosingLeavesNoConnection()
    {
        var database = Own(GloPostgres.Connect($"{Schema.Location};Maximum Pool Size=12", TestObjCreator.Instance));
        List<Account> accounts = [.. Enumerable.Range(0, 20).Select(i => new Account { Balance = i })];
        database.OpenSession().StoreAll(accounts);

        await Task.WhenAll(accounts.Select(async own =>
        {
            var copies = database.OpenSession().All<Account>().AsUntracked();
            for (int i = 0; i < 50; i++)
            {
                Assert.That((await copies.GetAsync(own.ObjId))?.Balance, Is.EqualTo(own.Balance));
            }
        }));
        database.Dispose();
        Eventually.Holds(() =>
            Schema.Ask($"select count(*) from pg_stat_activity where application_name = '{Schema.Name}'") is 0L);
    }

    [Test]
    public async Task MoreSessionsThanConnectionsTakeTurns()
    {
        var database = Own(GloPostgres.Connect($"{Schema.Location};Maximum Pool Size=12", TestObjCreator.Instance));

        await Task.WhenAll(Enumerable.Range(0, 60).Select(async i =>
        {
            await using var session = database.OpenSession();
            await session.StoreAsync(Album.Of($"{i}", "track"));
        }));
        Assert.That(database.OpenSession().All<Album>().Count(), Is.EqualTo(60));
    }

    [Test]
    public void AProcessThatOpensLeavesTheBlobThatAnotherIsWriting()
    {
        using var session = Open().OpenSession();
        byte[] bytes = [.. Enumerable.Range(0, 1_000_000).Select(i => (byte)i)];
        using var transaction = session.BeginTransaction();
        session.Store(new Document { Body = new Blob(bytes) });

        using var newcomer = Open().OpenSession();
        transaction.Commit();
        Assert.That(newcomer.All<Document>().Single().Body!.ToArray().SequenceEqual(bytes));
    }

    [Test]
    public void TheChangeLogIsPruned()
    {
        using var session = Open().OpenSession();
        var account = new Account();
        session.Store(account);
        session.Delete(account);
        Assert.That(Schema.Ask("select count(*) from glo_undo"), Is.EqualTo(1L));

        // Other tests' transactions can hold the horizon back for a moment.
        Schema.Ask("update glo_commits set at = at - interval '11 minutes'");
        Eventually.Holds(() =>
        {
            Open().Dispose();
            return Schema.Ask("select count(*) from glo_commits full join glo_undo using (xid)") is 0L;
        });
    }

    [Test]
    public void TheChangeLogOfARestoredDumpIsNeitherInTheWayNorNews()
    {
        // On the shared server, other tests' transactions would take the planted ids.
        var server = Own(PostgresSchema.StartOwnServer("fsync=off", "autovacuum=off"));
        string location = $"{server.ConnectionString};Search Path=restored";
        GloPostgres.Connect(location, TestObjCreator.Instance).Dispose();
        PostgresCluster.Ask(
            location,
            """
            insert into glo_commits (xid)
            select (pg_current_xact_id()::text::bigint + n)::text::xid8 from generate_series(1, 50000) n
            """);
        using var database = GloPostgres.Connect(location, TestObjCreator.Instance);
        using var session = database.OpenSession();
        using var changes = new Inbox<ObjChange>();
        using var watch = session.All<Account>().Watch(changes.Add);

        session.Store(new Account());
        Assert.That(changes.Take().Kind, Is.EqualTo(ChangeKind.Added));
    }

    [Test]
    public void AUnixSocketIsAHost()
    {
        string socket = PostgresCluster.SharedSocket ?? throw new IgnoreException("This needs the tests' own cluster, on Unix.");
        var database = Own(GloPostgres.Connect($"{Schema.Location};Host={Folder.Path}:1,{socket}", TestObjCreator.Instance));

        database.OpenSession().Store(new Account());
        Assert.That(Open().OpenSession().All<Account>().Count(), Is.EqualTo(1));
    }

    [Test]
    public void WhatBelongsToPostgresSaysSo()
    {
        var database = Open();
        Action[] operations = [() => database.Backup(Folder.Path), () => database.Compact(), () => database.Reindex(),
            () => database.CopyTo(Folder.Path, null)];

        Assert.That(operations, Has.All.Matches(Fails<GloException>("PostgreSQL's job")));
        Assert.That(
            () => GloPostgres.Connect(
                Schema.Location, TestObjCreator.Instance, new GloOptions { Key = GloKey.FromPassphrase("x") }),
            Fails<WrongKeyException>("PostgreSQL's job"));
    }

    [Test]
    public void TablesOfANewerFormatAreRefused()
    {
        Open().Dispose();
        Schema.Ask("update glo_meta set format = 2");

        Assert.That(() => Open(), Fails<GloException>("Update Glo"));
    }

    [Test]
    public void AUrlAndAConnectionStringNameTheSameDatabase()
    {
        Open().OpenSession("name with \0 and \uD800").Store(new Artist { Name = "'; drop table glo_rows; --" });
        var given = new NpgsqlConnectionStringBuilder(Schema.Location);
        string host = given.Host!.Contains(':', StringComparison.Ordinal) ? given.Host : $"{given.Host}:{given.Port}";
        string url =
            $"postgresql://{given.Username}:{Uri.EscapeDataString(given.Password ?? "p@ss")}@{host}/{given.Database}?search_path={Schema.Name}&sslmode=prefer";

        using var database = GloPostgres.Connect(url, TestObjCreator.Instance);
        Assert.That(database.OpenSession().All<Artist>().Single().Name, Does.StartWith("'; drop"));
    }

    /// <summary>Keys that share long beginnings, around the length at which the index cuts them.</summary>
    private static byte[] RandomKey(Random random) =>
        [.. new byte[random.Pick((int[])[0, 997, 998, 999, 1000, 3000])],
            .. random.GetItems<byte>([0, 1, 255], random.Next(1, 5))];
}
