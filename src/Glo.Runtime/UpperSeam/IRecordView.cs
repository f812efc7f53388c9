using Glo.Model;

namespace Glo.UpperSeam;

internal interface IRecordLookup
{
    /// <summary>The commit number of the state that was read. Consecutive numbers mean no commit in between.</summary>
    long Commit { get; }

    /// <summary>Adds a record for each id, with the default value for an object that is not there.</summary>
    ValueTask LoadAsync(List<ObjId> ids, List<StoredRecord> into, Call call);
}

/// <summary>One state of a database.</summary>
internal interface IRecordView : IRecordLookup, IDisposable
{
    /// <summary>Hints that referenced objects will not be loaded, so that a server need not send them ahead.</summary>
    void ExpectNoGraphs()
    {
    }

    ValueTask<StoredRecord> LoadAsync(ObjId id, Call call);

    /// <summary>The object with a key of a unique index. The key's parts are written as their members would be.</summary>
    ValueTask<StoredRecord> FindAsync(IndexSchema index, ReadOnlyMemory<byte> key, Call call);

    ValueTask<IRecordStream> OpenAsync(Query query, Call call);

    ValueTask<long> CountAsync(Query query, Call call);

    /// <summary>It waits for no lock.</summary>
    IReportStream Open(Report report);

    /// <summary>The result, or the null literal for the minimum, maximum or average of no values.</summary>
    ValueTask<Literal> AggregateAsync(Query query, Aggregation aggregation, Call call);

    ValueTask<StoredRecord> MoveAsync(Query query, CursorMove move, Call call);

    ValueTask<string> ExplainAsync(Query query, Call call);

    ValueTask<string> ExplainAsync(Report report, Call call);

    ValueTask<IReadOnlyList<ObjId>> ReadEntriesAsync(LazyMember collection, Call call);

    /// <summary>The entries of each collection, or null where its owner is gone or has another one now.</summary>
    ValueTask<List<IReadOnlyList<ObjId>?>> ReadEntriesAsync(IReadOnlyList<LazyMember> collections, Call call);

    /// <summary>Counts a lazy collection's entries, or with a target that is not empty, those that refer to it.</summary>
    ValueTask<long> CountEntriesAsync(LazyMember collection, ObjId target, Call call);

    /// <summary>The bytes of a blob's chunk, or none if it has been freed.</summary>
    ValueTask<ReadOnlyMemory<byte>> ReadChunkAsync(long blobId, long chunk, Call call);

    /// <summary>The roots and all that they reach at a depth, or null if that is more than a limit.</summary>
    ValueTask<HashSet<ObjId>?> ReachAsync(List<ObjId> roots, DeepMode depth, int limit, Call call);
}
