using System.Buffers.Binary;
using System.Collections.Concurrent;
using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>A receipt is a row written with a commit, to prove later that it took place. A later commit deletes it.</summary>
internal sealed class Receipts
{
    private const byte Prefix = (byte)'c';

    private static readonly TimeSpan Retention = TimeSpan.FromDays(30);

    private readonly ConcurrentQueue<byte[]> _toDrop = [];
    private readonly TimeProvider _time;

    /// <summary>If the log was resumed: the last commit of the run that wrote it. Each commit records it again.</summary>
    private readonly CommitId? _resumedAfter;

    public Receipts(StoreState opened, TimeProvider time, CommitId? resumedAfter)
    {
        (_time, _resumedAfter) = (time, resumedAfter);
        List<Row> rows = [];
        opened[TableId.Store].Reader.Scan(KeyRange.StartingWith([Prefix]), ScanWindow.All, rows);
        long oldest = time.GetUtcNow().UtcTicks - Retention.Ticks;
        rows.FindAll(row => BinaryPrimitives.TryReadInt64LittleEndian(row.Value, out long ticks) && ticks < oldest)
            .ForEach(row => _toDrop.Enqueue(row.Key.ToArray()));
    }

    /// <summary>In a resumed log a commit may reuse the number of a lost one, so only a receipt identifies it.</summary>
    public bool AreRequired => _resumedAfter is not null;

    public static byte[] KeyOf(Guid id) => [Prefix, .. id.ToByteArray(bigEndian: true)];

    public void Forget(Guid id) => _toDrop.Enqueue(KeyOf(id));

    public ChangeSet AddTo(ChangeSet changes)
    {
        var added = TreeWriter.InMemory();
        var removed = TreeWriter.InMemory();
        Span<byte> now = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(now, _time.GetUtcNow().UtcTicks);
        added.Put(KeyOf(changes.Id), now);
        _resumedAfter?.WriteAsLastOfRun(added);
        while (_toDrop.TryDequeue(out byte[]? key))
        {
            removed.Put(key, []);
        }

        return changes with { Tables = [.. changes.Tables, new(TableId.Store, added.ToTree(), removed.ToTree())] };
    }
}
