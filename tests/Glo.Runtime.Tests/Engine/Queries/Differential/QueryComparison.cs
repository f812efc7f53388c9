namespace Glo.Tests.Queries;

#pragma warning disable GLO019 // Overridden properties are among what is tested.

/// <summary>
/// Stores random items and asks random queries, which must agree with LINQ to Objects. This folder and the model need no test
/// framework, so that a native program can run them too.
/// </summary>
internal sealed class QueryComparison<T>(GloSession session, Cast cast, int seed)
    where T : class, IItem, new()
{
    private readonly Random _random = new(seed);
    private readonly List<T> _items = [];
    private int _nextSerial;

    public List<int> Answers { get; } = [];

    public HashSet<string> UsedIndexes { get; } = [];

    private RandomQueries Queries => field ??= new RandomQueries(_random, cast);

    /// <exception cref="InvalidOperationException">A query disagrees.</exception>
    public QueryComparison<T> Run(int rounds, int queriesPerRound)
    {
        for (int round = 0; round < rounds; round++)
        {
            // Half of the queries run within the transaction that made the latest changes.
            using var transaction = session.BeginTransaction();
            Write(count: 30);
            Ask(queriesPerRound / 2);
            transaction.Commit();
            Ask(queriesPerRound / 2);
        }

        // Chance may pass a condition over, so each gets a turn of its own.
        foreach (var test in Queries.Leaves<T>())
        {
            var found = session.All<T>().Where(test.Lambda);
            NoteIndex(found.Explain());
            Require(Serials(found), Serials(_items.Where(test.InMemory)), $"{test.Lambda}");
        }

        return this;
    }

    private static string Serials(IEnumerable<T> items) => string.Join(' ', items.Select(item => item.Serial));

    private static void Require<TValue>(TValue actual, TValue expected, string query)
    {
        if (!EqualityComparer<TValue>.Default.Equals(actual, expected))
        {
            throw new InvalidOperationException($"{query}\n    gave {actual}\nexpected {expected}");
        }
    }

    private static void CompareResults(Selection<T> selection, List<T> expected, string query)
    {
        Require(Serials(selection), Serials(expected), query);
        Require(
            (selection.Count(), selection.Any(), selection.LastOrDefault(), selection.Sum(item => item.Number)),
            (expected.Count, expected.Count > 0, expected.LastOrDefault(), expected.Sum(item => item.Number)),
            query);
        Require(
            (selection.Min(item => item.Maybe), selection.Max(item => item.Name), selection.Max(item => (double?)item.Ratio)),
            (expected.Min(item => item.Maybe), expected.Select(item => item.Name).Max(StringComparer.Ordinal),
                expected.Max(item => (double?)item.Ratio)),
            query);
    }

    private void CompareOneMoreAggregate(Selection<T> selection, List<T> expected, string query)
    {
        (object? Actual, object? Expected) results = _random.Next(8) switch
        {
            0 => (selection.Sum(x => x.Ride!.Speed), expected.Sum(x => x.Ride?.Speed)),
            1 => (selection.Max(x => (int?)(x.Pet as Dog)!.Age), expected.Max(x => (x.Pet as Dog)?.Age)),
            2 => (selection.MinBy(x => x.Ride), expected.MinBy(x => x.Ride)),
            3 => (selection.MaxBy(x => x.Price), expected.MaxBy(x => x.Price)),
            4 => (selection.Min(x => (ObjId?)x.Spare.ObjId), expected.Min(x => (ObjId?)x.Spare.ObjId)),
            5 => (selection.Sum(x => x.Price), expected.Sum(x => x.Price)),
            6 => (selection.Sum(x => x.Weight), expected.Sum(x => x.Weight)),
            _ => (selection.All(x => x.Number > -3), expected.TrueForAll(x => x.Number > -3)),
        };
        Require(results.Actual, results.Expected, query);
    }

    private void CompareCursor(Selection<T> selection, List<T> expected, string query)
    {
        using var cursor = selection.OpenCursor();
        int at = _random.Next(Math.Max(expected.Count, 1));
        bool isFound = _random.Next(2) == 0 || expected.Count == 0 ? cursor.MoveTo(at) : cursor.MoveTo(expected[at]);
        Require(isFound, expected.Count > 0, query);
        for (int step = 0; step < 5 && expected.Count > 0; step++)
        {
            bool isForwards = _random.Next(2) == 0;
            bool hasMoved = isForwards ? cursor.MoveNext() : cursor.MovePrevious();
            at = Math.Clamp(at + (isForwards ? 1 : -1), -1, expected.Count);
            Require((hasMoved, cursor.Current), (at >= 0 && at < expected.Count, expected.ElementAtOrDefault(at)), query);
        }
    }

    private void Write(int count)
    {
        for (int write = 0; write < count; write++)
        {
            bool isNew = _items.Count <= 20 || _random.Next(2) == 0;
            var item = isNew ? new T { Serial = _nextSerial++ } : _random.Pick(_items);
            Queries.Fill(item);
            session.Store(item);
            if (isNew)
            {
                _items.Add(item);
            }

            if (_random.Next(5) == 0)
            {
                session.Delete(item);
                _items.Remove(item);
            }
        }
    }

    private void Ask(int count)
    {
        for (int i = 0; i < count; i++)
        {
            var (selection, expected, description) = Build();
            string plan = selection.Explain(), query = $"{description}\n{plan}";
            CompareResults(selection, expected, query);
            CompareOneMoreAggregate(selection, expected, query);
            CompareCursor(selection, expected, query);
            Answers.AddRange(expected.Select(item => item.Serial));
            NoteIndex(plan);
        }
    }

    private void NoteIndex(string plan)
    {
        if (plan.Split(' ', ',', '.') is ["Index", _, var name, ..])
        {
            UsedIndexes.Add(name);
        }
    }

    private (Selection<T>, List<T>, string) Build()
    {
        (Selection<T> selection, IEnumerable<T> expected, string description) = (session.All<T>(), _items, "");
        for (int step = 0, steps = 1 + _random.Next(4); step < steps; step++)
        {
            int count = _random.Pick([0, 1, 3, 20]), choice = _random.Next(step == 0 ? 7 : 11);
            var test = Queries.Condition<T>();
            description += $" {(choice < 5 ? $"{test.Lambda} | {test.Oql}" : choice)} ({count});";
            (selection, expected) = choice switch
            {
                < 2 when test.Oql is not null =>
                    (selection.Where(test.NumberedOql, test.Arguments), expected.Where(test.InMemory)),
                < 5 => (selection.Where(test.Lambda), expected.Where(test.InMemory)),
                < 8 => Queries.Order(selection, expected, refines: selection is OrderedSelection<T> && _random.Next(4) > 0),
                8 => (selection.Skip(count), expected.Skip(count)),
                9 => (selection.Take(count), expected.Take(count)),
                _ => (selection.Descending(), expected.Reverse()),
            };
        }

        return (selection, [.. expected], description);
    }
}
