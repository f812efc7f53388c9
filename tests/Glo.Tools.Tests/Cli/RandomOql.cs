using Glo.Model;

namespace Glo.Tests.Cli;

/// <summary>Writes OQL on products that has the right syntax, and pays no heed to types.</summary>
internal static class RandomOql
{
    private static readonly string[] Leaves =
    [
        "Name", "Note", "UnitPrice", "Stock", "Stock", "Released", "Seen", "Ordered", "IsSold", "Size", "Maker", "Maker.Logo",
        "Shelf", "Tags", "Sellers", "Parts", "Next", "Manuals", "this", "Name.Length", "Seen.TimeOfDay", "null", "true", "0", "2",
        "-1", "1.5", "1e300", "3000000000", "99999999999999999999999999999999", "''", "'a'", "'Large'", "'2025-01-01'", "'01:30'",
    ];

    private static readonly string[] Operators = ["+", "-", "*", "/", "%", "??", "??", "=", "<", "contains", "and"];
    private static readonly string[] Steps = ["Name", "Count", "Year", "DayOfWeek", "TotalHours", "Room", "ObjId"];
    private static readonly string[] Functions = [.. OqlFunctions.Names];

    public static string Report(Random random)
    {
        string value = Value(random, random.Next(1, 3));
        return random.Next(6) switch
        {
            0 => $"select {value} as V, count() group by V order by V",
            1 => $"select distinct {value} order by 1",
            2 => $"select {Pick(random, ["count", "sum", "min", "avg"])}({value})",
            3 => $"{value} is not null order by {Value(random, 1)}",
            _ => $"select {value}",
        };
    }

    public static string Value(Random random, int depth)
    {
        string Part() => Value(random, random.Next(depth));
        return depth == 0 ? Pick(random, Leaves) : random.Next(10) switch
        {
            0 => $"-{Part()}",
            1 => $"case when IsSold then {Part()} else {Part()} end",
            2 => $"({Part()}).{Pick(random, Steps)}",
            3 => $"({Part()} in ({Pick(random, Leaves[^14..])}))",
            < 7 => $"({Part()} {Pick(random, Operators)} {Part()})",
            _ => $"{Pick(random, Functions)}({string.Join(", ", Enumerable.Range(0, random.Next(1, 4)).Select(_ => Part()))})",
        };
    }

    private static string Pick(Random random, string[] choices) => choices[random.Next(choices.Length)];
}
