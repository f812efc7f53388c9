using System.Collections.Concurrent;
using System.Diagnostics;
using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>Turns a change set into one transaction. A small one takes one round trip.</summary>
internal sealed class CommitWriter(ReadContext context, TimeSpan maxWait)
{
    private static readonly TimeSpan SchemaPause = TimeSpan.FromMilliseconds(50);

    private readonly ConcurrentQueue<Guid> _toForget = [];

    private Pool Pool => context.Pool;

    public static Guid IdOf(ChangeSet changes) => changes.Id == Guid.Empty ? Guid.CreateVersion7() : changes.Id;

    public void Forget(Guid commitId) => _toForget.Enqueue(commitId);

    /// <summary>Deletes the outcomes that their callers know. If that fails, they are pruned later.</summary>
    public Statement DropForgotten()
    {
        List<Guid> ids = [];
        while (_toForget.TryDequeue(out var id))
        {
            ids.Add(id);
        }

        return new Statement("delete from glo_outcomes where id = any ($1)", ids.ToArray());
    }

    /// <summary>During a change of schema this waits without a connection, which that change may need.</summary>
    public async ValueTask<long> CommitAsync(ChangeSet changes, Call call)
    {
        long start = Stopwatch.GetTimestamp();
        while (true)
        {
            try
            {
                using var connection = await Pool.OpenAsync(call).ConfigureAwait(false);
                return await CommitAsync(connection, changes, call).ConfigureAwait(false);
            }
            catch (GloException refusal) when (IsKeptOut(refusal))
            {
                await WaitForSchemaAsync(start, call).ConfigureAwait(false);
            }
        }
    }

    public async ValueTask<long> CommitAsync(Connection connection, ChangeSet changes, Call call)
    {
        var id = IdOf(changes);
        var locker = changes.Locker as PostgresLocker;
        long schemas = changes.Tables.Where(table => table.Table == TableId.Catalog).Sum(table => table.Added.Count);
        var after = new Statement("select glo_after_commit()") { OnRow = row => locker?.MayHaveFollowers = row.GetBoolean(0) };
        try
        {
            var statements = await WriteRowsAsync(connection, changes, id, call).ConfigureAwait(false);
            if (schemas > 0)
            {
                statements.AddRange(new("update glo_meta set epoch = epoch + $1", schemas), new("select glo_notify('s')"));
            }

            locker?.MayHaveFollowers = true;
            statements.AddRange(Statement.Commit(), after);
            await CommitBatch.RunAsync(Pool, connection, id, statements, call).ConfigureAwait(false);
        }
        catch (SchemaMismatchException)
        {
            await context.CachedState.CatchUpAsync(connection, changes.Epoch!.Value + 1, call).ConfigureAwait(false);
            throw;
        }

        locker?.NoteCommitted();
        return NoteCommitted(changes, id);
    }

    /// <summary>Returns the commit's number.</summary>
    public long NoteCommitted(ChangeSet changes, Guid id)
    {
        if (changes.Id == Guid.Empty)
        {
            Forget(id);
        }

        context.Recent.Note(changes);
        return context.CachedState.NextState();
    }

    private static bool IsKeptOut(GloException refusal) =>
        refusal.InnerException is PostgresException { SqlState: PostgresErrorCodes.LockNotAvailable, Where: var where }
        && where?.Contains("pg_advisory_xact_lock_shared(glo_space(), -1)", StringComparison.Ordinal) == true;

    private async ValueTask WaitForSchemaAsync(long start, Call call)
    {
        bool isOver = false;
        while (!isOver)
        {
            if (maxWait != Timeout.InfiniteTimeSpan && Stopwatch.GetElapsedTime(start) >= maxWait)
            {
                throw TableStores.SchemaIsChanging();
            }

            await call.Pause(SchemaPause).ConfigureAwait(false);
            await Pool.RunAsync(call, new Statement("select pg_try_advisory_xact_lock_shared(glo_space(), -1)")
            {
                OnRow = row => isOver = row.GetBoolean(0),
            }).ConfigureAwait(false);
        }
    }

    /// <summary>Starts the transaction, and returns those of its statements that can go with the commit.</summary>
    private async ValueTask<List<Statement>> WriteRowsAsync(Connection connection, ChangeSet changes, Guid id, Call call)
    {
        var locker = changes.Locker as PostgresLocker;
        var rows = new RowWrites(changes);
        byte[]? added = ChangeLog.AddedKeysOf(changes);
        List<Statement> statements =
        [
            Statement.Begin(),
            new("select glo_begin_commit($1, 1, $2, $3, $4)", changes.Epoch ?? -1, locker?.HeldUnder ?? 0,
                locker?.OfTransaction ?? [], id),
            .. rows.Statements(logs: added is not null),
        ];
        if (rows.Copies)
        {
            // A copy that waited for the table could not be cancelled.
            statements.Insert(1, Pool.LimitSilence());
            statements.Add(new Statement("lock glo_rows in row exclusive mode"));
            await Pool.RunAsync(connection, call, statements).ConfigureAwait(false);
            await CopyAsync(connection, rows, call).ConfigureAwait(false);
            statements.Clear();
        }

        // The commit draws its number last, while it still holds its locks, so any commit that depends on it gets a higher one.
        if (added is not [])
        {
            statements.Add(added is null
                ? new Statement("insert into glo_commits (added) values (null)")
                : new Statement("insert into glo_commits (added) values ($1)", added));
        }

        return statements;
    }

    private async ValueTask CopyAsync(Connection connection, RowWrites rows, Call call)
    {
        try
        {
            await rows.CopyAsync(connection, call).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            connection.Abandon();
            call.Token.ThrowIfCancellationRequested();
            if (Failures.IsFailure(exception, connection))
            {
                throw Pool.Translate(exception, connection);
            }

            throw;
        }
    }
}
