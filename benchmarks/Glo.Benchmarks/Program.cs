using System.Runtime.InteropServices;
using Glo;
using Glo.Benchmarks;
using Glo.Benchmarks.Queries;
using static Glo.Benchmarks.Contender;

[assembly: GloSchema("Bench")]

var glo = Contender.Glo;
Dictionary<string, Action<WorkFolder>> suites = new()
{
    ["core"] = folder => CoreSuite.Run(folder, 100_000, LargeCache, (glo, 7), (Sqlite, 7), (EfCore, 3), (LiteDb, 3)),
    ["million"] = folder => CoreSuite.Run(folder, 1_000_000, LargeCache, (glo, 3), (Sqlite, 3), (EfCore, 1), (LiteDb, 1)),
    ["cache"] = folder => CoreSuite.Run(folder, 1_000_000, 12 << 20, (glo, 3), (Sqlite, 3), (EfCore, 1)),
    ["queries"] = folder => QuerySuite.Run(folder, 100_000, rounds: 15),
    ["queries-million"] = folder => QuerySuite.Run(folder, 1_000_000, rounds: 7),
    ["writers"] = WritersSuite.Run,
    ["costs"] = CostsSuite.Run,
    ["scaling"] = ScalingSuite.Run,
    ["oo7"] = Oo7Suite.Run,
    ["server"] = folder => NetworkSuite.Run(folder, suite => suite.OnServer()),
    ["postgres"] = folder => NetworkSuite.Run(folder, suite => suite.OnPostgres()),
    ["postgres-use"] = folder => NetworkSuite.Run(folder, suite => suite.OnPostgresInUse()),
    ["export"] = ExportSuite.Run,
    ["blob"] = BlobSuite.Run,
};
if (args.FirstOrDefault(name => !suites.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine($"There is no suite '{unknown}'. Name any of {string.Join(", ", suites.Keys)}, or none for all.");
    return 2;
}

Console.WriteLine(
    $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.OSDescription}, {Environment.ProcessorCount} cores");
foreach (string name in args.Length > 0 ? args : [.. suites.Keys])
{
    using var folder = new WorkFolder();
    suites[name](folder);
}

return 0;
