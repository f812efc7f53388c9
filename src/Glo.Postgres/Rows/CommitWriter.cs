using System.Collections.Concurrent;
using Glo.Tables;
using Glo.Threading;
using Npgsql;

namespace Glo.Postgres;

/// <summary>Turns a change set into one transaction. A small one takes one round trip.</summary>
internal sealed class CommitWriter(Pool pool, Knowledge knowledge, TimeSpan patience)
{
    /// <summary>For PostgreSQL 0 means for ever.</summary>
    private readonly int _patienceMs = patience == Timeout.InfiniteTimeSpan ? 0 : Math.Max((int)patience.TotalMilliseconds, 1);
    private readonly ConcurrentQueue<Guid> _toForget = [];

    public void Forget(Guid commitId) => _toForget.Enqueue(commitId);

    /// <summary>Drops the outcomes that have been heard. What a failure leaves is pruned in time.</summary>
    public Statement DropForgotten()
    {
        List<Guid> ids = [];
        while (_toForget.TryDequeue(out var id))
        {
            ids.Add(id);
        }

        return new Statement("delete from glo_outcomes where id = any ($1)", ids.ToArray());
    }

    public async ValueTask<long> CommitAsync(NpgsqlConnection connection, ChangeSet changes, Call call)
    {
        call.Token.ThrowIfCancellationRequested();
        var (id, claims) = (changes.Id == Guid.Empty ? Guid.CreateVersion7() : changes.Id, changes.Claims as PostgresClaims);
        long schemas = changes.Tables.Where(table => table.Table == TableId.Catalog).Sum(table => table.Added.Count);
        var after = new Statement("select glo_after_commit()") { OnRow = row => claims?.MayHaveFollowers = row.GetBoolean(0) };
        bool isCommitSent = false;
        try
        {
            var statements = await WriteRowsAsync(connection, changes, id, call).ConfigureAwait(false);
            statements.AddRange(schemas == 0
                ? []
                : [new("update glo_meta set epoch = epoch + $1", schemas), new("select glo_notify('s')")]);
            claims?.MayHaveFollowers = true;
            isCommitSent = true;
            await connection.RunAsync(call, [.. statements, Statement.Commit(), after]).ConfigureAwait(false);
        }
        catch (Exception exception) when (isCommitSent || Pool.IsFailure(exception))
        {
            var failure = pool.Translate(exception);
            knowledge.NoteEpoch(failure is SchemaMismatchException ? changes.Epoch!.Value + 1 : 0);
            if (!isCommitSent || !await HasCommittedAsync(connection, id, exception, call).ConfigureAwait(false))
            {
                throw failure;
            }

            // Only what follows the commit has failed. Those whom it should have woken look again by themselves.
        }

        claims?.NoteCommitted();
        if (changes.Id == Guid.Empty)
        {
            Forget(id);
        }

        return knowledge.NextState();
    }

    /// <summary>An error does not say which statement of a batch it belongs to, so this asks.</summary>
    /// <exception cref="CommitOutcomeUnknownException">There is no telling yet.</exception>
    private static async ValueTask<bool> HasCommittedAsync(NpgsqlConnection connection, Guid id, Exception failure, Call call)
    {
        if (failure is PostgresException { SqlState: Pool.LeaseLost or Pool.SchemaMoved })
        {
            return false;
        }

        if (!Pool.IsRefusal(failure))
        {
            throw CommitOutcomeUnknownException.Disconnected(id, failure);
        }

        try
        {
            bool isThere = false;
            var outcome = new Statement("select from glo_outcomes where id = $1 and is_committed", id)
            {
                OnRow = _ => isThere = true,
            };
            await connection.RunAsync(call, new Statement("rollback"), outcome).ConfigureAwait(false);
            return isThere;
        }
        catch (Exception)
        {
            throw CommitOutcomeUnknownException.Disconnected(id, failure);
        }
    }

    /// <summary>Starts the transaction, and returns those of its statements that can go with the commit.</summary>
    private async ValueTask<List<Statement>> WriteRowsAsync(NpgsqlConnection connection, ChangeSet changes, Guid id, Call call)
    {
        var claims = changes.Claims as PostgresClaims;
        var (rows, added) = (new RowWrites(changes), ChangeLog.AddedKeysOf(changes));
        List<Statement> statements =
        [
            Statement.Begin(),
            new("select glo_begin_commit($1, $2, $3, $4, $5)", changes.Epoch ?? -1, _patienceMs, claims?.HeldUnder ?? 0,
                claims?.OfTransaction ?? [], id),
            .. rows.Statements(logs: added is not null),
        ];
        if (rows.Copies)
        {
            await connection.RunAsync(call, [statements[0], pool.LimitSilence(), .. statements[1..]])
                .ConfigureAwait(false);
            await rows.CopyAsync(connection, call).ConfigureAwait(false);
            statements.Clear();
        }

        // Its number in the log is drawn last, while it still holds its locks. So whatever depends on it gets a higher one.
        statements.AddRange(added is [] ? [] : [added is null
            ? new Statement("insert into glo_commits (added) values (null)")
            : new Statement("insert into glo_commits (added) values ($1)", added)]);
        return statements;
    }
}
