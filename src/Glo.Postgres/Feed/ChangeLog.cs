using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>What the change log keeps of a commit: enough to undo it. The new values are in glo_rows.</summary>
internal static class ChangeLog
{
    /// <summary>How long the log is kept. A reader that has been away for half of that is told to reload.</summary>
    public static readonly TimeSpan Retention = TimeSpan.FromMinutes(10);

    /// <summary>A commit of more rows is only noted, and watchers are told to reload.</summary>
    public const int MaxRows = 100_000;

    public const int MaxBytes = 64 * 1024 * 1024;

    /// <summary>Watchers read no blob.</summary>
    public static bool IsLogged(TableId table) => table == TableId.Catalog || table.Value >= TableId.FirstFree.Value;

    /// <summary>
    /// For each table its id, its number of added keys, and each of them with its length. Null if the commit is too large to log.
    /// </summary>
    public static byte[]? AddedKeysOf(ChangeSet changes)
    {
        var logged = changes.Tables.Where(table => IsLogged(table.Table)).ToList();
        if (logged.Sum(table => table.Added.Count + table.Removed.Count) > MaxRows || changes.Bytes > MaxBytes)
        {
            return null;
        }

        var writer = new ByteWriter();
        foreach (var table in logged)
        {
            writer.WriteUnsigned((ulong)table.Table.Value);
            writer.WriteUnsigned((ulong)table.Added.Count);
            foreach (var row in table.Added.Reader.Rows())
            {
                writer.WriteSized(row.Key);
            }
        }

        return writer.Written.ToArray();
    }

    public static List<(TableId Table, byte[] Key)> ReadAddedKeys(byte[] added)
    {
        List<(TableId, byte[])> keys = [];
        var reader = new ByteReader(added);
        while (reader.Remaining > 0)
        {
            var table = new TableId((int)reader.ReadAtMost(TableId.Max));
            for (ulong left = reader.ReadUnsigned(); left > 0; left--)
            {
                keys.Add((table, reader.ReadSized().ToArray()));
            }
        }

        return keys;
    }
}
