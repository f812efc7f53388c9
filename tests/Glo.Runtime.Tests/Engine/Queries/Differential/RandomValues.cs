using System.Linq.Expressions;

namespace Glo.Tests.Queries;

// These are written as users write them.
#pragma warning disable CA1304, CA1305, CA1311, CA1862, CA1847, CA1866, CA1860, CA1826, CA1829, CA1854, CA2249

/// <summary>Random expressions on a sale. None goes through a null, so they mean the same in memory.</summary>
/// <param name="random">The seeded source.</param>
/// <param name="world">The other objects, as a query or as a list.</param>
internal sealed class RandomValues<T>(Random random, World world)
    where T : class, ISale
{
    private static readonly string[] Words =
        ["", "a", "A", "ab", "Ab ", " b", "k", "K", "\u212A", "ä", "Äx", "😀", "\uFFFD", "a-b-c"];

    public void Fill(T sale, List<Seller> sellers)
    {
        (sale.Number, sale.Bonus) = (Small(), random.Pick<long?>([null, -1, 0, 7, long.MaxValue]));
        (sale.Price, sale.Ratio) = (Price(), random.Pick([double.NaN, -2.5, 0, 0.5, 1.25, 3e9]));
        (sale.When, sale.Day) = (Time(), DateOnly.FromDateTime(Time()));
        sale.Moment = new DateTimeOffset(Time(), TimeSpan.FromHours(4 * Small()));
        (sale.Name, sale.Code, sale.Note) = (Word(), Word(), random.Next(3) == 0 ? null : Word());
        sale.Traits = (Traits)random.Next(8);
        sale.Portions = [.. Enumerable.Range(0, random.Next(4)).Select(_ => new Portion(Word(), (short)Small(), Price()))];
        sale.Stock = new(
            random.Next(2) == 0 ? StringComparer.OrdinalIgnoreCase : null)
        { [Word()] = Small(), [Word()] = Small() };
        (sale.Seller, sale.Helper) = (random.Pick(sellers), random.Next(3) == 0 ? null : random.Pick(sellers));
        sale.Witnesses = [.. sellers.Where(_ => random.Next(5) == 0)];
    }

    public Expression<Func<T, int>> Number(int depth = 0) => depth > 1 || random.Next(3) > 0
        ? random.Pick(Numbers())
        : random.Next(4) == 0
            ? Lambdas.Compose((bool test, int a, int b) => test ? a : b, Test(depth + 1), Number(depth + 1), Number(depth + 1))
            : Lambdas.Compose(
                random.Pick<Expression<Func<int, int, int>>>(
                [
                    (a, b) => a + b, (a, b) => a - b, (a, b) => a * b, (a, b) => b == 0 ? -a : a / b, (a, b) => a % b,
                    (a, b) => checked(a * b * 400_000_000), (a, b) => a * b * 400_000_000, (a, b) => (a & b) | (~a ^ 5),
                    (a, b) => (a << b) >> 1, (a, b) => Math.Max(a, Math.Abs(b)), (a, b) => (byte)(a - b), (a, b) =>
                        (int)((uint)a / 7),
                ]),
                Number(depth + 1),
                Number(depth + 1));

    public Expression<Func<T, decimal>> Money(int depth = 0) => depth > 0 || random.Next(2) == 0
        ? random.Pick(Amounts())
        : Lambdas.Compose(
            random.Pick<Expression<Func<decimal, int, decimal>>>(
            [
                (a, b) => a * b, (a, b) => a - b, (a, b) => b != 0 ? a / b : a, (a, b) => Math.Round(a / 3, 2) + b,
                (a, b) => Math.Round(a, MidpointRounding.AwayFromZero), (a, b) => Math.Floor(a) % 2, (a, b) => Math.Min(-a, b),
            ]),
            Money(depth + 1),
            Number(depth + 1));

    public Expression<Func<T, string>> Text(int depth = 0) => depth > 0 || random.Next(2) == 0
        ? random.Pick(Texts())
        : Lambdas.Compose(
            random.Pick<Expression<Func<string, int, string>>>(
            [
                (a, b) => a + b, (a, b) => a.ToUpperInvariant(), (a, b) => a.Trim().ToLowerInvariant(), (a, b) => $"{b}: {a}",
                (a, b) => a.Length > 1 ? a.Substring(1) : a, (a, b) => a.Substring(0, b), (a, b) =>
                    a.Replace("a", "xy").PadLeft(3, '.'),
                (a, b) => a.TrimEnd('b') + 'c',
            ]),
            Text(depth + 1),
            Number(depth + 1));

    public Expression<Func<T, bool>> Test(int depth = 0) => (depth > 1 ? 0 : random.Next(10)) switch
    {
        1 => Lambdas.Compose((bool a, bool b) => a && b, Test(depth + 1), Test(depth + 1)),
        2 => Lambdas.Compose((bool a, bool b) => a || b, Test(depth + 1), Test(depth + 1)),
        3 => Lambdas.Compose((bool a, bool b) => a != !b, Test(depth + 1), Test(depth + 1)),
        4 => Lambdas.Compose((int a, int b) => a < b, Number(depth + 1), Number(depth + 1)),
        5 => Lambdas.Compose((decimal a, int b) => a >= b, Money(), Number(depth + 1)),
        6 => Lambdas.Compose((string a, string b) => a.Contains(b), Text(), Text(depth + 1)),
        _ => random.Pick(Tests()),
    };

    public Expression<Func<T, int>>[] Numbers()
    {
        var (n, word) = (Small(), Word());
        return
        [
            x => x.Number, x => x.Number, x => x.Serial % 5, x => n, x => x.Seller.Rank, x => x.Name.Length, x => (int)x.Traits,
            x => x.When.Year - 2024, x => x.When.AddDays(n).Month, x => (int)x.When.DayOfWeek, x => x.Day.AddMonths(n).Day,
            x => x.Moment.Hour, x => x.Moment.UtcDateTime.Hour, x => (x.When - x.Moment.DateTime).Days,
            x => (int)(x.When - x.When.Date).TotalHours, x => (int)(x.Bonus ?? 3), x => (int)x.Bonus.GetValueOrDefault(),
            x => (int)x.Price, x => (int)Math.Ceiling(x.Ratio), x => x.Name.IndexOf('b'), x => x.Name == "" ? 0 : x.Name[0],
            x => x.Portions.Count, x => x.Portions.Count(p => p.Count > x.Number), x => x.Portions.Sum(p => p.Count),
            x => x.Portions.Max(p => p.Count), x => x.Portions.Select(p => (int)p.Count).DefaultIfEmpty(9).Min(),
            x => x.Portions.Count > 1 ? x.Portions[1].Count : 0, x => x.Portions.Select(p => p.Label).Distinct().Count(),
            x => x.Portions.OrderByDescending(p => p.Price).Skip(1).Select(p => p.Count).FirstOrDefault(),
            x => x.Portions.GroupBy(p => p.Count).Count(same => same.Count() > 1), x =>
                x.Portions.Take(2).Sum(p => p.Label.Length),
            x => x.Stock.GetValueOrDefault(word), x => x.Stock.ContainsKey(word) ? x.Stock[word] : -9, x => x.Stock.Values.Sum(),
            x => x.Stock.Count(entry => entry.Value > n && entry.Key != x.Name), x => x.Witnesses.Sum(w => w.Rank),
            x => x.Helper == null ? 0 : x.Helper.Rank, x => world.Sellers.Count(s => s.Rank == x.Number),
            x => world.Sellers.Where(s => s.Boss == x.Seller).Sum(s => s.Rank), x => world.Sellers.Count(s => s.Rank < x.Number),
        ];
    }

    public static Expression<Func<T, decimal>>[] Amounts() =>
    [
        x => x.Price, x => x.Price, x => x.Total, x => x.Number, x => x.Portions.Sum(p => p.Amount),
        x => x.Portions.Any() ? x.Portions.Average(p => p.Price) : 0, x => x.Portions.Max(p => (decimal?)p.Price) ?? -1,
        x => double.IsNaN(x.Ratio) ? 0 : (decimal)Math.Sqrt(Math.Abs(x.Ratio)),
    ];

    public Expression<Func<T, string>>[] Texts() =>
    [
        x => x.Name, x => x.Code, x => x.Seller.Region, x => x.Seller.Name, x => x.Note ?? "none", x => x.Note + x.Name,
        x => (x.Helper ?? x.Seller).Region, x => x.Number.ToString(), x => x.Portions.Any() ? x.Portions.Last().Label : "",
        x => x.Witnesses.Count > 0 ? x.Witnesses.MaxBy(w => w.Rank)!.Name : "nobody",
        x => world.Sellers.Where(s => s.Region == x.Seller.Region).OrderBy(s => s.Rank).Select(s => s.Name).First(),
    ];

    public Expression<Func<T, bool>>[] Tests()
    {
        var (n, word, year, day) = (Small(), Word(), Time().Year, Time().Date);
        var (lower, upper, seller) = (word.ToLowerInvariant(), word.ToUpperInvariant(), $"s{random.Next(9)}");
        string[] words = [Word(), Word()];
        return
        [
            x => x.Number == n, x => x.Number > n, x => x.Price < n, x => x.Number == n || x.Name == word,
            x => x.Bonus == null || x.Price > 1 && x.Number < n, x => x.Number < -2 || x.Number > 2 || x.Number == n,
            x => x.When.Year == year, x => x.When.Year < year, x => x.Day.Year >= year, x => x.Moment.Year == year,
            x => x.Moment.Year > year, x => x.When.Date == day, x => x.Moment.Date <= day, x => x.When.AddHours(5) > day,
            x => x.Code.ToLowerInvariant() == lower, x => x.Code.ToUpperInvariant() == upper, x =>
                x.Name.ToLowerInvariant() == lower,
            x => x.Code.ToLowerInvariant().StartsWith(lower, StringComparison.Ordinal), x =>
                x.Name.ToLowerInvariant().Contains(lower),
            x => x.Name.EndsWith(x.Code, StringComparison.OrdinalIgnoreCase), x => string.IsNullOrWhiteSpace(x.Note),
            x => x.Traits.HasFlag(Traits.Rush), x => (x.Traits & (Traits.Gift | Traits.Paid)) != 0, x => x.Bonus + 1 > 0,
            x => x.Ratio * 2 >= n, x => x.Number != 0 && 6 / x.Number > 1, x => x.Total > n, x => x.Seller.IsSenior,
            x => x.Seller.Name == seller, x => x.Seller.Name == seller && x.When.Year == year, x => x.Seller.Region == "north",
            x => x.Seller.Rank > n && x.Seller.Region != "south", x => x.Seller.Name == seller || x.Number == n,
            x => x.Seller.Boss != null && x.Seller.Boss.Name == seller, x => x.Helper != null && x.Helper.Rank == n,
            x => x.Witnesses.Any(w => w.Name == seller), x => x.Witnesses.All(w => w.Rank >= x.Seller.Rank),
            x => x.Stock.ContainsKey(word), x => x.Stock.Keys.Contains(x.Name), x => x.Stock.ContainsValue(n),
            x => x.Portions.Any(p => p.Count == 0 || 6 / p.Count > 2), x => x.Portions.Any(p => 6 / p.Count > 2),
            x => x.Portions.Select(p => p.Label).Contains(x.Name), x => words.Any(each => x.Name.Contains(each)),
            x => world.Sellers.Where(s => s.Boss == x.Seller && s.Rank > n).Any(),
            x => world.Sellers.Where(s => s.Region == "north").Select(s => s.Rank).Where(rank => rank != x.Serial)
                .Contains(x.Number),
        ];
    }

    private int Small() => random.Next(-3, 4);

    private string Word() => random.Pick(Words);

    private decimal Price() => random.Pick([-1.5m, 0m, 0.10m, 1.5m, 1.50m, 2.5m, 99.99m]);

    private DateTime Time() => new DateTime(2024 + random.Next(3), 1, 1).AddHours(random.Pick([-25, -3, 0, 2, 24, 1500]));
}

