namespace Glo.Benchmarks;

/// <summary>
/// The OO7 benchmark of Carey, DeWitt and Naughton. Cold is the first run on a newly opened database, with the files in the
/// system's cache and the JIT warm. Warm is the second.
/// </summary>
internal static class Oo7Suite
{
    private static readonly (string Name, Func<string, IOo7> Open)[] Field =
    [
        ("Glo", path => new GloOo7(path)),
        ("EF Core", path => new EfOo7(path, joinsByHand: false)),
        ("EF Core, joined by hand", path => new EfOo7(path, joinsByHand: true)),
    ];

    public static void Run(WorkFolder folder)
    {
        Run(folder, "small", partsPerComposite: 20, visits: 43_740, warmUps: 3, rounds: 5);
        Run(folder, "medium", partsPerComposite: 200, visits: 437_400, warmUps: 0, rounds: 3);
    }

    private static void Run(WorkFolder folder, string size, int partsPerComposite, int visits, int warmUps, int rounds)
    {
        var design = new Design(partsPerComposite);
        string[] paths = Array.ConvertAll(Field, contender =>
        {
            string path = folder.Next();
            using var db = contender.Open(path);
            db.Build(design);
            return path;
        });
        (string Name, Func<IOo7, long> Run)[] operations =
        [
            ("T1", db => Expect(visits, db.Traverse(swaps: false))),
            ("T6", db => Expect(2187, db.VisitRoots())),
            ("T2b", db => Expect(visits, db.Traverse(swaps: true))),
            ("Q1", db => db.Find(design.Lookups)),
            ("Q7", db => db.Scan()),
        ];
        Measurements.Of(warmUps, rounds, measurements =>
        {
            foreach (var (work, run) in operations)
            {
                foreach (var ((name, open), path) in Field.Zip(paths))
                {
                    using var db = open(path);
                    foreach (string state in (string[])["cold", "warm"])
                    {
                        measurements.Time($"{work}, {state}", name, 1000, () => run(db));
                        measurements.Agree($"what {work} left, {state}", name, work == "T2b" ? db.Scan() : 0);
                    }
                }
            }
        }).Print($"OO7 {size}", "ms");
    }

    private static long Expect(long expected, long counted) =>
        counted == expected ? counted : throw new InvalidOperationException($"It counted {counted} parts, not {expected}.");
}
