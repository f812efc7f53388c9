using System.Diagnostics;

namespace Glo.Benchmarks;

/// <summary>What reads allocate, how they scale over threads, and how long single commits take.</summary>
internal static class CostsSuite
{
    private const int Objects = 100_000;

    public static void Run(WorkFolder folder)
    {
        var people = Person.Generate(Objects);
        int[] places = [.. Enumerable.Range(0, Objects).Shuffle()];
        string[] emails = Array.ConvertAll(places, place => people[place].Email);
        using (var glo = new GloContender(folder.Next(), Contender.LargeCache))
        {
            glo.InsertAll(people);
            Measurements.Of(warmUps: 3, rounds: 9, measurements =>
            {
                foreach (int threads in (int[])[2, 1])
                {
                    measurements.Time("get by id", threads == 1 ? "one thread" : "two threads", 4 * Objects, () =>
                        Threads.Sum(
                            threads, _ => Enumerable.Range(0, 4 / threads).Sum(_ => glo.GetById(places, isTracked: false))));
                }
            }).Print("Reading threads");

            Console.WriteLine("\nBytes allocated for each object\n");
            Allocations("the object and its members alone", () => people.Sum(person => Copy(person).Checksum));
            Allocations("get by id", () => glo.GetById(places, isTracked: false));
            Allocations("get by unique key", () => glo.GetByEmail(emails, isTracked: false));
            Allocations("scan", glo.Scan);
        }

        BesideABareFlush(folder);
        UnderCheckpoints(folder);
    }

    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
    private static Person Copy(Person person) => new() { Email = new(person.Email.AsSpan()), Name = new(person.Name.AsSpan()) };

    private static void Allocations(string work, Func<long> read)
    {
        read();
        long before = GC.GetAllocatedBytesForCurrentThread();
        read();
        Console.WriteLine($"- {work}: {(double)(GC.GetAllocatedBytesForCurrentThread() - before) / Objects:F1}");
    }

    private static void BesideABareFlush(WorkFolder folder) => Measurements.Of(warmUps: 2, rounds: 7, measurements =>
    {
        const int Commits = 1000;
        using var glo = new GloContender(folder.Next(), Contender.LargeCache);
        using var file = File.Create(Path.Combine(folder.Next(), "plain"), bufferSize: 0);
        var people = Person.Generate(Commits);
        measurements.Time("one commit", "Glo", Commits, () => glo.InsertEach(people));
        measurements.Time("one commit", "append and flush", Commits, () => Array.ForEach(people, _ =>
        {
            file.Write(stackalloc byte[200]);
            file.Flush(flushToDisk: true);
        }));
    }).Print("A commit beside a bare append of 200 bytes and a flush");

    /// <summary>The objects are large, so that the log fills and is checkpointed many times.</summary>
    private static void UnderCheckpoints(WorkFolder folder)
    {
        const int Commits = 20_000, NameLength = 8000;
        Console.WriteLine(
            $"\n{Commits:N0} commits of {NameLength:N0} bytes\n\n| µs | median | 99th percentile | most |\n| --- | --: | --: | "
            + "--: |");
        foreach (var contender in (Contender[])[Contender.Glo, Contender.Sqlite])
        {
            using var db = contender.Open(folder.Next(), Contender.LargeCache);
            db.InsertAll(Person.Generate(Objects));
            List<double> times = [.. Person.Generate(Commits, seed: 2).Select(person =>
            {
                person.Name = person.Name.PadRight(NameLength);
                long start = Stopwatch.GetTimestamp();
                db.InsertEach([person]);
                return Stopwatch.GetElapsedTime(start).TotalMicroseconds;
            }).Order()];
            Console.WriteLine(
                $"| {contender.Name} | {times[Commits / 2]:N0} | {times[Commits * 99 / 100]:N0} | {times[^1]:N0} |");
        }
    }
}
