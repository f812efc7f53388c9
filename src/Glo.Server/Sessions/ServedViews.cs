using Glo.Engine;
using Glo.Model;
using Glo.Protocol;
using Glo.UpperSeam;
using Kind = Glo.Protocol.Messages.Read.KindOneofCase;

namespace Glo.Server;

/// <summary>The states that one client is reading, by the numbers that it gave them.</summary>
internal sealed class ServedViews(IReadConnection connection, DatabaseSchema schema)
{
    public const int Max = 1024;
    public const int PageBytes = 4 * 1024 * 1024;
    public const long MaxAnswerBytes = 1L << 30;

    private const int MaxPageRecords = 16 * 1024;

    private readonly Dictionary<uint, View> _fixed = [];
    private readonly GraphPrefetch _prefetch = new();
    private View? _current;

    /// <summary>The schema of the views that open from now on.</summary>
    public DatabaseSchema Schema { get; set; } = schema;

    public async ValueTask<Rpc.ReadResult> ReadAsync(Rpc.Read read, Call call)
    {
        var view = Open(read);
        var result = new Rpc.ReadResult();
        bool isLastRead = await AnswerAsync(read, view, result, call);
        result.State = view.Records.Commit;
        result.ViewEnded = isLastRead && !read.IsFixed;
        if (result.ViewEnded)
        {
            EndCurrent();
        }

        return result;
    }

    public void End(uint number)
    {
        if (_fixed.Remove(number, out var view))
        {
            view.Records.Dispose();
        }
        else if (_current?.Number == number)
        {
            EndCurrent();
        }
    }

    public void EndCurrent()
    {
        _current?.Records.Dispose();
        _current = null;
    }

    private static async ValueTask<List<StoredRecord>> NextPageAsync(View view, int limit, Rpc.ReadResult result, Call call)
    {
        List<StoredRecord> page = [];
        long bytes = 0;
        while (page.Count < limit && bytes < PageBytes)
        {
            if (view.Ahead.TryDequeue(out var record))
            {
                page.Add(record);
                bytes += record.Members.Length;
                continue;
            }

            Wire.Require(view.Results is not null, "it goes on with no query");
            List<StoredRecord> read = [];
            if (!await view.Results.ReadAsync(read, limit - page.Count, call))
            {
                result.IsLastPage = true;
                view.Results = null;
                break;
            }

            read.ForEach(view.Ahead.Enqueue);
        }

        return page;
    }

    private View Open(Rpc.Read read)
    {
        if (read.IsFixed)
        {
            return _fixed.GetValueOrDefault(read.View) ?? OpenFixed(read.View);
        }

        if (_current?.Number != read.View)
        {
            EndCurrent();
            _current = new View(read.View, (LocalView)connection.Read(), Schema);
        }

        return _current;
    }

    private View OpenFixed(uint number)
    {
        if (_fixed.Count >= Max)
        {
            throw new LimitExceededException($"A session on a server may have at most {Max} enumerations open. Dispose some.");
        }

        _fixed[number] = new View(number, (LocalView)connection.OpenView(), Schema);
        return _fixed[number];
    }

