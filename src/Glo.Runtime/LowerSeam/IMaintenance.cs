namespace Glo.LowerSeam;

/// <summary>Receives the rows of new tables. Key order is fastest.</summary>
internal interface ITableSink
{
    void Put(TableId table, ReadOnlySpan<byte> key, ReadOnlySpan<byte> value);

    /// <summary>Reads the rows put so far. The reader is valid until the next put into a table that it has read.</summary>
    ITableReader Written();
}

/// <summary>All tables of one state, and which of them have rows.</summary>
internal sealed record TableSet(ITableReader Reader, IReadOnlyList<TableId> Tables)
{
    private const int Batch = 64;

    public long Count(IEnumerable<TableId> tables) =>
        tables.Sum(table => Call.Result(Reader.CountAsync(table, KeyRange.All, Call.Blocking)));

    public IEnumerable<Row> Rows(TableId table)
    {
        var rest = KeyRange.All;
        List<Row> rows = [];
        while (true)
        {
            Call.Finish(Reader.ScanAsync(table, rest, new ScanWindow(Batch), rows, Call.Blocking));
            foreach (var row in rows)
            {
                yield return row;
            }

            if (rows.Count < Batch)
            {
                yield break;
            }

            rest = rest.After(rows[^1].Key, descending: false);
            rows.Clear();
        }
    }

    public void CopyTo(ITableSink sink, IEnumerable<TableId> tables, ProgressMeter meter)
    {
        meter.Begin("Copying rows", Count(tables));
        foreach (var table in tables)
        {
            foreach (var row in Rows(table))
            {
                sink.Put(table, row.Key, row.Value);
                meter.Advance(1);
            }
        }
    }
}

/// <summary>Maintenance of a store's files. These calls block.</summary>
internal interface IMaintenance
{
    /// <summary>Verifies the files below the level of records.</summary>
    /// <exception cref="CorruptDataException">Something is wrong.</exception>
    void Check(ProgressMeter meter);

    /// <summary>Replaces all tables by the output of an action, packed at the start of the file. Blocks commits.</summary>
    void Rewrite(Action<TableSet, ITableSink> fill, ProgressMeter meter);

    /// <summary>Writes the latest state as a new store in a folder, under this one's key or another.</summary>
    void Backup(string path, bool keepsKey, GloKey? otherKey, ProgressMeter meter);
}
