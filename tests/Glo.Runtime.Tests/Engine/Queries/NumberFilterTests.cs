using System.Linq.Expressions;

namespace Glo.Tests.Queries;

[Persistent(Schema = "Sieved")]
internal sealed partial class Reading
{
    public string? Note { get; set; }

    public List<string> Tags { get; set; } = [];

    public long Signed { get; set; }

    public ulong Unsigned { get; set; }

    public float Single { get; set; }

    public double Double { get; set; }
}

internal sealed class NumberFilterTests
{
    [Test]
    public void AFilterOnNumbersThatADoubleCannotTellApartLosesNoMatch()
    {
        long[] integers =
            [long.MinValue, long.MinValue + 1, -1, 0, 1 << 24, (1L << 53) + 1, (1L << 53) + 2, long.MaxValue - 1, long.MaxValue];
        double[] reals =
            [double.NaN, double.NegativeInfinity, -0.0, 0, 0.1, 0.1f, 1 << 24, double.Epsilon, double.PositiveInfinity];
        List<Reading> readings = [.. integers.Zip(reals, (integer, real) => new Reading
        {
            Note = integer % 2 == 0 ? null : "\uD800",
            Tags = [$"{real}"],
            Signed = integer,
            Unsigned = (ulong)integer,
            Single = (float)real,
            Double = real,
        })];
        using var folder = new TempFolder();
        using var database = GloDatabase.Open(folder.Path, SievedObjCreator.Instance);
        var session = database.OpenSession();
        session.StoreAll(readings);

        foreach (var condition in integers.Zip(reals).SelectMany(bounds => ConditionsOn(bounds.First, bounds.Second)))
        {
            var found = session.All<Reading>().Where(condition);
            Assert.That(found, Is.EqualTo(readings.Where(condition.Compile())), found.Explain());
            Assert.That(found.Descending().Skip(1), Is.EqualTo(readings.Where(condition.Compile()).Reverse().Skip(1)));
        }
    }

    private static Expression<Func<Reading, bool>>[] ConditionsOn(long integer, double real) =>
    [
        each => each.Signed == integer, each => each.Signed < integer, each => each.Signed >= integer && each.Signed > -5,
        each => each.Unsigned > (ulong)integer, each => each.Unsigned <= (ulong)integer, each => each.Signed != integer,
        each => each.Double == real, each => each.Double > real, each => each.Single <= real, each => each.Single == (float)real,
        each => each.Double.CompareTo(real) < 0, each => each.Signed < real, each => each.Double < real || each.Signed == integer,
    ];
}
