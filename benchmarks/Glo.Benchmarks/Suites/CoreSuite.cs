namespace Glo.Benchmarks;

/// <summary>The basic operations of embedded databases. Each round starts from an empty one.</summary>
internal sealed class CoreSuite
{
    private const int Commits = 500, RangeWidth = 10, MostLookups = 100_000;

    /// <summary>One person in a hundred has less.</summary>
    private const double LowBalance = 100;

    private readonly int _objects, _inRanges;
    private readonly long _cacheSize;
    private readonly int[] _places, _leastScores, _deleted;
    private readonly string[] _emails;
    private readonly Update[] _updates;

    private CoreSuite(int objects, long cacheSize)
    {
        var random = new Random(1);
        var people = Person.Generate(objects);
        var scores = people.CountBy(person => person.Score).ToDictionary();
        (_objects, _cacheSize) = (objects, cacheSize);
        _places = [.. people.Take(MostLookups).Select(_ => random.Next(objects))];
        _emails = [.. _places.Select(place => new string(people[place].Email.AsSpan()))];
        _leastScores = [.. _places.Take(_places.Length / 100).Select(_ => random.Next((objects / 10) - RangeWidth))];
        _inRanges = _leastScores.Sum(least => Enumerable.Range(least, RangeWidth).Sum(score => scores.GetValueOrDefault(score)));
        _updates =
            [.. Enumerable.Range(0, objects / 5).Select(i => new Update(i * 5, random.Next(objects / 10), random.Next(10_000)))];
        _deleted = [.. _updates.Select(update => update.Place + 1)];
    }

    /// <summary>Each contender runs its number of rounds, as the slow ones take minutes for one.</summary>
    public static void Run(WorkFolder folder, int objects, long cacheSize, params (Contender Contender, int Rounds)[] field)
    {
        var small = new CoreSuite(20_000, cacheSize);
        Measurements.Of(
            warmUps: 3, rounds: 0, ignored => Array.ForEach(field, entry => small.Round(folder, entry.Contender, ignored)));

        var (suite, measurements) = (new CoreSuite(objects, cacheSize), new Measurements());
        for (int round = 0; round < field.Max(entry => entry.Rounds); round++)
        {
            foreach (var (contender, _) in field.Where(entry => round < entry.Rounds))
            {
                suite.Round(folder, contender, measurements);
            }
        }

        string title = $"{objects:N0} objects and a cache of {cacheSize >> 20} MiB";
        measurements.Print($"{title}, SQLite {SqliteConnection.Version}");
        Chart.Write($"data/chart-{objects}-{cacheSize >> 20}.svg", $"Each peer's cost over Glo's, with {title}", measurements);
    }

    private void Round(WorkFolder folder, Contender contender, Measurements measurements)
    {
        string path = folder.Next(), name = contender.Name;
        using (var db = contender.Open(path, _cacheSize))
        {
            Insert("bulk insert, two indexes", Person.Generate(_objects), db.InsertAll);
            measurements.Time("get by id", name, _places.Length, () => db.GetById(_places, isTracked: false));
            measurements.Time("get by unique key", name, _places.Length, () => db.GetByEmail(_emails, isTracked: false));
            measurements.Time("get by id, tracked", name, _places.Length, () => db.GetById(_places, isTracked: true));
            measurements.Time("get by unique key, tracked", name, _places.Length, () => db.GetByEmail(_emails, isTracked: true));
            measurements.Time("index range", name, _inRanges, () => db.ReadRanges(_leastScores, RangeWidth));
            measurements.Time("scan", name, _objects, db.Scan);
            measurements.Time("filter without an index", name, _objects, () => db.Filter(LowBalance));
            measurements.Add("bytes on disk", name, (double)WorkFolder.SizeOf(path) / _objects);
            measurements.Time("bulk update", name, _updates.Length, () => db.UpdateAll(_updates));
            measurements.Time("bulk delete", name, _deleted.Length, () => db.DeleteAll(_deleted));
            Insert("one commit", Person.Generate(Commits, seed: 2), db.InsertEach);
            measurements.Agree("what the writes left", name, db.Scan() + db.ReadRanges(_leastScores[..100], RangeWidth));
        }

        Directory.Delete(path, recursive: true);

        void Insert(string work, Person[] people, Action<Person[]> insert) =>
            measurements.Time(work, name, people.Length, () => insert(people));
    }
}
