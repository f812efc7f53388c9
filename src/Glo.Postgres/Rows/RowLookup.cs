namespace Glo.Postgres;

/// <summary>
/// Reads one row by its whole key, outside any transaction. A connection keeps this command ready, because building one would add
/// a tenth to the round trip.
/// </summary>
internal sealed class RowLookup : IDisposable
{
    private const string Sql =
        $"select value, {CachedState.Exclusives} from glo_rows where tbl = $1 and head = $2 and digest = ''";

    private readonly NpgsqlParameter<int> _table = new();
    private readonly NpgsqlParameter<byte[]> _key = new();
    private readonly NpgsqlCommand _command;

    public RowLookup(NpgsqlConnection connection) =>
        _command = new NpgsqlCommand(Sql, connection) { CommandTimeout = 0, Parameters = { _table, _key } };

    /// <summary>Gives no row if the connection turns out to be lost, so that the caller tries its usual way.</summary>
    public static async ValueTask<Row> TryFindAsync(ReadContext context, TableId table, byte[] key, Call call)
    {
        using var connection = await context.Pool.OpenAsync(call).ConfigureAwait(false);
        try
        {
            var cachedState = context.CachedState;
            if (connection.NeedsRollback)
            {
                return await FindAfterRollbackAsync(connection, cachedState, table, key, call).ConfigureAwait(false);
            }

            using var blocked = call.MayBlock();
            using var cancellation = connection.LinkCancellation(call);
            return await connection.Lookup.FindAsync(cachedState, table, key, call, cancellation.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            throw new OperationCanceledException(call.Token);
        }
        catch (Exception exception) when (Failures.IsFailure(exception, connection))
        {
            var failure = context.Pool.Translate(exception, connection);
            return Failures.IsLoss(exception) ? default : throw failure;
        }
    }

    public void Dispose() => _command.Dispose();

    private static async ValueTask<Row> FindAfterRollbackAsync(
        Connection connection, CachedState cachedState, TableId table, byte[] key, Call call)
    {
        Row row = default;
        var lookup = new Statement(Sql, table.Value, key) { OnRow = found => row = Read(found, key, cachedState) };
        await connection.RunAsync(call, lookup).ConfigureAwait(false);
        return row;
    }

    private static Row Read(NpgsqlDataReader reader, byte[] key, CachedState cachedState)
    {
        var row = Row.Copy(key, reader.GetFieldValue<byte[]>(0));
        cachedState.NoteExclusives(reader.GetInt64(1));
        return row;
    }

    private async ValueTask<Row> FindAsync(CachedState cachedState, TableId table, byte[] key, Call call, CancellationToken token)
    {
        (_table.TypedValue, _key.TypedValue) = (table.Value, key);
        if (!_command.IsPrepared && call.IsAsync)
        {
            await _command.PrepareAsync(token).ConfigureAwait(false);
        }
        else if (!_command.IsPrepared)
        {
            _command.Prepare();
        }

        var reader = call.IsAsync ? await _command.ExecuteReaderAsync(token).ConfigureAwait(false) : _command.ExecuteReader();
        try
        {
            bool isThere = call.IsAsync ? await reader.ReadAsync(token).ConfigureAwait(false) : reader.Read();
            return isThere ? Read(reader, key, cachedState) : default;
        }
        finally
        {
            await call.Close(reader).ConfigureAwait(false);
        }
    }
}
