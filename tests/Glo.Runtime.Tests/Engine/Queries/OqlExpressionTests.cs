using Glo.Model;

namespace Glo.Tests.Queries;

/// <summary>Its members are named like the words of OQL.</summary>
[Persistent]
internal sealed partial class Wordy
{
    [Indexed] public int Number { get; set; }

    public int Select { get; set; }

    public int Group { get; set; }

    public bool Case { get; set; }

    public int? Count { get; set; }

    public int Limit { get; set; }

    public int Not { get; set; }

    public int True { get; set; }

    public string? Text { get; set; }

    public decimal Total { get; set; }

    public float Weight { get; set; }

    public byte Small { get; set; }

    public uint Unsigned { get; set; }

    public ulong Huge { get; set; }

    public char Letter { get; set; }

    public DateTime Placed { get; set; }

    public TimeSpan Length { get; set; }

    public List<string> Tags { get; set; } = [];
}

internal sealed class OqlExpressionTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    private const StringComparison Ordinal = StringComparison.Ordinal;

    private static readonly (string Oql, Func<Wordy, bool> Test)[] Plain =
    [
        ("Select = 1", x => x.Select == 1),
        ("select in (1, 2) and Group > 1", x => x.Select is 1 or 2 && x.Group > 1),
        ("Select not between Group and 2", x => !(x.Select >= x.Group && x.Select <= 2)),
        ("Case and Count is null", x => x.Case && x.Count is null),
        ("-1 < Number", x => x.Number > -1),
        ("Number>-1.5", x => x.Number > -1.5),
        ("1 = True", x => x.True == 1),
        ("Limit = Not", x => x.Limit == x.Not),
        ("'t1' in Tags or Text.Length > Total", x => x.Tags.Contains("t1") || x.Text?.Length > x.Total),
    ];

    private static readonly (string Oql, Func<Wordy, bool> Test)[] Computed =
    [
        ("Number -1 > 2", x => x.Number - 1 > 2),
        ("Limit -1 > 0", x => x.Limit - 1 > 0),
        ("Select - 1 = 0", x => x.Select - 1 == 0),
        ("Number-2*Group- -1 > Select", x => x.Number - (2 * x.Group) + 1 > x.Select),
        ("(Number + 1) * -Group % 3 = -1", x => (x.Number + 1) * -x.Group % 3 == -1),
        ("Number / 2 = 1", x => x.Number / 2 == 1),
        ("Number / 2.0 = 1.5", x => x.Number / 2.0m == 1.5m),
        ("Group != 0 and Number / Group > 1", x => x.Group != 0 && x.Number / x.Group > 1),
        ("Count + 1 > 1", x => x.Count + 1 > 1),
        ("Count ?? Total ?? 0 > 1.5", x => (x.Count ?? x.Total) > 1.5m),
        ("Small + Small > 300", x => x.Small + x.Small > 300),
        ("Unsigned + Number < 3 or -Unsigned < -15", x => x.Unsigned + x.Number < 3 || -x.Unsigned < -15),
        ("Huge + Number > 18446744073709551600", x => (Int128)x.Huge + x.Number > 18446744073709551600),
        ("Weight * 2 + Total > 9", x => (x.Weight * 2) + (double)x.Total > 9),
        ("round(Total * 1.2, 1) >= 4.5", x => Math.Round(x.Total * 1.2m, 1) >= 4.5m),
        ("FLOOR(Total) = abs(Number)", x => Math.Floor(x.Total) == Math.Abs(x.Number)),
        ("pow(Number, 2) > max(Group, 9.5)", x => Math.Pow(x.Number, 2) > Math.Max(x.Group, 9.5)),
        ("Text + '!' + Letter = '!a'", x => x.Text + "!" + x.Letter == "!a"),
        ("upper(trim(Text)) like 'T1*'", x => x.Text?.Trim().ToUpperInvariant().StartsWith("T1", Ordinal) == true),
        ("substring(Text, Text.Length - 1) = text(Group)", x => x.Text?[^1..] == $"{x.Group}"),
        ("lower(Text).Length = 3", x => x.Text?.Length == 3),
        ("'t' + text(Select) in Tags", x => x.Tags.Contains($"t{x.Select}")),
        ("case when Case then Number when Group = 1 then 2.5 end > 2", x => (x.Case ? x.Number : x.Group == 1 ? 2.5 : 0) > 2),
        ("Placed.Year = 2025 and Placed.DayOfWeek != 'Monday'", x => x.Placed is { Year: 2025, DayOfWeek: not DayOfWeek.Monday }),
        ("Length.TotalMinutes between 30 and 90", x => x.Length.TotalMinutes is >= 30 and <= 90),
        ("Placed + Length * 100 > '2025-06-01'", x => x.Placed + (x.Length * 100) > new DateTime(2025, 6, 1)),
        ("(Placed - '2025-01-01').Days > 9", x => (x.Placed - new DateTime(2025, 1, 1)).Days > 9),
        ("addMonths(Placed, Group).Month in (1, 2, 3)", x => x.Placed.AddMonths(x.Group).Month <= 3),
        ("(Number > 0) = Case", x => (x.Number > 0) == x.Case),
    ];

    [Test]
    public void ConditionsAgreeWithLinq()
    {
        var all = Stored();
        foreach (var (oql, test) in Plain.Concat(Computed))
        {
            Assert.That(all.Count(test), Is.InRange(1, all.Count - 1), oql);
            Assert.That(Session.All<Wordy>().Where(oql).ToList(), Is.EquivalentTo(all.Where(test)), oql);
        }
    }

    [Test]
    public void OrdersAgreeWithLinq()
    {
        var all = Stored();
        Assert.That(Session.All<Wordy>().Where("order by Number % $1 desc, -Total", 3).ToList(),
            Is.EqualTo(all.OrderByDescending(x => x.Number % 3).ThenBy(x => -x.Total)));
        Assert.That(Session.All<Wordy>().Where("order by Not desc, True, Group limit 9").ToList(),
            Is.EqualTo(all.OrderByDescending(x => x.Not).ThenBy(x => x.True).ThenBy(x => x.Group).Take(9)));
    }

    [Test]
    public void TextWithoutExpressionsComputesNothing()
    {
        using var folder = new TempFolder();
        using var database = GloDatabase.Open(folder.File("db"), TestObjCreator.Instance);
        var schema = database.Host.Schema;
        var type = schema.Classes.Single(type => type.Name == nameof(Wordy));
        var steps = Plain.SelectMany(each => OqlParser.Parse(each.Oql, schema, type, []));

        Assert.That(steps.Where(step => QueryShape.Of(step).Computes), Is.Empty);
    }

    [Test]
    public void AnIndexLooksForAComputedConstant()
    {
        var all = Stored();
        var selection = Session.All<Wordy>().Where("2 * $1 + 1 < Number", 2);

        Assert.That(selection.Explain(), Does.StartWith("Index Wordy.Number"));
        Assert.That(selection.Count(), Is.EqualTo(all.Count(x => x.Number > 5)));
    }

    [TestCase("Number * 2147483647 > 0", typeof(OverflowException))]
    [TestCase("Unsigned - 30 > 0", typeof(OverflowException))]
    [TestCase("2147483647 + 1 > Number", typeof(OverflowException))]
    [TestCase("Number / Group > 0", typeof(DivideByZeroException))]
    public void AValueThatFailsThrows(string oql, Type exception)
    {
        Stored();
        Assert.That(() => Session.All<Wordy>().Where(oql).ToList(), Throws.TypeOf(exception));
    }

    [TestCase("select Number", 1, "use Query<T>()")]
    [TestCase("Case group by Number", 6, "needs a 'select'")]
    [TestCase("count() > 1", 1, "of a 'select'")]
    [TestCase("lowr(Text) = 'a'", 1, "Did you mean 'lower'?")]
    [TestCase("lower(Number) = 'a'", 1, "Number is a int32, which 'lower' does not take")]
    [TestCase("Placed.Yaer = 1", 8, "Did you mean 'Year'?")]
    [TestCase("Text + Number = 'a'", 6, "write text(…)")]
    [TestCase("Number + 1", 11, "expected a comparison")]
    [TestCase("Number + 1 = 'x'", 14, "'x' is no value of that type")]
    [TestCase("Text ?? Number = 1", 6, "needs values of one type")]
    [TestCase("case when Case then 1 = 1", 26, "expected 'end'")]
    public void AnErrorGivesItsPosition(string oql, int position, string message)
    {
        var error = Assert.Throws<QueryException>(() => Session.All<Wordy>().Where(oql))!;
        Assert.That(error.Message, Does.Contain(message));
        Assert.That(error.Position, Is.EqualTo(position));
    }

    [TestCase("", "1", " + 1", 15_000)]
    [TestCase("- ", "1", "", 15_000)]
    [TestCase("abs(", "1", ")", 10_000)]
    [TestCase("", "Count", " ?? 1", 10_000)]
    [TestCase("(", "Count", " ?? 1)", 60)]
    [TestCase("trim(", "Text", " + 'a')", 60)]
    [TestCase("(", "Case", " between false and true)", 60)]
    public void ExpressionsHaveLimits(string before, string value, string after, int count)
    {
        string oql = string.Concat([.. Enumerable.Repeat(before, count), value, .. Enumerable.Repeat(after, count), " is null"]);
        Assert.That(() => Session.All<Wordy>().Where(oql), Throws.TypeOf<LimitExceededException>());
    }

    [Test]
    public void ALongChainRuns()
    {
        var all = Stored();
        string sum = string.Join(" + ", Enumerable.Repeat("Number", 250));
        Assert.That(Session.All<Wordy>().Where($"{sum} > 0").Count(), Is.EqualTo(all.Count(x => x.Number > 0)));
    }

    private List<Wordy> Stored()
    {
        var random = new Random(3);
        List<Wordy> all = [.. Enumerable.Range(0, 200).Select(_ => new Wordy
        {
            Number = random.Next(-9, 10),
            Select = random.Next(4),
            Group = random.Next(4),
            Case = random.Next(2) == 0,
            Count = random.Next(3) == 0 ? null : random.Next(4),
            Limit = random.Next(3),
            Not = random.Next(3),
            True = random.Next(3),
            Text = random.Next(4) == 0 ? null : $" t{random.Next(20)}",
            Total = random.Next(1000) / 100m,
            Weight = random.Next(20) / 4f,
            Small = (byte)random.Next(256),
            Unsigned = (uint)random.Next(20),
            Huge = ulong.MaxValue - (ulong)random.Next(30),
            Letter = (char)('a' + random.Next(2)),
            Placed = new DateTime(2024, 6, 1).AddHours(random.Next(15_000)),
            Length = TimeSpan.FromSeconds(random.Next(9000)),
            Tags = [$"t{random.Next(4)}"],
        })];
        Session.StoreAll(all);
        return all;
    }
}
