using Glo.Model;
using Glo.Protocol;
using Glo.UpperSeam;

namespace Glo.Client;

/// <summary>One state on a server. A record comes with what its plain references reach, so a graph takes one trip.</summary>
internal sealed class RemoteView(SessionStream stream, uint number, bool isFixed) : IRecordView
{
    /// <summary>The answers since the last page. They are only indexed once a load needs them.</summary>
    private readonly List<Rpc.ReadResult> _answers = [];
    private Dictionary<ObjId, StoredRecord>? _reached;
    private bool _isOpenOnServer, _loadsNoGraphs;

    public long Commit { get; private set; }

    public void ExpectNoGraphs() => _loadsNoGraphs = true;

    public ValueTask<StoredRecord> LoadAsync(ObjId id, Call call) => OneAsync(new Rpc.Read { Get = id.Bits }, call);

    public async ValueTask LoadAsync(List<ObjId> ids, List<StoredRecord> into, Call call)
    {
        if (ids.Count == 0)
        {
            return;
        }

        var received = _answers.SelectMany(answer => answer.Records.Concat(answer.Reached));
        foreach (var record in received.Where(record => record.Version != 0))
        {
            _reached ??= [];
            _reached[new ObjId(record.Id)] = record.ToRecord();
        }

        _answers.Clear();
        var missing = ids.FindAll(id => _reached?.ContainsKey(id) != true);
        var loaded = missing.Count > 0 ? await ReadAsync(new() { Load = missing.ToMessage() }, call).ConfigureAwait(false) : null;
        int next = 0;
        foreach (var id in ids)
        {
            into.Add(next < missing.Count && missing[next] == id ? loaded!.Records[next++].ToRecord() : _reached![id]);
        }
    }

    public ValueTask<StoredRecord> FindAsync(IndexSchema index, ReadOnlyMemory<byte> key, Call call) =>
        OneAsync(new Rpc.Read { Find = new Rpc.Find { Index = index.ToMessage(), Key = Wire.Wrap(key) } }, call);

    public ValueTask<IRecordStream> OpenAsync(Query query, Call call) => new(new Pages(this, Checked(query).ToMessage()));

    public async ValueTask<long> CountAsync(Query query, Call call) =>
        (await ReadAsync(new Rpc.Read { Count = Checked(query).ToMessage() }, call).ConfigureAwait(false)).Count;

    public IReportStream Open(Report report) => new ReportPages(this, report, stream.Features.Check(report).ToMessage());

    public async ValueTask<Literal> AggregateAsync(Query query, Aggregation aggregation, Call call)
    {
        // What the first protocol can say is said in it, so that its servers answer too.
        if (aggregation is not { Function: <= Aggregate.Max, Filter: null, Value: MemberPath { Origin: null } path })
        {
            return await Open(Report.Of(query, aggregation)).ReadValueAsync(call).ConfigureAwait(false);
        }

        var question = new Rpc.Aggregate
        {
            Query = Checked(query).ToMessage(),
            Function = (Rpc.Aggregate.Types.Function)aggregation.Function,
            Path = stream.Features.Check(path).ToMessage(),
        };
        var result = await ReadAsync(new Rpc.Read { Aggregate = question }, call).ConfigureAwait(false);
        return ConstantReader.LiteralOf(result.Value);
    }

    public ValueTask<StoredRecord> MoveAsync(Query query, CursorMove move, Call call) =>
        OneAsync(new Rpc.Read { Move = move.ToMessage(Checked(query)) }, call);

    public async ValueTask<string> ExplainAsync(Query query, Call call) =>
        (await ReadAsync(new Rpc.Read { Explain = Checked(query).ToMessage() }, call).ConfigureAwait(false)).Text;

    public async ValueTask<string> ExplainAsync(Report report, Call call) =>
        (await ReadAsync(new() { ExplainReport = stream.Features.Check(report).ToMessage() }, call).ConfigureAwait(false)).Text;

    public async ValueTask<List<IReadOnlyList<ObjId>?>> ReadEntriesAsync(IReadOnlyList<LazyMember> collections, Call call)
    {
        stream.Features.RequireComputing("Include a lazy collection");
        var request = new Rpc.ManyEntries { Collections = { collections.Select(each => EntriesOf(each, default)) } };
        var result = await ReadAsync(new Rpc.Read { ManyEntries = request }, call).ConfigureAwait(false);
        return [.. result.EntryLists.Select(list => list.Ids?.Ids_.ToIds())];
    }

