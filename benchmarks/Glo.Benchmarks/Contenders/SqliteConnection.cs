using SQLitePCL;
using static SQLitePCL.raw;

namespace Glo.Benchmarks;

/// <summary>SQLite's C API, with the settings that make it fastest while every commit stays durable.</summary>
internal sealed class SqliteConnection : IDisposable
{
    private readonly sqlite3 _db;
    private readonly Dictionary<string, sqlite3_stmt> _statements = [];

    static SqliteConnection() => Batteries_V2.Init();

    /// <param name="folder">Where the file goes.</param>
    /// <param name="cacheSize">The bytes that it may cache.</param>
    /// <param name="isAlone">Whether it may keep the file locked, which spares it a lock for each statement.</param>
    public SqliteConnection(string folder, long cacheSize, bool isAlone)
    {
        Check(sqlite3_open_v2(
            Path.Combine(folder, "people.db"), out _db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, null));
        Execute(Settings(cacheSize, isAlone));
    }

    public static string Version => sqlite3_libversion().utf8_to_string();

    /// <summary>A mapped file would escape a small cache's limit, so only a large cache gets one.</summary>
    public static string Settings(long cacheSize, bool isAlone) => $"""
        PRAGMA busy_timeout = 60000;
        PRAGMA locking_mode = {(isAlone ? "EXCLUSIVE" : "NORMAL")};
        PRAGMA journal_mode = WAL;
        PRAGMA synchronous = FULL;
        PRAGMA cache_size = -{cacheSize / 1024};
        PRAGMA mmap_size = {(cacheSize < Contender.LargeCache ? 0 : 1 << 30)};
        PRAGMA temp_store = MEMORY;
        """;

    public void Execute(string sql) => Check(sqlite3_exec(_db, sql));

    public sqlite3_stmt Prepared(string sql)
    {
        if (!_statements.TryGetValue(sql, out var statement))
        {
            Check(sqlite3_prepare_v3(_db, sql, SQLITE_PREPARE_PERSISTENT, out statement));
            _statements[sql] = statement;
        }

        return statement;
    }

    /// <summary>Whether there is a row. After the last the statement is ready to run again.</summary>
    public bool Step(sqlite3_stmt statement)
    {
        if (sqlite3_step(statement) == SQLITE_ROW)
        {
            return true;
        }

        Check(sqlite3_reset(statement));
        return false;
    }

    public void Dispose()
    {
        _statements.Values.ToList().ForEach(statement => statement.Dispose());
        _db.Dispose();
    }

    private void Check(int result)
    {
        if (result != SQLITE_OK)
        {
            throw new InvalidOperationException(sqlite3_errmsg(_db).utf8_to_string());
        }
    }
}
