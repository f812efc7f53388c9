using System.Globalization;

namespace Glo.Tests.Queries;

/// <summary>
/// Each run stores the same items and asks the same queries of one class. Both classes must agree with LINQ to Objects.
/// </summary>
internal sealed class DifferentialTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [TestCase(1, "tr-TR")]
    [TestCase(2, "de-DE")]
    public void QueriesWithIndexesWithoutThemAndInMemoryAgree(int seed, string culture)
    {
        CultureInfo.CurrentCulture = CultureInfo.GetCultureInfo(culture);
        List<Animal> pets = [new Dog { Age = 1 }, new Puppy { Age = -2 }, new Cat { Lives = 3, Age = 3 }, new Cat()];
        (pets[0].Friend, pets[2].Friend) = (pets[2], pets[1]);
        Session.StoreAll(pets);

        var indexed = Run<IndexedItem>(seed, pets);
        var plain = Run<PlainItem>(seed, pets);

        Assert.That(indexed.Answers, Is.EqualTo(plain.Answers));
        string[] expected = IsRemote
            ? ["Number", "Name"]
            : ["Number", "Maybe", "Ratio", "Price", "When", "Name", "Code", "Tags", "NumberName", "City", "CornerX", "Pet"];
        Assert.That(indexed.UsedIndexes, Is.SupersetOf(expected));
        Assert.That(plain.UsedIndexes, Is.SubsetOf((string[])["Pet"]));
    }

    private static void AssertSame<T>(Selection<T> selection, List<T> expected, string query)
        where T : class, IItem
    {
        query += $"\n{selection.Explain()}";
        Assert.That(selection.Select(item => item.Serial), Is.EqualTo(expected.Select(item => item.Serial)), query);
        Assert.That(
            (selection.Count(), selection.Any(), selection.LastOrDefault()?.Serial, selection.Sum(item => item.Number)),
            Is.EqualTo((expected.Count, expected.Count > 0, expected.LastOrDefault()?.Serial, expected.Sum(item => item.Number))),
            query);
        Assert.That(
            (selection.Min(item => item.Maybe), selection.Max(item => item.Name), selection.Max(item => (double?)item.Ratio)),
            Is.EqualTo(
                (expected.Min(item => item.Maybe), expected.Select(item => item.Name).Max(StringComparer.Ordinal),
                    expected.Max(item => (double?)item.Ratio))),
            query);
    }

    private static void AssertCursorWalks<T>(Selection<T> selection, List<T> expected, Random random, string query)
        where T : class, IItem
    {
        var cursor = selection.OpenCursor();
        int at = random.Next(Math.Max(expected.Count, 1));
        Assert.That(random.Next(2) == 0 || expected.Count == 0 ? cursor.MoveTo(at) : cursor.MoveTo(expected[at]),
            Is.EqualTo(expected.Count > 0), query);
        for (int step = 0; step < 5 && expected.Count > 0; step++)
        {
            bool isForwards = random.Next(2) == 0;
            _ = isForwards ? cursor.MoveNext() : cursor.MovePrevious();
            at = Math.Clamp(at + (isForwards ? 1 : -1), -1, expected.Count);
            Assert.That(cursor.Current, Is.SameAs(expected.ElementAtOrDefault(at)), query);
        }
    }

    private (List<int> Answers, HashSet<string> UsedIndexes) Run<T>(int seed, List<Animal> pets)
        where T : class, IItem, new()
    {
        var random = new Random(seed);
        var queries = new RandomQueries(random);
        List<T> items = [];
        List<int> answers = [];
        HashSet<string> usedIndexes = [];
        for (int round = 0, serial = 0; round < 8; round++)
        {
            // Half of the queries run within the transaction that made the latest changes.
            using var transaction = Session.BeginTransaction();
            for (int write = 0; write < 30; write++)
            {
                var item = items.Count > 20 && random.Next(2) == 0 ? random.Pick(items) : new T { Serial = serial++ };
                queries.Fill(item, pets);
                items.AddRange(item.ObjId.IsEmpty ? [item] : []);
                Session.Store(item);
                _ = random.Next(5) == 0 && Session.Delete(item) && items.Remove(item);
            }

            for (int i = 0, count = Steps(60); i < count; i++)
            {
                if (i == count / 2)
                {
                    transaction.Commit();
                }

                var (selection, expected, description) = Build(queries, random, items, pets);
                AssertSame(selection, expected, description);
                AssertCursorWalks(selection, expected, random, description);
                answers.AddRange(expected.Select(item => item.Serial));
                usedIndexes.UnionWith(selection.Explain().Split(' ', ',', '.') is ["Index", _, var name, ..] ? [name] : []);
            }
        }

        return (answers, usedIndexes);
    }

    private (Selection<T>, List<T>, string) Build<T>(RandomQueries queries, Random random, List<T> items, List<Animal> pets)
        where T : class, IItem
    {
        (Selection<T> selection, IEnumerable<T> expected, string description) = (Session.All<T>(), items, "");
        for (int step = 0, steps = 1 + random.Next(4); step < steps; step++)
        {
            int count = random.Pick([0, 1, 3, 20]), choice = random.Next(step == 0 ? 7 : 11);
            var test = queries.Condition<T>(pets);
            description += $" {(choice < 5 ? $"{test.Lambda} | {test.Oql}" : choice)} ({count});";
            (selection, expected) = choice switch
            {
                < 2 when test.Oql is not null =>
                    (selection.Where(test.NumberedOql, test.Arguments), expected.Where(test.Lambda.Compile())),
                < 5 => (selection.Where(test.Lambda), expected.Where(test.Lambda.Compile())),
                < 8 => queries.Order(selection, expected, refines: selection is OrderedSelection<T> && random.Next(4) > 0),
                8 => (selection.Skip(count), expected.Skip(count)),
                9 => (selection.Take(count), expected.Take(count)),
                _ => (selection.Descending(), expected.Reverse()),
            };
        }

        return (selection, [.. expected], description);
    }
}