    public async ValueTask<IReadOnlyList<ObjId>> ReadEntriesAsync(LazyMember collection, Call call) =>
        (await ReadAsync(new Rpc.Read { Entries = EntriesOf(collection, default) }, call).ConfigureAwait(false)).Ids.Ids_.ToIds();

    public async ValueTask<long> CountEntriesAsync(LazyMember collection, ObjId target, Call call) =>
        (await ReadAsync(new Rpc.Read { CountEntries = EntriesOf(collection, target) }, call).ConfigureAwait(false)).Count;

    public async ValueTask<ReadOnlyMemory<byte>> ReadChunkAsync(long blobId, long chunk, Call call) =>
        (await ReadAsync(new() { Chunk = new() { Blob = blobId, Number = chunk } }, call).ConfigureAwait(false)).Chunk.Memory;

    public async ValueTask<HashSet<ObjId>?> ReachAsync(List<ObjId> roots, DeepMode depth, int limit, Call call)
    {
        var reach = new Rpc.Reach { Roots = { roots.Select(id => id.Bits) }, Depth = (Rpc.Depth)depth, Limit = limit };
        return (await ReadAsync(new Rpc.Read { Reach = reach }, call).ConfigureAwait(false)).Ids?.Ids_.ToIds().ToHashSet();
    }

    public void Dispose()
    {
        if (_isOpenOnServer)
        {
            _isOpenOnServer = false;
            stream.Post(new Rpc.Request { EndView = number });
        }
    }

    private Query Checked(Query query) => stream.Features.Check(query);

    private static Rpc.Entries EntriesOf(LazyMember collection, ObjId target) =>
        new() { Owner = collection.Owner.Bits, Ordinal = collection.Ordinal, Stamp = collection.Stamp, Target = target.Bits };

    private async ValueTask<StoredRecord> OneAsync(Rpc.Read read, Call call) =>
        (await ReadAsync(read, call).ConfigureAwait(false)).Records[0].ToRecord();

    private async ValueTask<Rpc.ReadResult> ReadAsync(Rpc.Read read, Call call)
    {
        (read.View, read.IsFixed, read.WithoutReached) = (number, isFixed, _loadsNoGraphs);
        _isOpenOnServer = true;
        var result = (await stream.CallAsync(new Rpc.Request { Read = read }, call).ConfigureAwait(false)).Read;
        _isOpenOnServer = !result.ViewEnded;
        Commit = result.State;
        if (!_loadsNoGraphs && result.Records.Count > 0)
        {
            _answers.Add(result);
        }

        return result;
    }

    /// <summary>A view has one of these at a time.</summary>
    private sealed class ReportPages(RemoteView view, Report report, Rpc.Report message) : IReportStream
    {
        private readonly Column[] _columns = [.. report.Columns.Select(column => Column.For(column.Type))];
        private bool _hasStarted, _hasEnded;

        public async ValueTask<Column[]?> ReadAsync(Call call)
        {
            if (_hasEnded)
            {
                return null;
            }

            view._reached = null;
            view._answers.Clear();
            var request = new Rpc.ReportPage { Report = _hasStarted ? null : message };
            var page = await view.ReadAsync(new Rpc.Read { ReportPage = request }, call).ConfigureAwait(false);
            (_hasStarted, _hasEnded) = (true, page.IsLastPage);
            Array.ForEach(_columns, column => column.Reset((int)page.Count));
            var rest = Encoded.Of(page.Rows.Memory);
            for (int row = 0; row < page.Count; row++)
            {
                foreach (var column in _columns)
                {
                    rest = column.ReadNullable(row, rest);
                }
            }

            return page.Count > 0 ? _columns : null;
        }
    }

    /// <summary>A view has one of these at a time.</summary>
    private sealed class Pages(RemoteView view, Rpc.Query query) : IRecordStream
    {
        private bool _hasStarted, _hasEnded;

        public async ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call)
        {
            if (_hasEnded)
            {
                return false;
            }

            view._reached = null;
            view._answers.Clear();
            var request = new Rpc.Page { Query = _hasStarted ? null : query, Limit = limit };
            var page = await view.ReadAsync(new Rpc.Read { Page = request }, call).ConfigureAwait(false);
            (_hasStarted, _hasEnded) = (true, page.IsLastPage);
            into.AddRange(page.Records.Select(Wire.ToRecord));
            return page.Records.Count > 0;
        }
    }
}
