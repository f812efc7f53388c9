using Glo.Model;

namespace Glo.Engine;

/// <summary>Verifies the unique indexes at the end of a schema change, when the migrations have filled their members.</summary>
internal static class DuplicateCheck
{
    private const int MaxListed = 5;

    /// <exception cref="SchemaMismatchException">Objects share a key.</exception>
    public static async ValueTask RunAsync(Transaction transaction, Call call)
    {
        transaction.Reader.Pin();
        var changed = transaction.Schema.Indexes.Where(index => index.IsUnique && !transaction.Overlay[index.Table].IsEmpty);
        foreach (var index in changed)
        {
            if (await FindAsync(transaction.Records, index, call).ConfigureAwait(false) is [_, ..] duplicates)
            {
                throw new SchemaMismatchException(
                    $"The unique index {index} would have duplicates: {string.Join("; ", duplicates)}. Nothing was changed. "
                    + "Make the keys distinct in a migration, or drop Unique.");
            }
        }
    }

    private static async ValueTask<List<string>> FindAsync(RecordTables records, IndexSchema index, Call call)
    {
        var scan = RangeScan.Over(records.Tables, index.Table);
        List<string> duplicates = [];
        List<Row> same = [];
        while (duplicates.Count < MaxListed
            && await scan.ReadNextAsync(RecordStream.BatchSize, call).ConfigureAwait(false) is [_, ..] rows)
        {
            foreach (var row in rows)
            {
                if (same.Count > 0 && !IdKeys.ValueOfEntry(same[0].Key).SequenceEqual(IdKeys.ValueOfEntry(row.Key)))
                {
                    await EndGroupAsync().ConfigureAwait(false);
                }

                if (same.Count <= MaxListed)
                {
                    same.Add(row);
                }
            }
        }

        await EndGroupAsync().ConfigureAwait(false);
        return duplicates;

        async ValueTask EndGroupAsync()
        {
            if (same.Count > 1 && duplicates.Count < MaxListed
                && !await HasNullAsync(records, index, same[0], call).ConfigureAwait(false))
            {
                var holders = same.Take(MaxListed).Select(row => records.Schema.Describe(IdKeys.IdOfEntry(row.Key)));
                string more = same.Count > MaxListed ? " and more" : "";
                duplicates.Add($"{string.Join(", ", holders)}{more} share {IndexKeys.Describe(index, same[0].Key)}");
            }

            same.Clear();
        }
    }

    private static async ValueTask<bool> HasNullAsync(RecordTables records, IndexSchema index, Row entry, Call call)
    {
        var record = await records.LoadAsync(IdKeys.IdOfEntry(entry.Key), call).ConfigureAwait(false);
        return new IndexKeys().Derive(index, record.Members.Span)
            .Exists(key => key.HasNull && entry.Key.StartsWith(key.Bytes.Span));
    }
}
