using Glo.Postgres;
using Npgsql;

namespace Glo.Tests.Postgres;

internal sealed class LocationTests : PostgresFixture
{
    [TestCase("host=db user=glo dbname=music password=secret", "Host=db;Username=glo;Database=music;Password=secret")]
    [TestCase(" dbname = music\thost = db\n", "Host=db;Database=music")]
    [TestCase(@"host=db password='a b\'c\\' port=5433", @"Host=db;Port=5433;Password=a b'c\")]
    [TestCase("host=db password=a;b=c", "Host=db;Password='a;b=c'")]
    [TestCase("password='a;b' host=db user=''", "Host=db;Password='a;b'")]
    [TestCase("Host=db;Password=a b=c", "Host=db;Password='a b=c'")]
    [TestCase("Host=db ; Username=glo", "Host=db;Username=glo")]
    [TestCase("host=a,::1 port=1,2 target_session_attrs=read-write", "Host=a:1,[::1]:2")]
    [TestCase("hostaddr=10.0.0.1 connect_timeout=3 keepalives=1 keepalives_idle=5", "Host=10.0.0.1;Timeout=3")]
    [TestCase("postgresql:///music?host=/run/postgresql&port=5433", "Host=/run/postgresql;Port=5433;Database=music")]
    [TestCase("postgres://glo:p@ss%2F@db/music", "Host=db;Username=glo;Password=p@ss/;Database=music")]
    [TestCase("postgres://db?sslmode=require&channel_binding=require", "Host=db;SSL Mode=Require;Channel Binding=Require")]
    [TestCase("postgres://db?sslrootcert=system&gssencmode=disable", "Host=db;SSL Mode=VerifyFull;GSS Encryption Mode=Disable")]
    [TestCase("postgres://db?sslnegotiation=direct&sslpassword=x", "Host=db;SSL Negotiation=Direct;SSL Password=x")]
    [TestCase("postgres://db?require_auth=scram-sha-256&passfile=f", "Host=db;Require Auth=ScramSHA256;Passfile=f")]
    [TestCase("postgres://db?options=-c%20search_path%3Dglo%20-cjit%3Don", "Host=db;Search Path=glo;Options=-cjit=on")]
    [TestCase("postgres://db?schema=glo&fallback_application_name=app", "Host=db;Search Path=glo;Application Name=app")]
    public void EachFormGivesWhatItMeans(string location, string expected)
    {
        Assert.That(PostgresBackend.IsOne(location));
        Assert.That(Pairs(Location.Parse(location).Settings), Is.EquivalentTo(Pairs(new(expected))));

        static List<string> Pairs(NpgsqlConnectionStringBuilder settings) =>
            [.. settings.Keys.Select(key => $"{key}={settings[key]}")];
    }

    [TestCase("Hots=db;Password=secret", "'hots' is not valid")]
    [TestCase("postgresql://glo:secret@db/music?colour=red", "'colour' is not valid")]
    [TestCase("Password=secret", "names no host")]
    [TestCase("dbname=music password=secret", "names no host")]
    [TestCase("Host=,;Password=secret", "names no host")]
    [TestCase("Host=db1:5432,db2:65536;Password=secret", "not a number from 1 to 65535")]
    [TestCase("Host=db;Port=70000;Password=secret", "not a number from 1 to 65535")]
    [TestCase("postgresql://glo:secret/music", "not a number from 1 to 65535")]
    [TestCase("host=db password=secret sslmode=always", "'sslmode' is not valid")]
    [TestCase("host=db password=my secret", "or URL. Write it")]
    [TestCase("host=db password='secret", "or URL. Write it")]
    [TestCase("host=db password=my secret=1", "no PostgreSQL connection string")]
    [TestCase("Host=db;Password=my;secret=1", "no PostgreSQL connection string")]
    [TestCase("Host=db;Username=glo Password=secret", "no PostgreSQL connection string")]
    [TestCase("Host=glo:secret@db", "'host' is not valid")]
    [TestCase("Host=postgresql://glo:secret@db/music", "'host' is not valid")]
    [TestCase("postgresql://glo:1?secret=1@db/music", "no PostgreSQL connection string")]
    [TestCase("postgresql://glo:my/secret@db/music", "no PostgreSQL connection string")]
    [TestCase("postgresql://db/music?password=my&secret", "no PostgreSQL connection string")]
    public void ABadLocationIsNamedWithoutItsPassword(string location, string message)
    {
        var failure = Assert.Throws<GloException>(() => Location.Parse(location))!;

        Assert.That(failure.Message, Does.Contain(message).IgnoreCase);
        Assert.That($"{failure}", Does.Not.Contain("secret"));
    }

    [TestCase("data/music")]
    [TestCase("data/host=1")]
    [TestCase("year=2025/music")]
    public void AFolderIsNoLocation(string path) => Assert.That(PostgresBackend.IsOne(path), Is.False);

    [Test]
    public void ALibpqStringConnectsAndItsFailuresHoldNoPassword()
    {
        Open().OpenSession().Store(new Account());
        var given = new NpgsqlConnectionStringBuilder(Schema.Location);
        string common = $"host=127.0.0.1 dbname={given.Database} options='-c search_path={Schema.Name}'";
        var refusing = Own(new Proxy(ServerPort) { IsRefusing = true });

        using var database = GloPostgres.Connect(
            $"{common} port={ServerPort} user={given.Username} password='{given.Password}'", TestObjCreator.Instance);
        Assert.That(database.OpenSession().All<Account>().Count(), Is.EqualTo(1));
        foreach (int port in (int[])[ServerPort, refusing.Port])
        {
            var failure = Assert.Catch<GloException>(
                () => GloPostgres.Connect($"{common} port={port} user=stranger password=secret", TestObjCreator.Instance));
            Assert.That($"{failure}", Does.Contain("PostgreSQL at 127.0.0.1 ").And.Not.Contain("secret"));
        }
    }
}
