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
    private readonly List<IDisposable> _claims = [];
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
        using var crowded = NewOnServer();
        List<GloSession> held = [.. Person.Generate(Sessions).Select(person => Hold(crowded.OpenSession(), person))];
        Compare($"GloServer while it holds {Sessions} sessions", ("GloServer", () => new GloContender(NewOnServer())), EfCore);
        WorkAtOnce(held);
        _claims.ForEach(claim => claim.Dispose());
    }

    public void OnPostgres() => Compare(
        $"PostgreSQL {PostgresCluster.Ask(_postgres.ConnectionString, "show server_version")}",
        ("Glo", () => new GloContender(GloPostgres.Connect(NewOnPostgres(), BenchObjCreator.Instance))),
        EfCore,
        ("Marten", () => new MartenContender(NewOnPostgres())));

    public void Dispose()
    {
        _server.Kill();
        _server.Dispose();
        _postgres.Dispose();
    }

    [GeneratedRegex(@"http://[\d.]+:\d+")]
    private static partial Regex Address();

    private GloSession Hold(GloSession session, Person person)
    {
        session.Store(person);
        _claims.AddRange([session.Lock(person, LockMode.ReadVsDelete), session.Watch(person, _ => { })]);
        return session;
    }

    private static void WorkAtOnce(List<GloSession> sessions)
    {
        const int Turns = 20;
        long start = Stopwatch.GetTimestamp();
        Task.WaitAll(sessions.Zip(Person.Generate(Sessions), async (session, own) =>
        {
            for (int turn = 0; turn < Turns; turn++)
            {
                var person = await session.All<Person>().ByEmail.FindAsync(own.Email);
                person!.Score = -1 - turn;
                await session.StoreAsync(person);
            }
        }));
        double rate = Sessions * Turns / Stopwatch.GetElapsedTime(start).TotalSeconds;
        Console.WriteLine(sessions[0].All<Person>().ByScore.EqualTo(-Turns).Count() == Sessions
            ? $"\nAll {Sessions} at once, each with a lock and a watch: {rate:N0} reads and as many commits a second."
            : throw new InvalidOperationException("A commit is missing."));
    }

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
