namespace Glo.Benchmarks;

/// <summary>Moves databases of growing size through the tool. Its memory should stay as it is.</summary>
internal static class ExportSuite
{
    public static void Run(WorkFolder folder)
    {
        Console.WriteLine(
            "\nThe glo tool\n\n| objects | export, s | peak MiB | import, s | peak MiB |\n| --: | --: | --: | --: | --: |");
        foreach (int size in (int[])[250_000, 1_000_000, 2_000_000])
        {
            string original = Person.StoreIn(folder.Next(), size), files = folder.Next(), copy = folder.Next();
            var (export, import) = (Tool.Measure("export", original, files), Tool.Measure("import", copy, files));
            using var db = new GloContender(copy, Contender.LargeCache);
            Console.WriteLine(db.Scan() == Person.Generate(size).Sum(person => person.Checksum)
                ? $"| {size:N0} | {export.Seconds:F1} | {export.Mebibytes} | {import.Seconds:F1} | {import.Mebibytes} |"
                : throw new InvalidOperationException("The imported database differs."));
        }
    }
}