    /// <summary>Returns whether the client will ask nothing more of the view.</summary>
    private async ValueTask<bool> AnswerAsync(Rpc.Read read, View view, Rpc.ReadResult result, Call call)
    {
        var records = view.Records;
        switch (read.KindCase)
        {
            case Kind.Count:
                result.Count = await records.CountAsync(new QueryReader(view.Schema, read.Count).Query, call);
                return true;
            case Kind.Aggregate:
                var reader = new QueryReader(view.Schema, read.Aggregate.Query);
                result.Value = (await records.AggregateAsync(reader.Query, reader.AggregationOf(read.Aggregate), call))
                    .ToMessage();
                return true;
            case Kind.ReportPage:
                if (read.ReportPage.Report is { } report)
                {
                    view.Report = new ServedReport(records, QueryReader.ReportOf(report, view.Schema));
                }

                await (view.Report ?? throw Wire.Invalid("it goes on with no report")).FillAsync(result, call);
                return result.IsLastPage && !view.Report.NamesObjects;
            case Kind.ExplainReport:
                result.Text = await records.ExplainAsync(QueryReader.ReportOf(read.ExplainReport, view.Schema), call);
                return true;
            case Kind.ManyEntries:
                var lists = await records.ReadEntriesAsync([.. read.ManyEntries.Collections.Select(view.CollectionOf)], call);
                result.EntryLists.AddRange(lists.Select(ids => new Rpc.EntryList { Ids = ids?.ToMessage() }));
                return true;
            case Kind.Explain:
                result.Text = await records.ExplainAsync(new QueryReader(view.Schema, read.Explain).Query, call);
                return true;
            case Kind.Entries:
                result.Ids = (await records.ReadEntriesAsync(view.CollectionOf(read.Entries), call)).ToMessage();
                return true;
            case Kind.CountEntries:
                var collection = view.CollectionOf(read.CountEntries);
                result.Count = await records.CountEntriesAsync(collection, new ObjId(read.CountEntries.Target), call);
                return true;
            case Kind.Chunk when read.Chunk is { Blob: >= 0 and <= ObjId.MaxCounter, Number: >= 0 and <= ObjId.MaxCounter } chunk:
                result.Chunk = Wire.Wrap(await records.ReadChunkAsync(chunk.Blob, chunk.Number, call));
                return true;
            case Kind.Reach:
                var depth = Wire.Defined((DeepMode)read.Reach.Depth);
                result.Ids = (await records.ReachAsync(read.Reach.Roots.ToIds(), depth, read.Reach.Limit, call))?.ToMessage();
                return false;
            default:
                return await AnswerWithRecordsAsync(read, view, result, call) && view is { Results: null, Report: null };
        }
    }

    /// <summary>Returns whether the answer has all that its records reach.</summary>
    private async ValueTask<bool> AnswerWithRecordsAsync(Rpc.Read read, View view, Rpc.ReadResult result, Call call)
    {
        var found = await FindAsync(read, view, result, call);
        if (found.Sum(record => (long)record.Members.Length) > MaxAnswerBytes)
        {
            throw new LimitExceededException(
                $"One answer of a server may have at most {MaxAnswerBytes} bytes. Load fewer objects at a time.");
        }

        List<StoredRecord> reached = [];
        bool isWhole = read.WithoutReached
            || await _prefetch.RunAsync(view.Records, found, reached, isFollowUp: read.Load is not null, call);
        found.ForEach(record => result.Records.Add(record.ToMessage(withOrderKey: read.Move is not null)));
        reached.ForEach(record => result.Reached.Add(record.ToMessage()));
        return isWhole;
    }

    private static async ValueTask<List<StoredRecord>> FindAsync(Rpc.Read read, View view, Rpc.ReadResult result, Call call)
    {
        switch (read.KindCase)
        {
            case Kind.Get:
                return [await view.Records.LoadAsync(new ObjId(read.Get), call)];
            case Kind.Load:
                List<StoredRecord> loaded = [];
                await view.Records.LoadAsync(read.Load.Ids_.ToIds(), loaded, call);
                return loaded;
            case Kind.Find when ConstantReader.IndexOf(read.Find.Index, view.Schema) is { IsUnique: true } index:
                return [await view.Records.FindAsync(index, ConstantReader.KeyOf(read.Find.Key, index), call)];
            case Kind.Move:
                var reader = new QueryReader(view.Schema, read.Move.Query);
                return [await view.Records.MoveAsync(reader.Query, reader.MoveOf(read.Move), call)];
            case Kind.Page:
                if (read.Page.Query is { } query)
                {
                    view.Ahead.Clear();
                    view.Results = await view.Records.OpenAsync(new QueryReader(view.Schema, query).Query, call);
                }

                return await NextPageAsync(view, Math.Clamp(read.Page.Limit, 1, MaxPageRecords), result, call);
            default:
                throw Wire.Invalid("it asks for nothing that can be read");
        }
    }

    private sealed record View(uint Number, LocalView Records, DatabaseSchema Schema)
    {
        public IRecordStream? Results { get; set; }

        public ServedReport? Report { get; set; }

        /// <summary>Results that have been read, and did not fit their page.</summary>
        public Queue<StoredRecord> Ahead => field ??= [];

        public Common.LazyMember CollectionOf(Rpc.Entries entries) =>
            Wire.CollectionOf(entries.Owner, entries.Ordinal, entries.Stamp, Schema);
    }
}
