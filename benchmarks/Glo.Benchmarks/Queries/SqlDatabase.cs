using SQLitePCL;
using static SQLitePCL.raw;

namespace Glo.Benchmarks.Queries;

/// <summary>The current row of a statement.</summary>
internal readonly struct SqlRow(sqlite3_stmt statement)
{
    public int Int(int column) => sqlite3_column_int(statement, column);

    public long Long(int column) => sqlite3_column_int64(statement, column);

    public decimal Money(int column) => (decimal)sqlite3_column_double(statement, column);

    public string Text(int column) => sqlite3_column_text(statement, column).utf8_to_string();
}

/// <summary>SQLite by its C API and prepared statements, with statistics for its planner. Money is a double.</summary>
internal sealed class SqlDatabase(string folder) : IDisposable
{
    private readonly SqliteConnection _db = new(folder, Contender.LargeCache, isAlone: true);

    public static void Create(string folder, Dataset data)
    {
        using var db = new SqliteConnection(folder, Contender.LargeCache, isAlone: true);
        db.Execute($"{data.Tables} BEGIN;");
        foreach (var table in data.Objects.GroupBy(obj => obj.GetType().Name))
        {
            string holes = string.Join(", ", data.RowOf(table.First()).Select(_ => "?"));
            var insert = db.Prepared($"INSERT INTO \"{table.Key}\" VALUES ({holes})");
            foreach (object obj in table)
            {
                Bind(insert, data.RowOf(obj));
                db.Step(insert);
            }
        }

        db.Execute("COMMIT; ANALYZE;");
    }

    public List<T> List<T>(string sql, Func<SqlRow, T> read, string argument)
    {
        var statement = _db.Prepared(sql);
        sqlite3_bind_text(statement, 1, argument);
        List<T> rows = [];
        while (_db.Step(statement))
        {
            rows.Add(read(new SqlRow(statement)));
        }

        return rows;
    }

    public long Sum(string sql, Func<SqlRow, long> checksum)
    {
        var statement = _db.Prepared(sql);
        long sum = 0;
        while (_db.Step(statement))
        {
            sum += checksum(new SqlRow(statement));
        }

        return sum;
    }

    /// <summary>Returns how many rows the statement has changed.</summary>
    public long Change(string sql)
    {
        _db.Step(_db.Prepared(sql));
        return Sum("SELECT changes()", row => row.Long(0));
    }

    public void Dispose() => _db.Dispose();

    private static void Bind(sqlite3_stmt statement, object[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            int result = values[i] switch
            {
                string text => sqlite3_bind_text(statement, i + 1, text),
                decimal money => sqlite3_bind_double(statement, i + 1, (double)money),
                var number => sqlite3_bind_int64(statement, i + 1, Convert.ToInt64(number, null)),
            };
            ArgumentOutOfRangeException.ThrowIfNotEqual(result, SQLITE_OK);
        }
    }
}
