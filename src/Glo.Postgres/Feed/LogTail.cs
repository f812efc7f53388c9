namespace Glo.Postgres;

/// <summary>
/// A reader's position in a log table. Rows do not become visible in the order of any counter, so the position is a snapshot,
/// and a row is new if that snapshot did not see it. One caller at a time.
/// </summary>
internal sealed class LogTail
{
    /// <summary>The condition for new rows, given the position as the first parameter.</summary>
    public const string IsNew = "xid >= pg_snapshot_xmin($1::pg_snapshot) and not pg_visible_in_snapshot(xid, $1::pg_snapshot)";

    /// <summary>A snapshot that sees every transaction there will ever be.</summary>
    private const string End = "9223372036854775807:9223372036854775807:";

    private Position? _position, _next;

    /// <summary>The value for <see cref="IsNew"/>. At the start nothing is new.</summary>
    public string Snapshot => _position?.Snapshot ?? End;

    /// <summary>
    /// A dump that is restored into another cluster brings transaction ids that the cluster has yet to assign. Their rows would
    /// count as new, and collide with later commits.
    /// </summary>
    public static IEnumerable<Statement> DropRowsOfOtherClusters() =>
        from table in (string[])["glo_commits", "glo_undo", "glo_events"]
        select new Statement($"delete from {table} where xid >= (select pg_snapshot_xmax(pg_current_snapshot()))");

    public void Forget() => _position = null;

    /// <summary>Must run in the same repeatable-read transaction as the query for new rows.</summary>
    public Statement ReadPosition() => new("select pg_current_snapshot()::text, now(), coalesce((select token from glo_life), 0)")
    {
        OnRow = row => _next = new Position(row.GetString(0), row.GetDateTime(1), row.GetInt64(2)),
    };

    /// <summary>
    /// Moves to the position last read. Returns false if rows may have been missed: pruned, or written after a crash or a
    /// failover under transaction ids that had been used before it.
    /// </summary>
    public bool Advance()
    {
        var before = _position;
        _position = _next;
        return before is null || (before.Life == _position!.Life && _position.Time - before.Time < ChangeLog.Retention / 2);
    }

    private sealed record Position(string Snapshot, DateTime Time, long Life);
}
