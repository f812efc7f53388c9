namespace Glo.Postgres;

/// <summary>Tells readers which objects another session holds exclusively.</summary>
internal sealed class ExclusiveLocks(Pool pool, CachedState cachedState, Lease lease, TimeProvider time)
{
    private const string ForWriters = "select * from glo_unreadable($1, $2)";

    /// <summary>A role that may only read cannot free what a dead process held, and may not see the sequence.</summary>
    private const string ForReaders = $"""
        select array(
                select obj from glo_locks l where mode = 4 and obj = any ($2) and not is_pending
                    and exists (select from glo_leases where id = l.lease and expires > clock_timestamp())),
            case when {CachedState.SeesExclusives} then (select clear_at from glo_unreadable($1, $2)) end
        """;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    public async ValueTask<HashSet<ObjId>> UnreadableAsync(PostgresLocker session, IEnumerable<ObjId> ids, Call call)
    {
        HashSet<ObjId> denied = [];
        await pool.RunAsync(call, new Statement(lease.MayWrite ? ForWriters : ForReaders, session.Id, Columns.Of(ids))
        {
            OnRow = row =>
            {
                denied.UnionWith(row.GetFieldValue<long[]>(0).Select(Columns.IdOf));
                if (!row.IsDBNull(1))
                {
                    cachedState.NoteClear(row.GetInt64(1));
                }
            },
        }).ConfigureAwait(false);
        return denied;
    }

    /// <summary>For a role that may only read, and so cannot join the queue of waiters.</summary>
    /// <exception cref="LockException">The wait timed out.</exception>
    public async ValueTask PollUntilReadableAsync(PostgresLocker session, HashSet<ObjId> denied, Call call)
    {
        var timeout = session.Options.LockTimeout;
        long start = time.GetTimestamp();
        while (denied.Count > 0)
        {
            session.ThrowIfClosed();
            if (timeout != Timeout.InfiniteTimeSpan && time.GetElapsedTime(start) >= timeout)
            {
                throw new LockException(
                    $"Within the lock timeout, {session} cannot read {session.Options.Describe(denied.First())}: another session "
                    + "holds Exclusive on it. Try again, or raise GloOptions.LockTimeout.", denied.First(), isDeadlock: false);
            }

            await call.Pause(Pause).ConfigureAwait(false);
            denied = await UnreadableAsync(session, denied, call).ConfigureAwait(false);
        }
    }
}
