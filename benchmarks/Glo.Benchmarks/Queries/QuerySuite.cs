namespace Glo.Benchmarks.Queries;

/// <summary>What applications ask of a database, on warm caches and with the same indexes for all.</summary>
internal static class QuerySuite
{
    /// <summary>The JIT needs about this long to finish, whatever the size.</summary>
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(1.5);

    public static void Run(WorkFolder folder, int size, int rounds)
    {
        Run(folder, Shop.Of(size), rounds);
        Run(folder, Chinook.Of(size), rounds);
    }

    private static void Run(WorkFolder folder, Dataset data, int rounds)
    {
        var (forGlo, forSqlite) = (folder.Next(), folder.Next());
        using (var filled = GloDatabase.Open(forGlo, data.Creator))
        {
            filled.OpenSession().StoreAll(data.Objects);
        }

        SqlDatabase.Create(forSqlite, data);
        File.Copy(Path.Combine(forSqlite, "people.db"), Path.Combine(forSqlite, "ef.db"));
        Array.Clear(data.Objects);
        using var glo = GloDatabase.Open(forGlo, data.Creator);
        using var sqlite = new SqlDatabase(forSqlite);
        using var efCore = new EfDatabase(Path.Combine(forSqlite, "ef.db"));
        var measurements = new Measurements();
        foreach (var work in data.Works)
        {
            long start = TimeProvider.System.GetTimestamp();
            do
            {
                Round(work, new Measurements());
            }
            while (TimeProvider.System.GetElapsedTime(start) < WarmUp);

            for (int round = 0; round < rounds; round++)
            {
                Round(work, measurements);
            }
        }

        measurements.Print($"{data.Title}, SQLite {SqliteConnection.Version}");

        void Round(Work work, Measurements into)
        {
            into.Time(work.Name, "Glo", work.Operations, () => work.OnGlo(glo));
            into.Time(work.Name, "SQLite", work.Operations, () => work.OnSqlite(sqlite));
            into.Time(work.Name, "EF Core", work.Operations, () => work.OnEfCore(efCore));
        }
    }
}
