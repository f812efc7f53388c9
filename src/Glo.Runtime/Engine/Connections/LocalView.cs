using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>Reads records and runs queries on one state of the tables.</summary>
internal class LocalView(RecordTables records, Action<LocalView> end) : IRecordView
{
    public RecordTables Records => records;

    public ITableReader Tables => records.Tables;

    public long Commit => Tables.Commit;

    public virtual ValueTask<StoredRecord> LoadAsync(ObjId id, Call call) => records.LoadAsync(id, call);

    public virtual ValueTask LoadAsync(List<ObjId> ids, List<StoredRecord> into, Call call) => records.LoadAsync(ids, into, call);

    public virtual async ValueTask<StoredRecord> FindAsync(IndexSchema index, ReadOnlyMemory<byte> key, Call call) =>
        await records.FindAsync(index, key, call).ConfigureAwait(false) is { IsEmpty: false } id
            ? await records.LoadAsync(id, call).ConfigureAwait(false)
            : default;

    public virtual async ValueTask<IRecordStream> OpenAsync(Query query, Call call) =>
        await Planner.PlanAsync(records, query, Purpose.Read, call).ConfigureAwait(false);

    public async ValueTask<long> CountAsync(Query query, Call call)
    {
        var stream = await Planner.PlanAsync(records, query, Purpose.Count, call).ConfigureAwait(false);
        return await stream.SkipAsync(long.MaxValue, call).ConfigureAwait(false);
    }

    public virtual IReportStream Open(Report report) => new ReportStream(records, report);

    public ValueTask<Literal> AggregateAsync(Query query, Aggregation aggregation, Call call) =>
        Open(Report.Of(query, aggregation)).ReadValueAsync(call);

    public virtual ValueTask<StoredRecord> MoveAsync(Query query, CursorMove move, Call call) =>
        CursorMover.MoveAsync(records, query, move, call);

    public async ValueTask<string> ExplainAsync(Query query, Call call) =>
        string.Join('\n', (await Planner.PlanAsync(records, query, Purpose.Read, call).ConfigureAwait(false)).Plan);

    public ValueTask<string> ExplainAsync(Report report, Call call) => new ReportStream(records, report).ExplainAsync(call);

    public async ValueTask<IReadOnlyList<ObjId>> ReadEntriesAsync(LazyMember collection, Call call)
    {
        var member = await records.CurrentMemberAsync(collection, call).ConfigureAwait(false);
        var entries = await records.ReadEntriesAsync(member, collection.Owner, ScanWindow.All, call).ConfigureAwait(false);
        return entries.ConvertAll(entry => entry.Target);
    }

    public async ValueTask<List<IReadOnlyList<ObjId>?>> ReadEntriesAsync(IReadOnlyList<LazyMember> collections, Call call)
    {
        List<StoredRecord> owners = [];
        await records.LoadAsync([.. collections.Select(collection => collection.Owner)], owners, call).ConfigureAwait(false);
        await records.ReadAheadAsync(collections.Select(each => (each.Owner, records.MemberOf(each))), call)
            .ConfigureAwait(false);
        List<IReadOnlyList<ObjId>?> all = [];
        foreach (var (collection, owner) in collections.Zip(owners))
        {
            var member = records.MemberOf(collection);
            var entries = owner.Exists && RecordTables.StampIn(owner.Members.Span, member) == collection.Stamp
                ? await records.ReadEntriesAsync(member, owner.Id, ScanWindow.All, call).ConfigureAwait(false)
                : null;
            all.Add(entries?.ConvertAll(entry => entry.Target));
        }

        return all;
    }

    public async ValueTask<long> CountEntriesAsync(LazyMember collection, ObjId target, Call call)
    {
        var member = await records.CurrentMemberAsync(collection, call).ConfigureAwait(false);
        var link = new Link(collection.Owner, member, target);
        return target.IsEmpty
            ? await records.CountEntriesAsync(member, collection.Owner, call).ConfigureAwait(false)
            : Occurrences.Read(await records.FindLinkAsync(link, call).ConfigureAwait(false)).Count;
    }

    public async ValueTask<ReadOnlyMemory<byte>> ReadChunkAsync(long blobId, long chunk, Call call) =>
        (await Tables.FindAsync(TableId.BlobChunks, BlobTables.KeyOf(blobId, chunk), call).ConfigureAwait(false)).ValueMemory;

    public ValueTask<HashSet<ObjId>?> ReachAsync(List<ObjId> roots, DeepMode depth, int limit, Call call) =>
        ReferenceWalk.ReachAsync(records, roots, depth, limit, call);

    /// <summary>Whether the records of some objects may be handed out without waiting.</summary>
    public virtual ValueTask<bool> AreReadableAsync(List<ObjId> ids, Call call) => new(true);

    public virtual void Dispose()
    {
        records.ReleaseAll();
        end(this);
    }
}
