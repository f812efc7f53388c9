using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>The first id counter that was never handed out. It is committed before an id below it is used.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "The semaphore never makes a wait handle.")]
internal sealed class IdCeiling(ITableStore store, StoreState opened)
{
    private readonly SemaphoreSlim _mutex = new(1);
    private long _ceiling = opened[TableId.Store].Reader.Find(Key) is { Exists: true } row
        ? (long)new ByteReader(row.Value).ReadAtMost(ObjId.MaxCounter + 1)
        : 1;

    private static ReadOnlySpan<byte> Key => "i"u8;

    /// <summary>Skips 2^40 ids in a salvaged store, whose ceiling may be lost or older than its objects.</summary>
    public static void MoveBeyond(TableSet readable, ITableSink sink)
    {
        const long Leap = 1L << 40;
        var row = readable.Rows(TableId.Store).FirstOrDefault(row => row.Key.SequenceEqual(Key));
        var value = new ByteWriter(Varint.MaxLength);
        value.WriteUnsigned((row.Exists ? new ByteReader(row.Value).ReadUnsigned() : Leap) + Leap);
        sink.Put(TableId.Store, Key, value.Written);
    }

    public async ValueTask<IdBlock> ReserveAsync(long count, Call call)
    {
        await call.Enter(_mutex).ConfigureAwait(false);
        try
        {
            var block = new IdBlock(_ceiling, _ceiling + count).WithinLimit();
            if (count > 0)
            {
                await MoveToAsync(block.End, call).ConfigureAwait(false);
            }

            return block;
        }
        finally
        {
            _mutex.Release();
        }
    }

    public void Return(IdBlock unused)
    {
        _mutex.Wait();
        try
        {
            if (unused.End == _ceiling && unused.First < unused.End)
            {
                Call.Finish(MoveToAsync(unused.First, Call.Blocking));
            }
        }
        finally
        {
            _mutex.Release();
        }
    }

    private async ValueTask MoveToAsync(long ceiling, Call call)
    {
        var value = new ByteWriter(Varint.MaxLength);
        value.WriteUnsigned((ulong)ceiling);
        var added = TreeWriter.InMemory();
        added.Put(Key, value.Written);
        var changes = new ChangeSet([new(TableId.Store, added.ToTree(), Tree.Empty)], 0);
        await store.CommitAsideAsync(changes, call).ConfigureAwait(false);
        _ceiling = ceiling;
    }
}
