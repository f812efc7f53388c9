namespace Glo.Benchmarks;

/// <summary>An embedded database by name, and how to open it in a folder with a cache of so many bytes.</summary>
internal sealed record Contender(string Name, Func<string, long, IContender> Open)
{
    /// <summary>Glo's default.</summary>
    public const long LargeCache = 256L << 20;

    public static readonly Contender Glo = new("Glo", (folder, cache) => new GloContender(folder, cache));
    public static readonly Contender Sqlite = new("SQLite", (folder, cache) => new SqliteContender(folder, cache));
    public static readonly Contender EfCore = new("EF Core", (folder, cache) => EfContender.OnSqlite(folder, cache));
    public static readonly Contender LiteDb = new("LiteDB", (folder, _) => new LiteDbContender(folder));
}