/// <summary>What subqueries read. Each side of a comparison puts its own here before it runs.</summary>
internal sealed class World
{
    public IEnumerable<Seller> Sellers { get; set; } = [];
}

/// <summary>Builds lambdas from lambdas, without reflection.</summary>
internal static class Lambdas
{
    public static Expression<Func<T, TResult>> Compose<T, T1, T2, TResult>(
        Expression<Func<T1, T2, TResult>> outer, Expression<Func<T, T1>> first, Expression<Func<T, T2>> second) =>
        Compose<T, TResult>(outer, first, second);

    public static Expression<Func<T, TResult>> Compose<T, T1, T2, T3, TResult>(
        Expression<Func<T1, T2, T3, TResult>> outer,
        Expression<Func<T, T1>> first, Expression<Func<T, T2>> second, Expression<Func<T, T3>> third) =>
        Compose<T, TResult>(outer, first, second, third);

    private static Expression<Func<T, TResult>> Compose<T, TResult>(LambdaExpression outer, params LambdaExpression[] parts)
    {
        var row = Expression.Parameter(typeof(T), "x");
        var body = outer.Body;
        foreach (var (parameter, part) in outer.Parameters.Zip(parts))
        {
            body = new Replacer(parameter, new Replacer(part.Parameters[0], row).Visit(part.Body)).Visit(body);
        }

        return Expression.Lambda<Func<T, TResult>>(body, row);
    }

    private sealed class Replacer(ParameterExpression parameter, Expression value) : ExpressionVisitor
    {
        protected override Expression VisitParameter(ParameterExpression node) => node == parameter ? value : node;
    }
}
