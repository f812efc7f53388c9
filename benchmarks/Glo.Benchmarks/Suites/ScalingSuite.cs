namespace Glo.Benchmarks;

/// <summary>Counting and seeking by position, in a database and in one ten times as large.</summary>
internal static class ScalingSuite
{
    private const int Operations = 20_000, SmallCache = 16 << 20;

    public static void Run(WorkFolder folder)
    {
        int[] sizes = [100_000, 1_000_000];
        string[] paths = Array.ConvertAll(sizes, size => Person.StoreIn(folder.Next(), size));
        var databases = Array.ConvertAll(paths, path => GloDatabase.Open(path, BenchObjCreator.Instance));
        Measurements.Of(warmUps: 2, rounds: 7, measurements =>
        {
            foreach (var (size, database) in sizes.Zip(databases))
            {
                using var session = database.OpenSession();
                Measure(measurements, session.All<Person>().AsUntracked(), size);
            }
        }).Print("The same work on ten times the objects");
        Array.ForEach(databases, database => database.Dispose());
        Measurements.Of(warmUps: 30, rounds: 31, measurements =>
        {
            foreach (var (size, path) in sizes.Zip(paths))
            {
                GloDatabase? database = null;
                measurements.Time("open", $"{size:N0}", 1, () => database = GloDatabase.Open(path, BenchObjCreator.Instance));
                database?.Dispose();
            }
        }).Print("Opening a database that was closed cleanly");
        Console.WriteLine($"\nThe most live memory in a scan of {sizes[1]:N0} objects with a cache of {SmallCache >> 20} MiB\n");
        long before = GC.GetTotalMemory(forceFullCollection: true);
        Console.WriteLine($"- tracked: {(MostMemoryInScan(paths[1], isTracked: true) - before) >> 20} MiB");
        Console.WriteLine($"- untracked: {(MostMemoryInScan(paths[1], isTracked: false) - before) >> 20} MiB");
    }

    private static long MostMemoryInScan(string path, bool isTracked)
    {
        long most = 0, seen = 0;
        using var database = GloDatabase.Open(path, BenchObjCreator.Instance, new GloOptions { CacheSize = SmallCache });
        using var session = database.OpenSession();
        foreach (var _ in isTracked ? session.All<Person>() : session.All<Person>().AsUntracked())
        {
            most = ++seen % 100_000 == 0 ? Math.Max(most, GC.GetTotalMemory(forceFullCollection: true)) : most;
        }

        return most;
    }

    private static void Measure(Measurements measurements, AllSet<Person> people, int size)
    {
        var random = new Random(1);
        int[] places = [.. Enumerable.Range(0, Operations).Select(_ => random.Next(size))];
        Time("`Count()` of half an index", place => people.ByScore.Between(place / 20, (place + size) / 20).Count());

        var byId = people.OpenCursor();
        Time("`MoveTo(position)` in a set",
            place => byId.MoveTo(place) ? byId.Current.Checksum : throw new InvalidOperationException());

        var byEmail = people.ByEmail.OpenCursor();
        Time("`MoveTo(position)` in an index",
            place => byEmail.MoveTo(place) ? byEmail.Current.Checksum : throw new InvalidOperationException());

        // A plain lookup shows how much of the difference is the processor's caches.
        var first = people.First().ObjId;
        Time("get by id, for comparison", place => people.Get(new ObjId(first.ClassId, first.Counter + place))!.Checksum);

        void Time(string work, Func<int, long> operation) =>
            measurements.Time(work, $"{size:N0}", Operations, () => places.Sum(operation), mustAgree: false);
    }
}
