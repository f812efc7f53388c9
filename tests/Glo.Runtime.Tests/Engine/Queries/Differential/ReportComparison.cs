using System.Globalization;
using Glo.Linq;

namespace Glo.Tests.Queries;

/// <summary>What a random report has in each row, whatever its operators.</summary>
internal sealed record Line(int Number, string Text, decimal Amount)
{
    /// <summary>Equal decimals may differ in their trailing zeros.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Number}|{Text}|{Amount:G29}");
}

/// <summary>Stores random sales and asks random whole queries, which must agree with LINQ to Objects.</summary>
internal sealed class ReportComparison<T>
    where T : class, ISale, new()
{
    private readonly GloSession _session;
    private readonly List<Seller> _sellers;
    private readonly Random _random;
    private readonly RandomValues<T> _values;
    private readonly World _world = new();
    private readonly List<T> _sales = [];

    public ReportComparison(GloSession session, List<Seller> sellers, int seed)
    {
        (_session, _sellers, _random) = (session, sellers, new Random(seed));
        _values = new RandomValues<T>(_random, _world);
    }

    /// <summary>How many rows both sides have given.</summary>
    public int Rows { get; private set; }

    /// <summary>How often both sides have thrown.</summary>
    public int Faults { get; private set; }

    private Both<T> Sales => new(_session.Query<T>(), _sales);

    private Both<Seller> Sellers => new(_session.Query<Seller>(), _sellers);

    public static List<Seller> StoreSellers(GloSession session)
    {
        List<Seller> sellers = [.. Enumerable.Range(0, 8)
            .Select(i => new Seller { Name = $"s{i}", Rank = (i % 5) - 1, Region = i < 3 ? "north" : i < 7 ? "south" : "" })];
        sellers.ForEach(seller => session.Store(seller));
        (sellers[1].Boss, sellers[2].Boss, sellers[5].Boss) = (sellers[0], sellers[0], sellers[2]);
        session.SaveChanges();
        return sellers;
    }

    /// <exception cref="InvalidOperationException">A query disagrees.</exception>
    public ReportComparison<T> Run(int rounds, int salesPerRound, int queriesPerRound)
    {
        for (int round = 0; round < rounds; round++)
        {
            // Half of the queries run within the transaction that made the latest changes.
            using var transaction = _session.BeginTransaction();
            Write(salesPerRound);
            Ask(queriesPerRound / 2);
            transaction.Commit();
            Ask(queriesPerRound / 2);
        }

        // Chance may pass an expression over, so each gets a turn of its own.
        Array.ForEach(_values.Tests(), test => Compare(Sales.Where(test).Select(x => new Line(x.Serial, "", 0))));
        Array.ForEach(_values.Numbers(), value => Compare(Sales.Select(value).Distinct().Select(n => new Line(n, "", 0))));
        Array.ForEach(
            RandomValues<T>.Amounts(), value => Compare(Sales.Select(value).Distinct().Select(n => new Line(0, "", n))));
        Array.ForEach(_values.Texts(), value => Compare(Sales.Select(value).Distinct().Select(text => new Line(0, text, 0))));
        return this;
    }

    private void Write(int count)
    {
        for (int i = 0; i < count; i++)
        {
            _sales.Add(new T { Serial = _sales.Count == 0 ? 0 : _sales[^1].Serial + 1 });
            _values.Fill(_sales[^1], _sellers);
            _session.Store(_sales[^1]);
        }

        // The session's own instances are the model, so what they must become is worked out before the update.
        var (rank, step) = (_random.Next(-1, 4), _random.Next(1, 3));
        string expected = string.Join(' ', _sales.Select(x => x.Seller.Rank == rank ? (x.Number + step) % 4 : x.Number));
        _session.Query<T>().Where(x => x.Seller.Rank == rank)
            .ExecuteUpdate(set => set.SetProperty(x => x.Number, x => (x.Number + step) % 4));
        Require(string.Join(' ', _sales.Select(x => x.Number)), expected, "an update");
        int deleted = _session.Query<T>().Where(x => x.Serial % 11 == step && x.Number < 0).ExecuteDelete();
        Require($"{deleted}", $"{_sales.RemoveAll(x => x.Serial % 11 == step && x.Number < 0)}", "a delete");
    }

    private static void Require(string actual, string expected, string query)
    {
        if (actual != expected)
        {
            throw new InvalidOperationException($"{query}\n    gave {actual}\nexpected {expected}");
        }
    }

    private void Ask(int count)
    {
        for (int i = 0; i < count; i++)
        {
            var sales = Sales;
            for (int step = _random.Next(3); step > 0; step--)
            {
                sales = Narrow(sales);
            }

            var lines = ToLines(sales);

            // LINQ may pass over a row that fails, where the database needs all rows before it can give the first.
            _world.Sellers = _sellers;
            if (Attempt(() => string.Join(' ', lines.InMemory)).Fault is not null)
            {
                Compare(lines);
                continue;
            }

            for (int step = _random.Next(4); step > 0; step--)
            {
                lines = Rework(lines);
            }

            Compare(lines);
            CompareEnding(lines);
        }
    }

    private Both<T> Narrow(Both<T> sales) => _random.Next(8) switch
    {
        0 => sales.OrderBy(_values.Text(), StringComparer.Ordinal, _values.Number()),
        1 => sales.OrderByDescending(_values.Money()),
        2 => sales.OrderByDescending(x => x.When).Window(0, _random.Pick([1, 5, 30])),
        3 => sales.Window(_random.Next(5), _random.Pick([0, 3, 300])),
        _ => sales.Where(_values.Test()),
    };

    private Both<Line> ToLines(Both<T> sales) => _random.Next(12) switch
    {
        0 => sales.SelectMany(x => x.Portions, (x, p) => new Line(x.Number + p.Count, p.Label, p.Amount)),
        1 => sales.SelectMany(
            x => x.Witnesses.Where(w => w.Rank > x.Number).Take(2).DefaultIfEmpty(),
            (x, w) => new Line(x.Serial, w == null ? "-" : w.Name, x.Price)),
        2 => sales.Join(Sellers, _values.Number(), s => s.Rank, (x, s) => new Line(x.Serial, s.Name, x.Price)),
        3 => Sellers.LeftJoin(sales, s => s, x => x.Helper, (s, x) => new Line(x == null ? -1 : x.Number, s.Region, s.Rank)),
        4 => Sellers.GroupJoin(sales, s => s, x => x.Seller, (s, all) => new Line(all.Count(), s.Name, all.Sum(x => x.Price))),
        5 => sales.GroupBy(x => x.Seller).Select(g => new Line(g.Count(x => x.Number > 0), g.Key.Region, g.Max(x => x.Total))),
        6 => sales.GroupBy(_values.Text(), StringComparer.OrdinalIgnoreCase)
            .Select(g => new Line(g.OrderByDescending(x => x.When).First().Serial, g.Key, g.Average(x => x.Price))),
        _ => sales.Select(Lambdas.Compose(
            (int number, string text, decimal amount) =>
                new Line(number, text, amount), _values.Number(), _values.Text(), _values.Money())),
    };

    private Both<Line> Rework(Both<Line> lines)
    {
        int n = _random.Next(-1, 4);
        return _random.Next(13) switch
        {
            0 => lines.Where(l => l.Number > n || l.Text.Length == 1),
            1 => lines.OrderBy(l => l.Text, StringComparer.Ordinal, l => l.Amount),
            2 => lines.OrderByDescending(l => l.Number).Window(n, _random.Pick([1, 4, 500])),
            3 => lines.Window(n, _random.Pick([2, 7, 300])),
            4 => lines.Reverse(),
            5 => lines.Distinct(),
            6 => lines.DistinctBy(l => l.Amount),
            7 => lines.GroupBy(l => l.Text).Where(g => g.Count() > n)
                .Select(g => new Line(g.Min(l => l.Number), g.Key, g.Where(l => l.Number != n).Sum(l => l.Amount))),
            8 => lines.GroupBy(l => ValueTuple.Create(l.Number % 3, l.Amount > 1))
                .Select(g => new Line(g.Key.Item1, g.First().Text, g.Select(l => l.Text).Distinct().Count())),
            9 => lines.GroupBy(l => l.Number).SelectMany(
                g => g.OrderByDescending(l => l.Amount).Take(2), (g, l) =>
                    new Line(g.Count(), l.Text, l.Amount - g.Min(m => m.Amount))),
            10 => lines.LeftJoin(
                Sellers.GroupBy(s => s.Rank).Select(g => new Line(g.Key, g.First().Name, g.Count())),
                l => l.Number, r => r.Number, (l, r) => new Line(l.Number, r == null ? l.Text : r.Text, l.Amount)),
            11 => lines.GroupBy(l => l.Number % 2)
                .Select(g => new Line(g.Count(l => l.Amount > g.Min(m => m.Amount)), "", g.Key)),
            _ => lines.Select(l => new Line(l.Text.Length - n, l.Text + l.Number, l.Amount * 2)),
        };
    }

    private void Compare(Both<Line> lines) =>
        Compare(lines, () => string.Join(' ', lines.Stored), () => string.Join(' ', lines.InMemory));

    private void CompareEnding(Both<Line> lines)
    {
        var (stored, listed) = lines;
        (Func<object?> Stored, Func<object?> InMemory) ending = _random.Next(10) switch
        {
            0 => (() => stored.Count(l => l.Number > 0), () => listed.Count(l => l.Number > 0)),
            1 => (() => stored.Any(), () => listed.Any()),
            2 => (() => stored.All(l => l.Amount >= 0), () => listed.All(l => l.Amount >= 0)),
            3 => (() => stored.First(), () => listed.First()),
            4 => (() => stored.LastOrDefault(l => l.Number != 1), () => listed.LastOrDefault(l => l.Number != 1)),
            5 => (() => stored.Sum(l => (long)l.Number), () => listed.Sum(l => (long)l.Number)),
            6 => (() => stored.Average(l => l.Number), () => listed.Average(l => l.Number)),
            7 => (() => stored.Max(l => (int?)l.Number), () => listed.Max(l => (int?)l.Number)),
            8 => (() => stored.MinBy(l => l.Amount), () => listed.MinBy(l => l.Amount)),
            _ => (() => stored.ElementAtOrDefault(2), () => listed.ElementAtOrDefault(2)),
        };
        Compare(lines, () => $"{ending.Stored()}", () => $"{ending.InMemory()}");
    }

    /// <summary>Where C# throws, the database may answer instead: it computes no value that the result does not need.</summary>
    private void Compare(Both<Line> lines, Func<string> stored, Func<string> inMemory)
    {
        _world.Sellers = _sellers;
        var expected = Attempt(inMemory);
        _world.Sellers = _session.Query<Seller>();
        var actual = Attempt(stored);
        if (expected.Fault is null)
        {
            Require(actual.Text, expected.Text, $"{lines.Stored}");
            Rows += actual.Text.Count('|') / 2;
        }

        Faults += expected.Fault is not null && actual.Fault == expected.Fault ? 1 : 0;
    }

    private static (string Text, Type? Fault) Attempt(Func<string> run)
    {
        try
        {
            return (run(), null);
        }
        catch (Exception fault) when (fault is ArithmeticException or ArgumentOutOfRangeException or InvalidOperationException)
        {
            return ($"{fault}", fault.GetType());
        }
    }
}
