namespace Glo.Benchmarks;

[Persistent]
internal sealed partial class DesignAssembly
{
    [Indexed] public int Level { get; set; }

    [Dependent] public List<DesignAssembly> Children { get; } = [];

    public List<CompositePart> Composites { get; } = [];
}

[Persistent]
internal sealed partial class CompositePart
{
    public OnDemand<AtomicPart> Root { get; set; }

    [Dependent] public OnDemand<Documentation> Documentation { get; set; }
}

[Persistent]
internal sealed partial class Documentation
{
    public required string Text { get; set; }
}

[Persistent]
internal sealed partial class AtomicPart
{
    [Indexed(Unique = true)] public int Number { get; set; }

    public string Kind { get; set; } = "";

    public int X { get; set; }

    public int Y { get; set; }

    public int Built { get; set; }

    public List<Connection> Connections { get; } = [];
}

[Embedded]
internal readonly partial record struct Connection(OnDemand<AtomicPart> To, string Kind, int Length);

/// <summary>OO7 as a program would write it for Glo: it follows references, and the session loads what they need.</summary>
internal sealed class GloOo7 : IOo7
{
    private readonly GloDatabase _database;
    private readonly GloSession _session;
    private DesignAssembly? _top;

    public GloOo7(string folder)
    {
        _database = GloDatabase.Open(folder, BenchObjCreator.Instance);
        _session = _database.OpenSession();
    }

    private DesignAssembly Top => _top ??= _session.All<DesignAssembly>().ByLevel.EqualTo(1).Single();

    public void Build(Design design)
    {
        List<AtomicPart[]> parts = [.. design.Parts.Select(PartsOf)];
        List<CompositePart> composites = [.. parts.Select((each, number) =>
            new CompositePart { Root = each[0], Documentation = new Documentation { Text = Design.Document(number) } })];
        var uses = new Queue<int[]>(design.Uses);
        _session.StoreAll([.. parts.SelectMany(each => each), .. composites, AssemblyAt(1)]);

        DesignAssembly AssemblyAt(int level)
        {
            var assembly = new DesignAssembly { Level = level };
            assembly.Children.AddRange(
                Enumerable.Range(0, level < Design.Levels ? Design.FanOut : 0).Select(_ => AssemblyAt(level + 1)));
            assembly.Composites.AddRange(level < Design.Levels ? [] : uses.Dequeue().Select(number => composites[number]));
            return assembly;
        }
    }

    public long Traverse(bool swaps)
    {
        HashSet<AtomicPart> seen = [], changed = [];
        long visited = SumOver(Top, composite =>
        {
            seen.Clear();
            Walk(composite.Root.Value!);
            return seen.Count;
        });
        _session.StoreAll(changed);
        return visited;

        void Walk(AtomicPart part)
        {
            if (seen.Add(part))
            {
                if (swaps)
                {
                    (part.X, part.Y) = (part.Y, part.X);
                    changed.Add(part);
                }

                foreach (var connection in part.Connections)
                {
                    Walk(connection.To.Value!);
                }
            }
        }
    }

    public long VisitRoots() => SumOver(Top, composite => composite.Root.Value!.Number > 0 ? 1 : 0);

    public long Find(int[] numbers) => numbers.Sum(number => _session.All<AtomicPart>().AsUntracked().ByNumber.Find(number)!.X);

    public long Scan() => _session.All<AtomicPart>().AsUntracked().AsEnumerable().Sum(part => (long)part.X);

    public void Dispose() => _database.Dispose();

    private static long SumOver(DesignAssembly assembly, Func<CompositePart, long> visit) =>
        assembly.Children.Sum(child => SumOver(child, visit)) + assembly.Composites.Sum(visit);

    private static AtomicPart[] PartsOf(PartPlan[] plans)
    {
        var parts = Array.ConvertAll(
            plans, plan =>
                new AtomicPart { Number = plan.Number, Kind = Design.Kind, X = plan.X, Y = plan.Y, Built = plan.Built });
        foreach (var (part, plan) in parts.Zip(plans))
        {
            part.Connections.AddRange(plan.Connections.Select(each => new Connection(parts[each.To], Design.Kind, each.Length)));
        }

        return parts;
    }
}
