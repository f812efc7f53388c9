using Npgsql;

namespace Glo.Postgres;

/// <summary>
/// A reader's place in a log table. Rows do not become visible in the order of any counter, so the place is a snapshot: what is
/// new is what that snapshot did not see. One caller at a time.
/// </summary>
internal sealed class LogTail
{
    /// <summary>The condition for new rows, given the place as the first parameter.</summary>
    public const string IsNew = "xid >= pg_snapshot_xmin($1::pg_snapshot) and not pg_visible_in_snapshot(xid, $1::pg_snapshot)";

    /// <summary>A snapshot before which nothing will ever be.</summary>
    private const string End = "9223372036854775807:9223372036854775807:";

    private Place? _place, _next;

    /// <summary>The value for <see cref="IsNew"/>. At the start nothing is new.</summary>
    public string Snapshot => _place?.Snapshot ?? End;

    /// <summary>
    /// A dump that is restored into another cluster brings transaction ids which that has yet to give. They would pass for news,
    /// and collide with commits.
    /// </summary>
    public static IEnumerable<Statement> DropRowsOfOtherClusters() =>
        from table in (string[])["glo_commits", "glo_undo", "glo_events"]
        select new Statement($"delete from {table} where xid >= (select pg_snapshot_xmax(pg_current_snapshot()))");

    public void Forget() => _place = null;

    /// <summary>Must run in the same repeatable-read transaction as the query for new rows.</summary>
    public Statement Look() =>
        new("select pg_current_snapshot()::text, now(), coalesce((select token from glo_life), 0)") { OnRow = Note };

    /// <summary>
    /// Moves to where it has looked. Returns false if rows may have been missed: pruned, or written after a crash or a failover
    /// under transaction ids that had been used before it.
    /// </summary>
    public bool Advance()
    {
        (var before, _place) = (_place, _next);
        return before is null || (before.Life == _place!.Life && _place.Time - before.Time < ChangeLog.Retention / 2);
    }

    private void Note(NpgsqlDataReader row) => _next = new Place(row.GetString(0), row.GetDateTime(1), row.GetInt64(2));

    private sealed record Place(string Snapshot, DateTime Time, long Life);
}
