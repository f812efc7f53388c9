using Glo.Threading;
using Npgsql;

namespace Glo.Postgres;

/// <summary>Constant SQL, the values of its parameters, and what takes the rows that it returns.</summary>
internal sealed class Statement
{
    public Statement(string sql, params ReadOnlySpan<object> values)
    {
        Command = new NpgsqlBatchCommand(sql);
        foreach (object value in values)
        {
            Command.Parameters.Add(value switch
            {
                int number => new NpgsqlParameter<int> { TypedValue = number },
                byte[] bytes => new NpgsqlParameter<byte[]> { TypedValue = bytes },
                _ => new NpgsqlParameter { Value = value },
            });
        }
    }

    public NpgsqlBatchCommand Command { get; }

    public Action<NpgsqlDataReader>? OnRow { get; init; }

    public bool ReturnsRows => OnRow is not null || Command.CommandText.StartsWith("select", StringComparison.Ordinal);

    public static Statement Begin() => new("begin");

    public static Statement BeginSnapshot() => new("begin isolation level repeatable read read only");

    public static Statement Commit() => new("commit");
}

internal static class Statements
{
    /// <summary>
    /// Runs statements in one round trip. They are never cancelled, because nobody could tell what they had done.
    /// </summary>
    public static async ValueTask RunAsync(
        this NpgsqlConnection connection, Call call, params IReadOnlyList<Statement> statements)
    {
        using var batch = new NpgsqlBatch(connection);
        for (int i = 0; i < statements.Count; i++)
        {
            batch.BatchCommands.Add(statements[i].Command);
        }

        using var reader = call.IsAsync
            ? await batch.ExecuteReaderAsync(CancellationToken.None).ConfigureAwait(false)
            : batch.ExecuteReader();
        for (int i = 0; i < statements.Count; i++)
        {
            if (!statements[i].ReturnsRows)
            {
                continue;
            }

            while (call.IsAsync ? await reader.ReadAsync(CancellationToken.None).ConfigureAwait(false) : reader.Read())
            {
                statements[i].OnRow?.Invoke(reader);
            }

            _ = call.IsAsync ? await reader.NextResultAsync(CancellationToken.None).ConfigureAwait(false) : reader.NextResult();
        }
    }
}
