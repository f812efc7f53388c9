using Glo.Common;
using Glo.Model;
using Glo.Postgres;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Npgsql;

namespace Glo.Tests.Postgres;

/// <summary>Roles, data sources, publications and schemas, as hosted servers have them.</summary>
internal sealed class SetupTests : PostgresFixture
{
    [Test]
    public void APublicationOfAllTablesStopsNothing([Values] bool isOfTheFirstRelease)
    {
        string location = NewDatabase();
        if (isOfTheFirstRelease)
        {
            PostgresCluster.Ask(location, FirstTables());
        }

        PostgresCluster.Ask(location, "create publication everything for all tables");
        using var database = GloPostgres.Connect(location, TestObjCreator.Instance);
        using var session = database.OpenSession();
        var album = Album.Of("a", "track");
        session.Store(album);
        session.Delete(album);

        PostgresCluster.Ask(location, "select glo_prune('0', '0')");
        Assert.That(session.All<Artist>().Count(), Is.EqualTo(1));
    }

    [Test]
    public void TablesThatCannotBeUpgradedYetWorkAsTheyAre([Values] bool isOwner)
    {
        Schema.Ask($"create schema {Schema.Name}; {FirstTables()}");
        string role = NewRole();
        Schema.Ask($"grant usage on schema {Schema.Name} to {role}; grant all on all tables in schema {Schema.Name} to {role};"
            + $"grant all on all sequences in schema {Schema.Name} to {role}");
        var blocker = Block("glo_key_blocks", "access share");

        using var session = Open(isOwner ? "" : $"Username={role}").OpenSession();
        using var transaction = session.BeginTransaction();
        session.StoreAll(Artists("a", 3000));
        Assert.That(Schema.Ask("select to_regproc('glo_try_commit') is null"), Is.True);

        blocker.Close();
        using var upgraded = Open().OpenSession();
        Assert.That(Schema.Ask("select to_regproc('glo_try_commit') is null"), Is.False);
        Assert.That(() => upgraded.Store(new Artist { Name = "a7" }), Fails<UniqueViolationException>("open transaction"));
        transaction.Commit();
        session.Store(new Artist { Name = "b" });
    }

    [Test]
    public void NothingLandsInThePublicSchema()
    {
        string location = NewDatabase();
        GloPostgres.Connect($"{location};Search Path=glo", TestObjCreator.Instance).Dispose();

        Assert.That(PostgresCluster.Ask(location, """
            select count(*) from (select relnamespace from pg_class union all select pronamespace from pg_proc) all_ (space)
            where space = 'public'::regnamespace
            """), Is.Zero);
        Assert.That(PostgresCluster.Ask(location, "select has_schema_privilege('public', 'glo', 'usage')"), Is.False);
    }

    [Test]
    public async Task ARoleThatMayOnlySelectReadsAndWatches([Values] bool seesSequences)
    {
        using var writer = Open().OpenSession();
        var album = Album.Of("a", "track");
        writer.Store(album);
        string role = NewRole();
        Schema.Ask($"grant usage on schema {Schema.Name} to {role}; grant select on all tables in schema {Schema.Name} to {role};"
            + (seesSequences ? $"grant select on all sequences in schema {Schema.Name} to {role}" : ""));
        using var log = new RecordingLogger();
        var database = Open($"Username={role}", new GloOptions { LoggerFactory = log, LockTimeout = TimeSpan.Zero });
        using var reader = database.OpenSession();
        using var changes = new Inbox<ObjChange>();
        using var watch = reader.All<Account>().Watch(changes.Add);
        using var snapshot = await reader.BeginSnapshotAsync();

        writer.Store(new Account());
        var read = reader.Get<Album>(album.ObjId)!;
        Assert.That((read.Tracks.Count, snapshot.All<Account>().Count()), Is.EqualTo((1, 0)));
        Assert.That(changes.Take().Kind, Is.EqualTo(ChangeKind.Added));
        read.Year++;
        Action[] writes =
            [() => reader.Store(read), () => reader.Store(new Account()), () => reader.Lock(read, LockMode.ReadVsWrite)];
        Assert.That(writes, Has.All.Matches(Fails<AccessDeniedException>("may only read")));
        using (writer.Lock(album, LockMode.Exclusive))
        {
            Assert.That(() => reader.Get<Album>(album.ObjId), Fails<LockException>("Exclusive"));
        }

        await database.CheckAsync();
        await database.DisposeAsync();
        log.Messages.Add("nothing else");
        Assert.That(log.Messages.Take(), Is.EqualTo("nothing else"));
    }

