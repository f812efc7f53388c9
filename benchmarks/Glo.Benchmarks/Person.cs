namespace Glo.Benchmarks;

[Persistent]
internal sealed partial class Person
{
    [Indexed(Unique = true)] public required string Email { get; set; }

    public required string Name { get; set; }

    [Indexed] public int Score { get; set; }

    public double Balance { get; set; }

    public DateTime Joined { get; set; }

    /// <summary>Depends on every member, so that no contender can skip one.</summary>
    public long Checksum => Email.Length + Email[0] + Name.Length + Score + (long)Balance + (Joined.Ticks % 1000);

    /// <summary>Makes a database of so many people in a folder, closes it and returns the folder.</summary>
    public static string StoreIn(string folder, int count)
    {
        using var database = GloDatabase.Open(folder, BenchObjCreator.Instance);
        database.OpenSession().StoreAll(Generate(count));
        return folder;
    }

    /// <summary>
    /// The same people on every call. Both indexes get their keys in random order, with ten people for each score.
    /// </summary>
    public static Person[] Generate(int count, int seed = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(i => new Person
        {
            Email = $"{random.GetString("abcdefghijklmnopqrstuvwxyz", 8)}{seed}.{i}@example.org",
            Name = random.GetString("abcdefghij klmnopqrstuvwxyz", random.Next(8, 20)),
            Score = random.Next(Math.Max(count / 10, 1)),
            Balance = random.NextDouble() * 10_000,
            Joined = DateTime.UnixEpoch.AddTicks(random.NextInt64(TimeSpan.TicksPerDay * 20_000)),
        })];
    }
}
