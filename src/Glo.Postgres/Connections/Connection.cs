using System.Data;
using System.Diagnostics;
using System.Net.Sockets;

namespace Glo.Postgres;

/// <summary>
/// A connection that is set up for Glo, for one caller at a time. Disposing gives it back to its queue and never waits: a
/// transaction that is still open is rolled back with the next batch, or soon by the queue.
/// </summary>
internal sealed class Connection(Host host, NpgsqlConnection inner) : IDisposable
{
    private static readonly TimeSpan MinIdleToPoll = TimeSpan.FromMilliseconds(1);

    private readonly long _opened = Stopwatch.GetTimestamp();
    private CancellationTokenSource _cancel = new();
    private bool _isInTransaction;
    private Statement? _reused;

    public NpgsqlConnection Inner => inner;

    /// <summary>The queue to give the connection back to. Null unless the connection is in use.</summary>
    public ConnectionQueue? Lender { get; set; }

    /// <summary>How often the queue had been cleared when the connection was opened.</summary>
    public int Generation { get; set; }

    public long IdleSince { get; set; }

    /// <summary>Whether the caller holds the connection while waiting for something other than its statements.</summary>
    public bool IsKept { get; set; }

    /// <summary>Whether the connection has state that must not reach another caller.</summary>
    public bool MustClose { get; set; }

    public bool IsBehindPooler { get; set; }

    public bool NeedsRollback { get; private set; }

    public bool IsOpen => inner.State != ConnectionState.Closed;

    /// <summary>Null if this version of Npgsql keeps its socket elsewhere.</summary>
    public Socket? Socket { get; } = Watchdog.SocketOf(inner);

    public TimeSpan Age => Stopwatch.GetElapsedTime(_opened);

    public RowLookup Lookup => field ??= new RowLookup(inner);

    /// <summary>A statement that is kept for the next call with the same SQL, so that Npgsql resolves its types once.</summary>
    public Statement Reuse(string sql, object[] values)
    {
        if (_reused?.Command.CommandText == sql)
        {
            _reused.Bind(values);
        }
        else
        {
            _reused = new Statement(sql, values);
        }

        return _reused;
    }

    /// <summary>Runs statements in one round trip. After a cancellation, any number of them may have run.</summary>
    public async ValueTask RunAsync(Call call, params IReadOnlyList<Statement> statements)
    {
        using var blocked = call.MayBlock();
        using var cancellation = LinkCancellation(call);
        using var batch = new NpgsqlBatch(inner) { Timeout = 0 };
        bool staysInTransaction = Fill(batch, statements);
        try
        {
            var reader = call.IsAsync
                ? await batch.ExecuteReaderAsync(cancellation.Token).ConfigureAwait(false)
                : batch.ExecuteReader();
            try
            {
                await ReadAsync(reader, statements, call.IsAsync, cancellation.Token).ConfigureAwait(false);
            }
            finally
            {
                await call.Close(reader).ConfigureAwait(false);
            }
        }
        catch
        {
            Abandon();
            call.Token.ThrowIfCancellationRequested();
            throw;
        }

        _isInTransaction = staysInTransaction;
    }

    /// <summary>Gives Npgsql a token of its own, as Npgsql blocks the cancelling thread to send its cancel request.</summary>
    public Cancellation LinkCancellation(Call call)
    {
        call.Token.ThrowIfCancellationRequested();
        return call.Token.CanBeCanceled ? new Cancellation(this, call.Token) : default;
    }

    /// <summary>
    /// Whether the server has closed this idle connection, which is the only reason for the socket to be readable. A commit
    /// that was sent on it would have an unknown outcome.
    /// </summary>
    public bool HasHungUp()
    {
        try
        {
            return Stopwatch.GetElapsedTime(IdleSince) > MinIdleToPoll && Socket?.Poll(0, SelectMode.SelectRead) == true;
        }
        catch (Exception exception) when (exception is SocketException or ObjectDisposedException)
        {
            return true;
        }
    }

    /// <summary>Gives up the open transaction, if there is one.</summary>
    public void Abandon() => NeedsRollback = _isInTransaction;

    public void Dispose()
    {
        var lender = Lender;
        Lender = null;
        lender?.GiveBack(this);
    }

    /// <summary>Closes the physical connection. This blocks.</summary>
    public void Close() => host.Close(this);

    private static async ValueTask ReadAsync(
        NpgsqlDataReader reader, IReadOnlyList<Statement> statements, bool isAsync, CancellationToken token)
    {
        for (int i = 0; i < statements.Count; i++)
        {
            if (!statements[i].ReturnsRows)
            {
                continue;
            }

            while (isAsync ? await reader.ReadAsync(token).ConfigureAwait(false) : reader.Read())
            {
                statements[i].OnRow?.Invoke(reader);
            }

            if (isAsync)
            {
                await reader.NextResultAsync(token).ConfigureAwait(false);
            }
            else
            {
                reader.NextResult();
            }
        }
    }

    /// <summary>Returns whether a transaction is open after the whole batch. A failure halfway may also leave one.</summary>
    private bool Fill(NpgsqlBatch batch, IReadOnlyList<Statement> statements)
    {
        bool isOpenAfter = _isInTransaction && !NeedsRollback;
        if (NeedsRollback)
        {
            batch.BatchCommands.Add(Statement.Rollback().Command);
            NeedsRollback = false;
        }

        for (int i = 0; i < statements.Count; i++)
        {
            batch.BatchCommands.Add(statements[i].Command);
            isOpenAfter = statements[i].LeavesTransaction ?? isOpenAfter;
            _isInTransaction |= isOpenAfter;
        }

        return isOpenAfter;
    }

    internal readonly struct Cancellation(Connection connection, CancellationToken token) : IDisposable
    {
        private readonly CancellationTokenRegistration _registration = token.UnsafeRegister(
            static source => OwnThread.Run(((CancellationTokenSource)source!).Cancel), connection._cancel);

        public CancellationToken Token { get; } = connection._cancel.Token;

        public void Dispose()
        {
            // A cancellation that is on its way must not reach the next statement.
            if (Token.CanBeCanceled && !_registration.Unregister())
            {
                connection._cancel = new CancellationTokenSource();
            }
        }
    }
}
