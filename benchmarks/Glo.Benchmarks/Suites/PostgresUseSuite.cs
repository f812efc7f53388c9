namespace Glo.Benchmarks;

/// <summary>Updates, filters, and commits beside a large open transaction, on PostgreSQL.</summary>
internal static class PostgresUseSuite
{
    private const int Objects = 50_000, Commits = 60;

    /// <summary>One person in a hundred has less.</summary>
    private const double LowBalance = 100;

    public static void Run(params (string Name, Func<IPostgresContender> Open)[] field)
    {
        var (random, seed) = (new Random(1), 2);
        var databases = Array.ConvertAll(field, each => (each.Name, Quiet: Filled(each.Open()), Busy: Filled(each.Open())));
        var transactions = Array.ConvertAll(databases, each => each.Busy.InsertWithoutCommit(Person.Generate(Objects, seed)));
        var measurements = Measurements.Of(warmUps: 40, rounds: 75, measurements =>
        {
            Update[] updates = [.. Enumerable.Range(0, Commits)
                .Select(_ => new Update(random.Next(Objects), random.Next(Objects / 10), random.Next(10_000)))];
            seed++;
            foreach (var (name, quiet, busy) in databases)
            {
                var (few, others) = (Person.Generate(Commits, seed), Person.Generate(Commits, seed));
                measurements.Time("one commit", name, Commits, () => quiet.InsertEachAsync(few).Wait());
                measurements.Time("the same beside 50,000 inserts", name, Commits, () => busy.InsertEachAsync(others).Wait());
                measurements.Time("get, change and commit", name, Commits, () => quiet.UpdateEachAsync(updates).Wait());
            }
        });
        Array.ForEach(transactions, transaction => transaction.Dispose());
        foreach (var (name, quiet, busy) in databases)
        {
            measurements.Agree("what was written", name, quiet.Scan() + busy.Scan());
            quiet.Dispose();
            busy.Dispose();
        }

        MeasureFilters(field, measurements);
        measurements.Print("PostgreSQL in use");
    }

    private static void MeasureFilters((string Name, Func<IPostgresContender> Open)[] field, Measurements measurements)
    {
        var databases = Array.ConvertAll(field, each => (each.Name, Db: Filled(each.Open())));
        foreach (var (name, db) in Enumerable.Repeat(databases, 41).SelectMany(round => round))
        {
            measurements.Time("filter without an index", name, Objects, () => db.Filter(LowBalance));
        }

        Array.ForEach(databases, each => each.Db.Dispose());
    }

    private static IPostgresContender Filled(IPostgresContender db)
    {
        db.InsertAll(Person.Generate(Objects));
        return db;
    }
}
