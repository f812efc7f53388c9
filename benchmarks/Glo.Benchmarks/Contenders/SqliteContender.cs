using SQLitePCL;
using static SQLitePCL.raw;

namespace Glo.Benchmarks;

/// <summary>Hand-written SQL on prepared statements. It has no identity map, so a tracked read is its plain one.</summary>
internal sealed class SqliteContender : IContender
{
    private const string Select = "SELECT email, name, score, balance, joined FROM person";

    private readonly SqliteConnection _db;

    public SqliteContender(string folder, long cacheSize, bool isAlone = true)
    {
        _db = new SqliteConnection(folder, cacheSize, isAlone);
        _db.Execute("""
            CREATE TABLE IF NOT EXISTS person (id INTEGER PRIMARY KEY, email TEXT, name TEXT, score INTEGER, balance REAL, joined INTEGER);
            CREATE UNIQUE INDEX IF NOT EXISTS by_email ON person (email);
            CREATE INDEX IF NOT EXISTS by_score ON person (score);
            """);
    }

    public void InsertAll(Person[] people) => InBulk(() => InsertEach(people));

    public void InsertEach(Person[] people)
    {
        var insert = _db.Prepared("INSERT INTO person (email, name, score, balance, joined) VALUES (?, ?, ?, ?, ?)");
        foreach (var person in people)
        {
            sqlite3_bind_text(insert, 1, person.Email);
            sqlite3_bind_text(insert, 2, person.Name);
            sqlite3_bind_int(insert, 3, person.Score);
            sqlite3_bind_double(insert, 4, person.Balance);
            sqlite3_bind_int64(insert, 5, person.Joined.Ticks);
            _db.Step(insert);
        }
    }

    public long GetById(int[] places, bool isTracked) =>
        Read($"{Select} WHERE id = ?", places, static (select, place) => sqlite3_bind_int64(select, 1, place + 1));

    public long GetByEmail(string[] emails, bool isTracked) =>
        Read($"{Select} WHERE email = ?", emails, static (select, email) => sqlite3_bind_text(select, 1, email));

    public long ReadRanges(int[] leastScores, int width) => Read(
        $"{Select} WHERE score BETWEEN ? AND ? ORDER BY score",
        leastScores,
        (select, least) => sqlite3_bind_int(select, 1, least) + sqlite3_bind_int(select, 2, least + width - 1));

    public long Scan() => Read(Select, [0], static (_, _) => 0);

    public long Filter(double limit) =>
        Read($"{Select} WHERE balance < ?", [limit], static (select, limit) => sqlite3_bind_double(select, 1, limit));

    public void UpdateAll(Update[] updates) => InBulk(() =>
    {
        var statement = _db.Prepared("UPDATE person SET score = ?, balance = ? WHERE id = ?");
        foreach (var update in updates)
        {
            sqlite3_bind_int(statement, 1, update.Score);
            sqlite3_bind_double(statement, 2, update.Balance);
            sqlite3_bind_int(statement, 3, update.Place + 1);
            _db.Step(statement);
        }
    });

    public void DeleteAll(int[] places) => InBulk(() =>
    {
        var statement = _db.Prepared("DELETE FROM person WHERE id = ?");
        foreach (int place in places)
        {
            sqlite3_bind_int(statement, 1, place + 1);
            _db.Step(statement);
        }
    });

    public void Dispose() => _db.Dispose();

    private void InBulk(Action write)
    {
        _db.Execute("BEGIN");
        write();
        _db.Execute("COMMIT; PRAGMA wal_checkpoint");
    }

    /// <summary>All in one read transaction, which is SQLite's fastest way.</summary>
    private long Read<T>(string sql, T[] keys, Func<sqlite3_stmt, T, int> bind)
    {
        var select = _db.Prepared(sql);
        long sum = 0;
        _db.Execute("BEGIN");
        foreach (var key in keys)
        {
            bind(select, key);
            while (_db.Step(select))
            {
                sum += new Person
                {
                    Email = System.Text.Encoding.UTF8.GetString(sqlite3_column_blob(select, 0)),
                    Name = System.Text.Encoding.UTF8.GetString(sqlite3_column_blob(select, 1)),
                    Score = sqlite3_column_int(select, 2),
                    Balance = sqlite3_column_double(select, 3),
                    Joined = new DateTime(sqlite3_column_int64(select, 4), DateTimeKind.Utc),
                }.Checksum;
            }
        }

        _db.Execute("COMMIT");
        return sum;
    }
}
