namespace Glo.Benchmarks;

/// <summary>One atomic part of a design. Its connections name parts of the same composite by their place in it.</summary>
internal sealed record PartPlan(int Number, int X, int Y, int Built, (int To, int Length)[] Connections);

/// <summary>The contents of an OO7 database, from which each contender builds its own objects.</summary>
internal sealed class Design
{
    public const int Levels = 7, FanOut = 3, Composites = 500, ConnectionsPerPart = 3;

    /// <summary>The assemblies of the last level, each with three composite parts.</summary>
    public const int BaseAssemblies = 729;

    public const string Kind = "type000001";

    public Design(int partsPerComposite)
    {
        var random = new Random(7);

        // The first connection closes a ring, so that every part can be reached from the root.
        Parts = [.. Enumerable.Range(0, Composites)
            .Select(composite => Enumerable.Range(0, partsPerComposite).Select(place => new PartPlan(
            (composite * partsPerComposite) + place + 1, random.Next(100_000), random.Next(100_000), random.Next(1000, 2000),
            [.. Enumerable.Range(0, ConnectionsPerPart).Select(i =>
                (i == 0 ? (place + 1) % partsPerComposite : random.Next(partsPerComposite), random.Next(100_000)))])).ToArray())];
        Uses =
            [.. Enumerable.Range(0, BaseAssemblies).Select(_ => random.GetItems([.. Enumerable.Range(0, Composites)], FanOut))];
        Lookups = [.. Enumerable.Range(0, 10).Select(_ => random.Next(Composites * partsPerComposite) + 1)];
    }

    /// <summary>The parts of each composite, its root first.</summary>
    public PartPlan[][] Parts { get; }

    /// <summary>The composites of each base assembly.</summary>
    public int[][] Uses { get; }

    public int[] Lookups { get; }

    public static string Document(int composite) => $"I am the documentation of composite part {composite}. ".PadRight(2000, '.');
}

/// <summary>An open OO7 database. What one operation has loaded is there for the next.</summary>
internal interface IOo7 : IDisposable
{
    void Build(Design design);

    /// <summary>T1, or T2b with its commit. Returns the number of atomic parts visited.</summary>
    long Traverse(bool swaps);

    /// <summary>T6.</summary>
    long VisitRoots();

    /// <summary>Q1. Returns the sum of X.</summary>
    long Find(int[] numbers);

    /// <summary>Q7. Returns the sum of X.</summary>
    long Scan();
}
