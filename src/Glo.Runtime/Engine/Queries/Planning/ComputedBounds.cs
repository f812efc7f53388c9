using System.Numerics;
using Glo.Model;

namespace Glo.Engine;

/// <summary>What a test of a function's result says about the keys of its argument.</summary>
internal static class ComputedBounds
{
    /// <summary>The clock of an instant can be this far from its key.</summary>
    private static readonly long MaxOffset = TimeSpan.FromHours(14).Ticks;

    public static Constraint? From(Computation call, Comparison comparison, Literal value, bool isFolded)
    {
        var kind = call.Arguments[0].Type.NonNullable.Kind;
        return (call.Function.Name, value.ToObject()) switch
        {
            (_, string text) when comparison is { Relation: Relation.Equal, IgnoresCase: false } =>
                OfCase(call, text, isFolded, isPrefix: false),
            ("Year", BigInteger year) => Between(StartOf(year), StartOf(year + 1), kind, comparison),
            ("Date", DateTime { TimeOfDay.Ticks: 0 } day) =>
                Between(day.Ticks, day.Ticks + TimeSpan.TicksPerDay, kind, comparison),
            _ => null,
        };
    }

    public static Constraint? OfCase(Computation call, string text, bool isFolded, bool isPrefix) => call.Function.Name switch
    {
        "ToLower" => new Constraint(CaseVariants.Lower.RangesOf(text, isFolded, isPrefix), isExact: false),
        "ToUpper" => new Constraint(CaseVariants.Upper.RangesOf(text, isFolded, isPrefix), isExact: false),
        _ => null,
    };

    private static long StartOf(BigInteger year) =>
        year < 1 ? 0 : year > DateTime.MaxValue.Year ? DateTime.MaxValue.Ticks + 1 : new DateTime((int)year, 1, 1).Ticks;

    /// <summary>For a function that equals the value from one time on, and until another.</summary>
    private static Constraint? Between(long start, long end, TypeKind kind, Comparison comparison)
    {
        if (comparison.Relation == Relation.NotEqual || (comparison.IsTotal && comparison.Relation != Relation.Equal))
        {
            return null;
        }

        long slack = kind == TypeKind.DateTimeOffset ? MaxOffset : 0, unit = kind == TypeKind.DateOnly ? TimeSpan.TicksPerDay : 1;
        var (from, to) = comparison.Relation switch
        {
            Relation.Equal => (start, end),
            Relation.Less => (0, start),
            Relation.AtMost => (0, end),
            Relation.Greater => (end, DateTime.MaxValue.Ticks + 1),
            _ => (start, DateTime.MaxValue.Ticks + 1),
        };
        return new Constraint([new(KeyOf((from - slack) / unit), KeyOf((to + slack) / unit))], isExact: slack == 0);
    }

    private static ReadOnlyMemory<byte> KeyOf(long number)
    {
        var key = new ByteWriter(16);
        key.WriteIntegerKey(number);
        return key.From(0);
    }
}
