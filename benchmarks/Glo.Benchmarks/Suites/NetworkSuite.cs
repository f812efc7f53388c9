using System.Diagnostics;
using System.Text.RegularExpressions;
using Glo.Tests;

namespace Glo.Benchmarks;

/// <summary>
/// GloServer and Glo on PostgreSQL, beside EF Core and Marten. Each server is a process of its own on loopback.
/// </summary>
internal sealed partial class NetworkSuite : IDisposable
{
    private const int Objects = 50_000, Lookups = 300, Commits = 60, Sessions = 500;

    private readonly PostgresCluster _postgres;
    private readonly Process _server;
    private readonly string _url;
    private int _databases;

    private NetworkSuite(WorkFolder folder)
    {
        string ini = Path.Combine(folder.Next(), "DB.ini");
        File.WriteAllText(
            ini, $"[Server]\nPort=0\nBasePath=.\nKnownBases={string.Join('|', Enumerable.Range(1, 99).Select(n => $"d{n}"))}");
        _postgres = PostgresCluster.CreateIn(folder.Next(), "shared_buffers=256MB");
        _server = Tool.Start("serve", "--ini", ini);
        _url = Address().Match(_server.StandardError.ReadLine() ?? "").Value;
        _server.BeginOutputReadLine();
        _ = _server.StandardError.ReadToEndAsync();
    }

    private (string, Func<IRemoteContender>) EfCore => ("EF Core", () => EfContender.OnPostgres(NewOnPostgres()));

    public static void Run(WorkFolder folder, Action<NetworkSuite> part)
    {
        if (PostgresCluster.Programs is null)
        {
            Console.WriteLine("\nThis suite needs PostgreSQL's initdb, which is not installed.");
            return;
        }

        using var suite = new NetworkSuite(folder);
        part(suite);
    }

    public void OnServer()
    {
        using var onGlo = new GloCrowd(NewOnServer());
        using var onEf = new EfCrowd(NewOnPostgres());
        onGlo.InsertAll(Person.Generate(Sessions));
        onEf.InsertAll(Person.Generate(Sessions));
        Compare($"GloServer while it holds {Sessions} sessions", ("GloServer", () => new GloContender(NewOnServer())), EfCore);
        CompareCrowds(("GloServer", onGlo), ("EF Core", onEf));
    }

    public void OnPostgres() => Compare(
        $"PostgreSQL {PostgresCluster.Ask(_postgres.ConnectionString, "show server_version")}",
        ("Glo", () => new GloContender(GloPostgres.Connect(NewOnPostgres(), BenchObjCreator.Instance))),
        EfCore,
        ("Marten", () => new MartenContender(NewOnPostgres())));

    public void OnPostgresInUse() => PostgresUseSuite.Run(
        ("Glo", () => new GloContender(GloPostgres.Connect(NewOnPostgres(), BenchObjCreator.Instance))),
        ("EF Core", () => EfContender.OnPostgres(NewOnPostgres())));

    public void Dispose()
    {
        _server.Kill();
        _server.Dispose();
        _postgres.Dispose();
    }

    [GeneratedRegex(@"http://[\d.]+:\d+")]
    private static partial Regex Address();

    private static void CompareCrowds(params (string Name, ICrowd Crowd)[] field)
    {
        const int Gets = 20, Inserts = 4;
        int seed = 1;
        var measurements = Measurements.Of(warmUps: 10, rounds: 21, measurements =>
        {
            seed++;
            foreach (var (name, crowd) in field)
            {
                var (people, sum) = (Person.Generate(Sessions * Inserts, seed), 0L);
                measurements.Time("get by id", name, Sessions * Gets, () => AtOnce(Gets, async (client, turn) =>
                    Interlocked.Add(ref sum, await crowd.GetAsync(client, (client + (turn * seed)) % Sessions))));
                measurements.Time("one commit", name, people.Length, () =>
                    AtOnce(Inserts, (client, turn) => crowd.InsertAsync(client, people[(client * Inserts) + turn])));
                measurements.Agree($"the lookups of round {seed}", name, sum);
            }
        });
        Array.ForEach(field, each => measurements.Agree("what was written", each.Name, each.Crowd.Scan()));
        measurements.Print($"All {Sessions} at once");
    }

    private static void AtOnce(int turns, Func<int, int, Task> work) =>
        Task.WaitAll(Enumerable.Range(0, Sessions).Select(async client =>
        {
            for (int turn = 0; turn < turns; turn++)
            {
                await work(client, turn);
            }
        }));

    private static void Compare(string title, params (string Name, Func<IRemoteContender> Open)[] field)
    {
        var (random, seed) = (new Random(1), 1);
        var databases = Array.ConvertAll(field, contender => (contender.Name, Db: contender.Open()));
        Array.ForEach(databases, each => each.Db.InsertAll(Person.Generate(Objects)));

        // Round trips drift with the machine's other load, so the turns are many and short.
        var measurements = Measurements.Of(warmUps: 80, rounds: 151, measurements =>
        {
            int[] places = [.. Enumerable.Range(0, Lookups).Select(_ => random.Next(Objects))];
            seed++;
            foreach (var (name, db) in databases)
            {
                var few = Person.Generate(Commits, seed);
                long sum = 0;
                measurements.Time("get by id", name, Lookups, () => { sum = db.GetByIdAsync(places).Result; });
                measurements.Time("one commit", name, Commits, () => db.InsertEachAsync(few).Wait());
                measurements.Agree($"the lookups of round {seed}", name, sum);
            }
        });
        foreach (var (name, db) in databases)
        {
            measurements.Agree("what was written", name, db.Scan());
            db.Dispose();
        }

        foreach (var (name, open) in Enumerable.Repeat(field, 11).SelectMany(round => round))
        {
            using var db = open();
            var many = Person.Generate(Objects);
            measurements.Time("bulk insert, two indexes", name, Objects, () => db.InsertAll(many));
            measurements.Agree("what was inserted", name, db.Scan());
        }

        measurements.Print(title);
    }

    private GloDatabase NewOnServer() =>
        GloClient.Connect($"{_url}/d{++_databases}", BenchObjCreator.Instance, new GloOptions { Token = Tool.Token });

    private string NewOnPostgres()
    {
        PostgresCluster.Ask(_postgres.ConnectionString, $"create database d{++_databases}");
        PostgresCluster.Ask(_postgres.ConnectionString, "checkpoint");
        return $"{_postgres.ConnectionString};Database=d{_databases}";
    }
}
