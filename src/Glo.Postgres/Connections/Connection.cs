using System.Data;
using System.Diagnostics;
using System.Net.Sockets;
using Glo.Common;
using Npgsql;

namespace Glo.Postgres;

/// <summary>
/// A connection that is set up for Glo, for one caller at a time. Disposing gives it back to its queue and never waits: a
/// transaction that is still open is rolled back with the next batch, or soon by the queue.
/// </summary>
internal sealed class Connection(Host host, NpgsqlConnection inner) : IDisposable
{
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(1);

    private readonly long _opened = Stopwatch.GetTimestamp();
    private CancellationTokenSource _cancel = new();
    private bool _isInTransaction;
    private Statement? _reused;

    public NpgsqlConnection Inner => inner;

    /// <summary>The queue that has lent it, until it is given back.</summary>
    public ConnectionQueue? Lender { get; set; }

    /// <summary>How often its queue had been cleared when it was opened.</summary>
    public int Generation { get; set; }

    public long IdleSince { get; set; }

    /// <summary>Whether its user holds it while it waits for other things.</summary>
    public bool IsKept { get; set; }

    /// <summary>Whether it has state that must not reach another user.</summary>
    public bool IsSpent { get; set; }

    public bool IsBehindPooler { get; set; }

    public bool NeedsRollback { get; private set; }

    public bool IsOpen => inner.State != ConnectionState.Closed;

    /// <summary>Null with a version of Npgsql that keeps it elsewhere.</summary>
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

    /// <summary>Runs statements in one round trip. If it is cancelled, any number of them may have run.</summary>
    public async ValueTask RunAsync(Call call, params IReadOnlyList<Statement> statements)
    {
        using var blocked = call.MayBlock();
        using var cancellation = Watch(call);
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

    /// <summary>Gives the token for Npgsql, which sends its request to cancel on the thread that cancels that token.</summary>
    public Cancellation Watch(Call call)
    {
        call.Token.ThrowIfCancellationRequested();
        return call.Token.CanBeCanceled ? new Cancellation(this, call.Token) : default;
    }

    /// <summary>
    /// Whether the server has ended it while it was idle, which is all that it would send. A commit on it would be in doubt.
    /// </summary>
    public bool HasHungUp()
    {
        try
        {
            return Stopwatch.GetElapsedTime(IdleSince) > Moment && Socket?.Poll(0, SelectMode.SelectRead) == true;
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
        (var lender, Lender) = (Lender, null);
        lender?.GiveBack(this);
    }

    /// <summary>Ends it for good. This blocks.</summary>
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

    /// <summary>Returns whether a transaction is open once all have run. Until then, one may be.</summary>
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

    internal readonly struct Cancellation : IDisposable
    {
        private readonly Connection? _connection;
        private readonly CancellationTokenRegistration _registration;

        public Cancellation(Connection connection, CancellationToken token)
        {
            (_connection, Token) = (connection, connection._cancel.Token);
            _registration = token.UnsafeRegister(
                static source => OwnThread.Run(((CancellationTokenSource)source!).Cancel), connection._cancel);
        }

        public CancellationToken Token { get; }

        public void Dispose()
        {
            // A cancellation that is on its way must not reach the next statement.
            if (_connection is not null && !_registration.Unregister())
            {
                _connection._cancel = new CancellationTokenSource();
            }
        }
    }
}
