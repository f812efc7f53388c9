namespace Glo.Postgres;

/// <summary>
/// Runs a batch that has a commit in it, and finds out whether that took place if the batch fails. An error does not say which
/// statement it belongs to, and some follow the commit.
/// </summary>
internal static class CommitBatch
{
    /// <summary>Returns if the batch has run through, or if its row in glo_outcomes has been committed.</summary>
    /// <exception cref="CommitOutcomeUnknownException">The outcome cannot be found out yet.</exception>
    public static async ValueTask RunAsync(
        Pool pool, Connection connection, Guid id, IReadOnlyList<Statement> statements, Call call)
    {
        call.Token.ThrowIfCancellationRequested();
        try
        {
            await connection.RunAsync(call, statements).ConfigureAwait(false);
        }
        catch (OperationCanceledException cancelled)
        {
            if (!await AskAsync(connection, Settle(id), id, cancelled, call).ConfigureAwait(false))
            {
                throw;
            }

            return;
        }
        catch (Exception exception)
        {
            var failure = pool.Translate(exception, connection);
            if (!await HasCommittedAsync(connection, id, exception, call).ConfigureAwait(false))
            {
                throw failure;
            }

            // The waiters that the batch should have woken poll anyway.
            return;
        }

        if (call.Token.IsCancellationRequested)
        {
            // A commit that is cancelled while it waits for its standby is reported as a success.
            await AskAsync(connection, Settle(id), id, new OperationCanceledException(call.Token), call).ConfigureAwait(false);
        }
    }

    /// <summary>
    /// Asks whether a commit took place. The statement waits for a running commit, and makes one that has yet to arrive fail. It
    /// always writes, so once it has committed, the standby has the outcome too.
    /// </summary>
    public static Statement Settle(Guid id) => new(
        "insert into glo_outcomes values ($1, false) on conflict (id) do update set at = now() returning is_committed", id);

    private static ValueTask<bool> HasCommittedAsync(Connection connection, Guid id, Exception error, Call call) => error switch
    {
        PostgresException { SqlState: Failures.LeaseLost or Failures.SchemaMoved } => new(false),
        _ when Failures.IsRefusal(error) =>
            AskAsync(connection, new Statement("select is_committed from glo_outcomes where id = $1", id), id, error, call),
        _ => throw CommitOutcomeUnknownException.Disconnected(id, error),
    };

    private static async ValueTask<bool> AskAsync(Connection connection, Statement question, Guid id, Exception cause, Call call)
    {
        try
        {
            bool isCommitted = false;
            question.OnRow = row => isCommitted = row.GetBoolean(0);
            await connection.RunAsync(call.Uncancellable, question).ConfigureAwait(false);
            return isCommitted;
        }
        catch (Exception)
        {
            throw CommitOutcomeUnknownException.Disconnected(id, cause);
        }
    }
}
