using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace Glo.Postgres;

/// <summary>
/// Applies the later additions to format 1 to tables that an earlier Glo has made. They are optional: old and new programs work
/// with and without them. Only the tables' owner can apply them, at a moment when no transaction uses the tables.
/// </summary>
internal sealed class Upgrades(Pool pool, ILogger logger)
{
    private const string StatusQuery = """
        select pg_has_role(relowner, 'usage') and current_setting('transaction_read_only') = 'off',
            (select bool_and(relreplident = 'f') from pg_class
                where oid in ('glo_meta'::regclass, 'glo_ids'::regclass, 'glo_undo'::regclass)),
            (select bool_and(has_function_privilege(oid, 'execute')) from pg_proc
                where proname in ('glo_try_commit', 'glo_reserve_keys', 'glo_blocking_key') and pronamespace = c.relnamespace)
        from pg_class c where oid = 'glo_meta'::regclass
        """;

    private static readonly TimeSpan RetryEvery = TimeSpan.FromMinutes(1);

    private long _lastAttempt;
    private volatile bool _hasAdditions;
    private bool _isDone;

    /// <summary>Whether this process may call the functions of additions.sql.</summary>
    public bool HasAdditions => _hasAdditions;

    public ValueTask RetryIfDueAsync(Call call) =>
        _isDone || Stopwatch.GetElapsedTime(_lastAttempt) < RetryEvery ? default : AttemptAsync(call);

    public async ValueTask AttemptAsync(Call call)
    {
        _lastAttempt = Stopwatch.GetTimestamp();
        using var connection = await pool.OpenAsync(call).ConfigureAwait(false);
        bool isOwner = false, hasIdentities = false;
        bool? mayCall = null;
        await pool.RunAsync(connection, call, new Statement(StatusQuery)
        {
            OnRow = row => (isOwner, hasIdentities, mayCall) = (row.GetBoolean(0), row.GetBoolean(1), row.GetValue(2) as bool?),
        }).ConfigureAwait(false);

        if (isOwner && !hasIdentities)
        {
            hasIdentities = await TryRunAsync(connection, "replication.sql", call).ConfigureAwait(false);
        }

        _hasAdditions = mayCall ?? (isOwner && await TryRunAsync(connection, "additions.sql", call).ConfigureAwait(false));
        _isDone = hasIdentities && _hasAdditions;
    }

    /// <summary>Gives up soon, because every later statement on a table queues behind a script that waits for it.</summary>
    private async ValueTask<bool> TryRunAsync(Connection connection, string script, Call call)
    {
        try
        {
            await pool.RunAsync(connection, call,
            [
                Statement.Begin(),
                new("select pg_advisory_xact_lock($1)", Installation.LockKey),
                new("select set_config('lock_timeout', '200', true)"),
                .. Installation.Script(Installation.Read(script)),
                Statement.Commit(),
            ]).ConfigureAwait(false);
            return true;
        }
        catch (GloException exception) when (connection.IsOpen)
        {
            logger.UpgradePostponed(exception);
            return false;
        }
    }
}
