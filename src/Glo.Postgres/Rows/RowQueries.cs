using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>The statements that read glo_rows.</summary>
internal static class RowQueries
{
    // The heads alone decide unless a bound has a tail, and then only among the rows that share its head.
    private const string ShortRange = "from glo_rows where tbl = $1 and head >= $2 and head < $3";
    private const string LongRange = "from glo_rows where tbl = $1 and head >= $2 and head <= $3 "
        + "and (head > $2 or tail >= $6) and (head < $3 or tail < $7)";

    private const string Window = "offset $4 limit $5";

    private static readonly byte[] AboveAllHeads = [.. Enumerable.Repeat(byte.MaxValue, StoredKey.HeadLength + 1)];

    public static bool IsShort(ReadOnlySpan<byte> key) => key.Length <= StoredKey.HeadLength;

    public static Statement Scan(TableId table, KeyRange range, ScanWindow window, Action<Row> take) => new(
        (IsShort(range), window.Descending) switch
        {
            (true, false) => $"select head || tail, value {ShortRange} order by head, tail {Window}",
            (true, true) => $"select head || tail, value {ShortRange} order by head desc, tail desc {Window}",
            (false, false) => $"select head || tail, value {LongRange} order by head, tail {Window}",
            (false, true) => $"select head || tail, value {LongRange} order by head desc, tail desc {Window}",
        },
        ValuesFor(table, range, window.Skip, window.Limit))
    {
        OnRow = row => take(Read(row)),
    };

    /// <summary>Like <see cref="Scan"/>, but it ends with the row that reaches a number of bytes.</summary>
    public static Statement ScanAhead(TableId table, KeyRange range, ScanWindow window, int maxBytes, Action<Row> take)
    {
        const string Size = "octet_length(head) + octet_length(tail) + octet_length(value)";
        string order = window.Descending ? "order by head desc, tail desc" : "order by head, tail";
        string sql = $"select head || tail, value from ("
            + $"select head, tail, value, sum({Size}) over ({order} rows unbounded preceding) total "
            + $"{(IsShort(range) ? ShortRange : LongRange)} {order} {Window}) r where total - ({Size}) < {maxBytes} {order}";
        return new(sql, ValuesFor(table, range, window.Skip, window.Limit)) { OnRow = row => take(Read(row)) };
    }

    public static Statement Count(TableId table, KeyRange range, long enough, Action<long> take) => new(
        IsShort(range)
            ? $"select count(*) from (select {ShortRange} {Window}) r"
            : $"select count(*) from (select {LongRange} {Window}) r",
        ValuesFor(table, range, skip: 0, enough))
    {
        OnRow = row => take(row.GetInt64(0)),
    };

    /// <summary>Whether a table has fewer rows and bytes than this. It reads no more rows, and no long value.</summary>
    public static Statement IsSmaller(TableId table, long rows, long bytes, Action<bool> take) => new(
        """
        select count(*) < $2 and coalesce(sum(size), 0) < $3
        from (select octet_length(head) + octet_length(tail) + octet_length(value) from glo_rows where tbl = $1 limit $2) r (size)
        """,
        table.Value, rows, bytes)
    {
        OnRow = row => take(row.GetBoolean(0)),
    };

    /// <summary>Up to a limit of rows for each of some short probes. Each comes with its probe's position among them.</summary>
    public static Statement StartingWith(Probes probes, int[] which, int limit, Action<int, Row> take)
    {
        if (which is [int only] && limit == 1)
        {
            const string Sql =
                @"select head || tail, value from glo_rows where tbl = $1 and head >= $2 and head < $2 || '\xff'::bytea limit 1";
            return new(Sql, probes.TableOf(only).Value, probes.KeyOf(only).ToArray()) { OnRow = row => take(0, Read(row)) };
        }

        return new(
            """
            select r.key, r.value, p.place::integer
            from unnest($1, $2) with ordinality p (tbl, head, place), lateral (
                select head || tail, value from glo_rows
                where tbl = p.tbl and head >= p.head and head < p.head || '\xff'::bytea limit $3) r (key, value)
            """,
            Array.ConvertAll(which, i => probes.TableOf(i).Value), Array.ConvertAll(which, i => probes.KeyOf(i).ToArray()), limit)
        {
            OnRow = row => take(row.GetInt32(2) - 1, Read(row)),
        };
    }

    /// <summary>The row whose key and value are the first two columns.</summary>
    public static Row Read(NpgsqlDataReader row)
    {
        int keyLength = (int)row.GetBytes(0, 0, null, 0, 0), valueLength = (int)row.GetBytes(1, 0, null, 0, 0);
        byte[] bytes = new byte[keyLength + valueLength];
        row.GetBytes(0, 0, bytes, 0, keyLength);
        if (valueLength > 0)
        {
            row.GetBytes(1, 0, bytes, keyLength, valueLength);
        }

        return new Row(bytes, 0, keyLength, valueLength);
    }

    private static bool IsShort(KeyRange range) => IsShort(range.From.Span) && IsShort(range.To.Span);

    private static object[] ValuesFor(TableId table, KeyRange range, long skip, long limit)
    {
        StoredKey from = new(range.From.Span), to = new(range.To.Span);
        object[] values = [table.Value, from.Head.ToArray(), range.To.IsEmpty ? AboveAllHeads : to.Head.ToArray(), skip, limit];
        return IsShort(range) ? values : [.. values, from.Tail.ToArray(), to.Tail.ToArray()];
    }
}
