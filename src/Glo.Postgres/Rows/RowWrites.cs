using System.Buffers.Binary;
using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>The statements that apply a commit's changes to glo_rows, and note in glo_undo what was there.</summary>
internal sealed class RowWrites(ChangeSet changes)
{
    private const int MaxRows = 8192;
    private const int MaxBytes = 8 * 1024 * 1024;

    /// <summary>From this many new rows on, COPY is worth its two round trips.</summary>
    private const int MinCopied = 500;

    private const string Keys = "unnest($1, $2, $3) k (tbl, head, digest)";
    private const string Matching = "(r.tbl, r.head, r.digest) = (k.tbl, k.head, k.digest)";

    private const string SaveUndo = $"insert into glo_undo (tbl, key, value) select k.tbl, r.key, r.value from {Keys}, lateral "
        + $"(select head || tail, value from glo_rows r where {Matching} limit 1) r (key, value)";
    private const string Delete =
        $"delete from glo_rows where ctid = any (array(select (select ctid from glo_rows r where {Matching}) from {Keys}))";
    private const string Insert = "insert into glo_rows select * from unnest($1, $2, $3, $4, $5)";
    private const string Replace = $"{Insert} on conflict (tbl, head, digest) do update set value = excluded.value";

    /// <summary>Whether the new rows go by <see cref="CopyAsync"/> rather than in the statements.</summary>
    public bool Copies { get; } =
        changes.Tables.Sum(table => table.Added.Count - table.Removed.Count) >= MinCopied || changes.Bytes > MaxBytes;

    /// <summary>All that is not copied, in statements of a bounded size.</summary>
    public IEnumerable<Statement> Statements(bool logs)
    {
        var logged = changes.Tables.Where(table => logs && ChangeLog.IsLogged(table.Table));
        var toUndo = logged.SelectMany(table => table.Removed.Reader.Rows().Select(row => (table.Table, row)));
        return
        [
            .. InBatches(toUndo, batch => new(SaveUndo, batch.KeyColumns)),
            .. InBatches(Changed(isRemoval: true, wasThere: true), batch => new(Delete, batch.KeyColumns)),
            .. InBatches(Changed(isRemoval: false, wasThere: true), batch => new(Replace, batch.AllColumns)),
            .. InBatches(Copies ? [] : Changed(isRemoval: false, wasThere: false), batch => new(Insert, batch.AllColumns)),
        ];
    }

    public async ValueTask CopyAsync(Connection connection, Call call)
    {
        const string Copy = "copy glo_rows from stdin (format binary)";
        using var blocked = call.MayBlock();
        var stream = call.IsAsync
            ? await connection.Inner.BeginRawBinaryCopyAsync(Copy, CancellationToken.None).ConfigureAwait(false)
            : connection.Inner.BeginRawBinaryCopy(Copy);
        try
        {
            stream.ReadTimeout = stream.WriteTimeout = Timeout.Infinite;
            await WriteTuplesAsync(stream, call).ConfigureAwait(false);
        }
        finally
        {
            await call.Close(stream).ConfigureAwait(false);
        }
    }

    private async ValueTask WriteTuplesAsync(Stream stream, Call call)
    {
        var buffer = new ByteWriter(128 * 1024);

        // The signature of binary COPY, with no flags and no header extension. A field count of -1 ends the data.
        buffer.WriteRaw([.. "PGCOPY\n"u8, 0xFF, .. "\r\n"u8, .. new byte[9]]);
        foreach (var (table, row) in Changed(isRemoval: false, wasThere: false))
        {
            WriteTuple(buffer, table, row);
            if (buffer.Length >= 64 * 1024)
            {
                await FlushAsync().ConfigureAwait(false);
                call.Token.ThrowIfCancellationRequested();
            }
        }

        buffer.WriteRaw([0xFF, 0xFF]);
        await FlushAsync().ConfigureAwait(false);

        async ValueTask FlushAsync()
        {
            if (call.IsAsync)
            {
                await stream.WriteAsync(buffer.From(0), CancellationToken.None).ConfigureAwait(false);
            }
            else
            {
                stream.Write(buffer.Written);
            }

            buffer.Clear();
        }
    }

    private static void WriteTuple(ByteWriter buffer, TableId table, Row row)
    {
        var key = new StoredKey(row.Key);
        BinaryPrimitives.WriteInt16BigEndian(buffer.Append(sizeof(short)), 5);
        BinaryPrimitives.WriteInt32BigEndian(buffer.Append(sizeof(int)), sizeof(int));
        BinaryPrimitives.WriteInt32BigEndian(buffer.Append(sizeof(int)), table.Value);
        Field(key.Head);
        Field(key.Digest);
        Field(key.Tail);
        Field(row.Value);

        void Field(ReadOnlySpan<byte> bytes)
        {
            BinaryPrimitives.WriteInt32BigEndian(buffer.Append(sizeof(int)), bytes.Length);
            buffer.WriteRaw(bytes);
        }
    }

    private static IEnumerable<Statement> InBatches(
        IEnumerable<(TableId Table, Row Row)> rows, Func<Batch, Statement> toStatement)
    {
        var batch = new Batch();
        long bytes = 0;
        foreach (var (table, row) in rows)
        {
            batch.Rows.Add((table, row));
            bytes += row.Key.Length + row.Value.Length;
            if (batch.Rows.Count >= MaxRows || bytes >= MaxBytes)
            {
                yield return toStatement(batch);
                batch = new Batch();
                bytes = 0;
            }
        }

        if (batch.Rows.Count > 0)
        {
            yield return toStatement(batch);
        }
    }

    private IEnumerable<(TableId Table, Row Row)> Changed(bool isRemoval, bool wasThere) =>
        from table in changes.Tables.OrderBy(table => table.Table.Value)
        where !wasThere || table.Removed.Count > 0
        from change in table.InKeyOrder()
        where change.IsRemoval == isRemoval && (isRemoval || table.Removed.Reader.Contains(change.Row.Key) == wasThere)
        select (table.Table, change.Row);

    private sealed class Batch
    {
        public List<(TableId Table, Row Row)> Rows { get; } = [];

        public object[] KeyColumns =>
            [Rows.Select(each => each.Table.Value).ToArray(), Column(row => new StoredKey(row.Key).Head.ToArray()),
                Column(row => new StoredKey(row.Key).Digest)];

        public object[] AllColumns =>
            [.. KeyColumns, Column(row => new StoredKey(row.Key).Tail.ToArray()), Column(row => row.Value.ToArray())];

        private byte[][] Column(Func<Row, byte[]> value) => [.. Rows.Select(each => value(each.Row))];
    }
}
