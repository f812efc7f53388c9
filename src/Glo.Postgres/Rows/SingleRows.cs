using Glo.Tables;
using Glo.Threading;
using Glo.Trees;
using Npgsql;

namespace Glo.Postgres;

/// <summary>
/// Reads one row by its whole key, outside any transaction. One connection stays out of the pool with the statement ready,
/// because fetching it and building the command would add a tenth to the round trip. Any thread may use this.
/// </summary>
internal sealed class SingleRows(Pool pool, Knowledge knowledge) : IDisposable
{
    private Lookup? _idle;
    private volatile bool _isClosed;

    /// <summary>Gives no row if the connection turns out to be lost, so that the caller tries its usual way.</summary>
    public async ValueTask<Row> TryFindAsync(TableId table, byte[] key, Call call)
    {
        call.Token.ThrowIfCancellationRequested();
        var lookup = TakeIdle() ?? new Lookup(pool.Clearings, await pool.OpenAsync(call, forReader: true).ConfigureAwait(false));
        try
        {
            var (command, row) = (lookup.CommandFor(table, key), default(Row));
            if (!command.IsPrepared)
            {
                await PrepareAsync(command, call).ConfigureAwait(false);
            }

            using (var reader = call.IsAsync
                ? await command.ExecuteReaderAsync(CancellationToken.None).ConfigureAwait(false)
                : command.ExecuteReader())
            {
                while (call.IsAsync ? await reader.ReadAsync(CancellationToken.None).ConfigureAwait(false) : reader.Read())
                {
                    row = Row.Copy(key, reader.GetFieldValue<byte[]>(0));
                    knowledge.NoteExclusives(reader.GetInt64(1));
                }

                _ = call.IsAsync
                    ? await reader.NextResultAsync(CancellationToken.None).ConfigureAwait(false)
                    : reader.NextResult();
            }

            lookup = Keep(lookup);
            return row;
        }
        catch (Exception exception) when (Pool.IsFailure(exception) || lookup!.IsClosed)
        {
            return pool.Translate(exception) is not ConnectionException and var failure ? throw failure : default;
        }
        finally
        {
            lookup?.Dispose();
        }
    }

    public void Dispose()
    {
        _isClosed = true;
        Interlocked.Exchange(ref _idle, null)?.Dispose();
    }

    private static Task PrepareAsync(NpgsqlCommand command, Call call)
    {
        if (call.IsAsync)
        {
            return command.PrepareAsync(CancellationToken.None);
        }

        command.Prepare();
        return Task.CompletedTask;
    }

    private Lookup? TakeIdle()
    {
        var idle = Interlocked.Exchange(ref _idle, null);
        if (idle is null || idle.Clearings == pool.Clearings)
        {
            return idle;
        }

        idle.Dispose();
        return null;
    }

    /// <summary>Returns the one that is not kept, if any.</summary>
    private Lookup? Keep(Lookup lookup) =>
        Interlocked.CompareExchange(ref _idle, lookup, null) is not null ? lookup
        : _isClosed ? Interlocked.Exchange(ref _idle, null)
        : null;

    private sealed class Lookup : IDisposable
    {
        private const string Sql =
            $"select value, {Knowledge.Exclusives} from glo_rows where tbl = $1 and head = $2 and digest = ''";

        private readonly NpgsqlParameter<int> _table = new();
        private readonly NpgsqlParameter<byte[]> _key = new();
        private readonly NpgsqlConnection _connection;
        private readonly NpgsqlCommand _command;

        public Lookup(int clearings, NpgsqlConnection connection) =>
            (Clearings, _connection, _command) = (clearings, connection, new(Sql, connection) { Parameters = { _table, _key } });

        public int Clearings { get; }

        public bool IsClosed => _connection.State == System.Data.ConnectionState.Closed;

        public NpgsqlCommand CommandFor(TableId table, byte[] key)
        {
            (_table.TypedValue, _key.TypedValue) = (table.Value, key);
            return _command;
        }

        public void Dispose()
        {
            _command.Dispose();
            _connection.Dispose();
        }
    }
}
