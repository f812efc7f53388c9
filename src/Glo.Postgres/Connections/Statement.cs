namespace Glo.Postgres;

/// <summary>Constant SQL, the values of its parameters, and a callback for the rows that it returns.</summary>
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

    public Action<NpgsqlDataReader>? OnRow { get; set; }

    public bool ReturnsRows => OnRow is not null || Command.CommandText.StartsWith("select", StringComparison.Ordinal);

    /// <summary>Whether a transaction is open afterwards. Null if the statement neither begins nor ends one.</summary>
    public bool? LeavesTransaction { get; private init; }

    /// <summary>Replaces the parameters' values with others of the same types.</summary>
    public void Bind(object[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            Command.Parameters[i].Value = values[i];
        }
    }

    public static Statement Begin() => new("begin") { LeavesTransaction = true };

    public static Statement BeginSnapshot() =>
        new("begin isolation level repeatable read read only") { LeavesTransaction = true };

    /// <summary>Lets the transaction commit without waiting for the disk, as leases and locks do not outlive a crash.</summary>
    public static Statement SkipFlush() => new("select glo_enter(0)");

    public static Statement Commit() => new("commit") { LeavesTransaction = false };

    public static Statement Rollback() => new("rollback") { LeavesTransaction = false };
}
