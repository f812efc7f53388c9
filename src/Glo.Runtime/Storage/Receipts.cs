using System.Buffers.Binary;
using System.Collections.Concurrent;
using Glo.Common;
using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>
/// A row for each commit whose maker may not have heard its outcome. It is written with the commit, and dropped with a later one.
/// </summary>
internal sealed class Receipts
{
    private const byte Prefix = (byte)'c';

    private static readonly TimeSpan Retention = TimeSpan.FromDays(30);

    private readonly ConcurrentQueue<byte[]> _toDrop = [];
    private readonly TimeProvider _time;
    private readonly CommitId? _resumed;

    /// <param name="opened">The state that the store was opened with.</param>
    /// <param name="time">The clock.</param>
    /// <param name="resumed">The last commit of an earlier run whose log goes on. Each commit notes it.</param>
    public Receipts(StoreState opened, TimeProvider time, CommitId? resumed)
    {
        (_time, _resumed) = (time, resumed);
        List<Row> rows = [];
        opened[TableId.Store].Reader.Scan(KeyRange.StartingWith([Prefix]), ScanWindow.All, rows);
        long oldest = time.GetUtcNow().UtcTicks - Retention.Ticks;
        rows.FindAll(row => BinaryPrimitives.TryReadInt64LittleEndian(row.Value, out long ticks) && ticks < oldest)
            .ForEach(row => _toDrop.Enqueue(row.Key.ToArray()));
    }

    /// <summary>In a resumed log, a commit's number may be that of one that was lost, so it cannot name the commit.</summary>
    public bool AreRequired => _resumed is not null;

    public static byte[] KeyOf(Guid id) => [Prefix, .. id.ToByteArray(bigEndian: true)];

    public void Forget(Guid id) => _toDrop.Enqueue(KeyOf(id));

    public ChangeSet AddTo(ChangeSet changes)
    {
        TreeWriter added = new(Tree.Empty, new NodeLedger(0, null)), removed = new(Tree.Empty, new NodeLedger(0, null));
        Span<byte> now = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(now, _time.GetUtcNow().UtcTicks);
        added.Put(KeyOf(changes.Id), now);
        _resumed?.WriteNote(added);
        while (_toDrop.TryDequeue(out byte[]? key))
        {
            removed.Put(key, []);
        }

        return changes with { Tables = [.. changes.Tables, new(TableId.Store, added.ToTree(), removed.ToTree())] };
    }
}