    [Test]
    public async Task TheProgramsDataSourceGetsItsConnectionsBackAsTheyWere()
    {
        await using var source = NpgsqlDataSource.Create($"{Schema.Location};Maximum Pool Size=5;No Reset On Close=true");
        await using (var database = await GloPostgres.ConnectAsync(source, TestObjCreator.Instance))
        {
            await using var session = database.OpenSession();
            await session.StoreAsync(Album.Of("a", "track"));
            Assert.That(session.All<Album>().AsEnumerable().Single().Tracks, Has.Count.EqualTo(1));
        }

        foreach (var connection in Enumerable.Range(0, 5).Select(_ => Own(source.OpenConnection())))
        {
            await using var command = new NpgsqlCommand(
                "select current_setting('enable_seqscan') || (select count(*) from pg_listening_channels())", connection);
            Assert.That(await command.ExecuteScalarAsync(), Is.EqualTo("on0"));
        }
    }

    [Test]
    public void ADataSourceThatCannotServeIsRefused([Values("Multiplexing=true", "Maximum Pool Size=4")] string settings) =>
        Assert.That(
            () => GloPostgres.Connect(Own(NpgsqlDataSource.Create($"{Schema.Location};{settings}")), TestObjCreator.Instance),
            Fails<GloException>("5 connections of its own"));

    [Test]
    public void ARotatingPasswordIsAskedForAtEachConnection()
    {
        var server = Own(PostgresSchema.StartOwnServer("fsync=off"));
        string password = "first", admin = server.ConnectionString;
        PostgresCluster.Ask(admin, $"create role app login password '{password}'; create schema glo authorization app");
        string rules = (string)PostgresCluster.Ask(admin, "show hba_file")!;
        File.WriteAllText(rules, $"host all app 127.0.0.1/32 scram-sha-256\n{File.ReadAllText(rules)}");
        PostgresCluster.Ask(admin, "select pg_reload_conf()");
        string location = $"{admin};Username=app;Search Path=glo";
        Eventually.Holds(() => !Throws.Nothing.ApplyTo(() => PostgresCluster.Ask(location, "select 1")).IsSuccess);
        var options = new GloOptions()
            .ConfigureNpgsql(builder => builder.UsePasswordProvider(_ => password, (_, _) => new(password)));
        using var session = Own(GloPostgres.Connect(location, TestObjCreator.Instance, options)).OpenSession();
        session.Store(new Account());

        password = "second";
        PostgresCluster.Ask(admin, $"alter role app password '{password}'");
        PostgresCluster.Ask(admin, "select count(pg_terminate_backend(pid, 10000)) from pg_stat_activity where usename = 'app'");
        Assert.That(session.All<Account>().Count(), Is.EqualTo(1));
    }

    [TestCase("select 1", null)]
    [TestCase("revoke select on glo_rows from {0}", "permission denied")]
    [TestCase("alter role {0} set default_transaction_read_only = on", "read-only")]
    [TestCase("alter role {0} nologin", "not permitted to log in")]
    public async Task TheHealthCheckFailsWhenCallsWould(string change, string? reason)
    {
        string role = NewRole();
        Schema.Ask($"create schema {Schema.Name} authorization {role}");
        var health = HealthOf(TestObjCreator.Instance, $"Username={role}");
        Assert.That((await health.CheckHealthAsync()).Status, Is.EqualTo(HealthStatus.Healthy));

        Schema.Ask(change.Replace("{0}", role, StringComparison.Ordinal));
        Schema.Ask($"select count(pg_terminate_backend(pid, 10000)) from pg_stat_activity where usename = '{role}'");
        var entry = (await health.CheckHealthAsync()).Entries["glo"];
        Assert.That(entry.Status, Is.EqualTo(reason is null ? HealthStatus.Healthy : HealthStatus.Unhealthy));
        Assert.That(entry.Description, reason is null ? Is.Null : Does.Contain(reason));
    }

    [Test]
    public async Task TheHealthCheckFailsOnceANewerProgramHasLeftThisOneBehind()
    {
        var health = HealthOf(EurosObjCreator.Instance, "");
        Assert.That((await health.CheckHealthAsync()).Status, Is.EqualTo(HealthStatus.Healthy));

        var options = new GloOptions { Migrations = { new Migration("cents").Discard("Item.Price") } };
        Own(await GloPostgres.ConnectAsync(Schema.Location, CentsObjCreator.Instance, options));
        Assert.That((await health.CheckHealthAsync()).Entries["glo"].Exception, Is.TypeOf<SchemaMismatchException>());
    }

    /// <summary>What the first release has installed.</summary>
    private static string FirstTables() =>
        Installation.Read("tables.sql") + Installation.Read("claims.sql") + Installation.Read("commits.sql");

    private HealthCheckService HealthOf(ObjCreator creator, string settings)
    {
        var source = Own(NpgsqlDataSource.Create($"{Schema.Location};Pooling=false;{settings}"));
        return Own(new ServiceCollection().AddSingleton(source).AddGloPostgres(creator).BuildServiceProvider())
            .GetRequiredService<HealthCheckService>();
    }

    private string NewDatabase()
    {
        Schema.Ask($"create database {Schema.Name}");
        Own(new Cleanup(() => Schema.Ask($"drop database {Schema.Name} with (force)")));
        return $"{PostgresCluster.Shared};Database={Schema.Name}";
    }
}
