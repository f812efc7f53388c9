namespace Glo.Benchmarks;

/// <summary>Folders under ./data. The temporary folder may lie in memory, where a flush costs nothing.</summary>
internal sealed class WorkFolder : IDisposable
{
    private readonly DirectoryInfo _root = Directory.CreateDirectory(Path.Combine("data", $"benchmark-{Environment.ProcessId}"));
    private int _count;

    /// <summary>Without the logs, which every contender empties when it closes.</summary>
    public static long SizeOf(string folder) => new DirectoryInfo(folder).EnumerateFiles()
        .Where(file => file.Name is "glo.data" or "people.db" or "ef.db").Sum(file => file.Length);

    public string Next() => _root.CreateSubdirectory($"{++_count}").FullName;

    public void Dispose() => _root.Delete(recursive: true);
}
