using System.Numerics;
using System.Text;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>Reads one committed state by the stored schema alone, as text. It ignores locks. Its calls block.</summary>
internal sealed class GenericReader : IDisposable
{
    private readonly IReadConnection _snapshot;
    private readonly CancellationToken _token;

    public GenericReader(IDatabaseHost host, CancellationToken token)
    {
        (Schema, _snapshot, _token) = (host.Schema, host.OpenSnapshot(), token);
        View = _snapshot.OpenView();
        View.ExpectNoGraphs();
    }

    public DatabaseSchema Schema { get; }

    public IRecordView View { get; }

    /// <exception cref="QueryException">The schema has no such class.</exception>
    public static ClassSchema ClassNamed(DatabaseSchema schema, string name)
    {
        if (Spelling.Find(schema.Classes, type => type.Name, name) is { } found)
        {
            return found;
        }

        string? nearest = Spelling.Nearest(name, schema.Classes.Select(type => type.Name));
        string hint = nearest is null ? "" : $" Did you mean {nearest}?";
        throw new QueryException($"The database has no class {ValueException.Quote(name)}.{hint}");
    }

    public static Query QueryOf(DatabaseSchema schema, ClassSchema type, string? oql, IReadOnlyList<object?> arguments) =>
        new(type) { Steps = [.. OqlParser.Parse(oql ?? "", schema, type, arguments)] };

    /// <summary>The names of the members that the objects of a class can have, those of its subclasses too.</summary>
    public static List<string> ColumnsOf(ClassSchema type) =>
        [.. type.Extent.Prepend(type).SelectMany(each => each.Members).Select(member => member.Name).Distinct()];

    public long Count(Query query) => Call.Result(View.CountAsync(query, Call.Blocking));

    public long Count(Report report)
    {
        var count = Call.Result(View.Open(Report.Of(report.Query, Aggregation.Count)).ReadValueAsync(Call.Blocking));
        return (long)(BigInteger)count.ToObject()!;
    }

    public StoredRecord Load(ObjId id) => Call.Result(View.LoadAsync(id, Call.Blocking));

    public List<StoredRecord> Load(List<ObjId> ids)
    {
        List<StoredRecord> records = [];
        Call.Finish(View.LoadAsync(ids, records, Call.Blocking));
        return records;
    }

    /// <summary>One enumeration must have ended before the next starts.</summary>
    public IEnumerable<StoredRecord> Read(Query query)
    {
        var stream = Call.Result(View.OpenAsync(query, Call.Blocking));
        List<StoredRecord> batch = [];
        while (Call.Result(stream.ReadAsync(batch, 4 * IRecordStream.Batch, Call.Blocking)))
        {
            _token.ThrowIfCancellationRequested();
            foreach (var record in batch)
            {
                yield return record;
            }

            batch.Clear();
        }
    }

    /// <summary>One enumeration must have ended before the next starts.</summary>
    public IEnumerable<ReportRow> Read(Report report)
    {
        var stream = View.Open(report);
        var buffer = new ByteWriter();
        while (Call.Result(stream.ReadAsync(Call.Blocking)) is { } columns)
        {
            _token.ThrowIfCancellationRequested();
            for (int row = 0; row < columns[0].Count; row++)
            {
                yield return new ReportRow(report, columns, row, buffer);
            }
        }
    }

    /// <summary>One of an object's lazy collections, or null if the member is null.</summary>
    public LazyMember? CollectionOf(in StoredRecord record, MemberSchema member) =>
        (long)Values.At(record.Members.Span, member).ReadUnsigned() is > 0 and var stamp
            ? new LazyMember(record.Id, Array.IndexOf(Schema.ClassOf(record.Id).LazyCollections, member), stamp)
            : null;

    public IReadOnlyList<ObjId> EntriesOf(LazyMember collection) => Call.Result(View.ReadEntriesAsync(collection, Call.Blocking));

    public long CountOf(LazyMember collection) => Call.Result(View.CountEntriesAsync(collection, default, Call.Blocking));

    public Cell CellOf(in StoredRecord record, MemberSchema member, ValuePrinter printer)
    {
        var value = Values.At(record.Members.Span, member);
        return !member.Type.IsLazyCollection ? printer.ToCell(ref value, member.Type)
            : new Cell(CollectionOf(record, member) is { } collection ? ValuePrinter.ToJson(EntriesOf(collection)) : null);
    }

    /// <summary>Appends each member as a comma and a property.</summary>
    public StringBuilder AppendMembers(in StoredRecord record, ValuePrinter printer, StringBuilder json)
    {
        foreach (var member in Schema.ClassOf(record.Id).Members)
        {
            var value = Values.At(record.Members.Span, member);
            json.Append(',').AppendJson(member.Name).Append(':');
            if (member.Type.IsLazyCollection)
            {
                json.Append(CellOf(record, member, printer).Text ?? "null");
            }
            else
            {
                printer.AppendJson(ref value, member.Type, json);
            }
        }

        return json;
    }

    public IEnumerable<ReadOnlyMemory<byte>> ChunksOf(BlobRef blob)
    {
        for (long chunk = 0; chunk < blob.ChunkCount; chunk++)
        {
            _token.ThrowIfCancellationRequested();
            var bytes = Call.Result(View.ReadChunkAsync(blob.Id, chunk, Call.Blocking));
            yield return bytes.Length == Math.Min(BlobRef.ChunkSize, blob.Length - (chunk * BlobRef.ChunkSize))
                ? bytes
                : throw new CorruptDataException($"blob {blob.Id} is not as long as its owner says");
        }
    }

    public void Dispose() => _snapshot.Dispose();
}
