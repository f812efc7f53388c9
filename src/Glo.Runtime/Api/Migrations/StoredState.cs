using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>Reads one state of a database by its schema alone, into values that need no class of the program.</summary>
internal sealed class StoredState : IBlobReader, IDisposable
{
    private readonly IReadConnection _source;
    private readonly IRecordView _view;

    /// <summary>Fixes what a connection sees now.</summary>
    public StoredState(IReadConnection source, DatabaseSchema schema)
    {
        (_source, _view, Schema) = (source, source.OpenView(), schema);
        _view.ExpectNoGraphs();

        // A server opens a view at its first read.
        Call.Result(_view.ReadChunkAsync(blobId: 0, chunk: 0, Call.Blocking));
    }

    public DatabaseSchema Schema { get; }

    /// <summary>Not that of the database, so that a store copies these blobs instead of sharing them.</summary>
    public DatabaseIdentity Database { get; } = new(Guid.NewGuid());

    public bool IsClosed { get; private set; }

    private IRecordView View => IsClosed ? throw Ended() : _view;

    /// <summary>The objects of a class and its subclasses, in the order of their ids.</summary>
    public IEnumerable<StoredValue> Scan(ClassSchema type)
    {
        var stream = Call.Result(View.OpenAsync(new Query(type), Call.Blocking));
        List<StoredRecord> batch = [];
        while (Call.Result(stream.ReadAsync(batch, IRecordStream.Batch, Call.Blocking)))
        {
            foreach (var record in batch)
            {
                yield return ToValue(record);
            }

            batch.Clear();
        }
    }

    /// <summary>Those of the objects that the state has.</summary>
    public Dictionary<ObjId, StoredValue> Load(IEnumerable<ObjId> ids)
    {
        List<StoredRecord> records = [];
        Call.Finish(View.LoadAsync([.. ids.Where(id => Schema.HasObjectsOf(id.ClassId)).Distinct()], records, Call.Blocking));
        return records.Where(record => record.Exists).ToDictionary(record => record.Id, ToValue);
    }

    /// <summary>Chunks never change, and none is freed before the commit. A server gives them even amid a store.</summary>
    public async ValueTask<ReadOnlyMemory<byte>> ReadChunkAsync(long blobId, long chunk, Call call)
    {
        using var view = IsClosed ? throw Ended() : _source.Read();
        return await view.ReadChunkAsync(blobId, chunk, call).ConfigureAwait(false);
    }

    /// <summary>An embedded value is a <see cref="StoredValue"/>. A collection is a list, of pairs for a dictionary.</summary>
    public object? ValueOf(StoredValue owner, MemberSchema member)
    {
        var reader = Values.At(owner.Members.Span, member);
        if (!member.Type.IsLazyCollection)
        {
            return ReadValue(ref reader, member.Type, owner.Members, owner.Id);
        }

        int ordinal = Array.IndexOf(((ClassSchema)owner.Type).LazyCollections, member);
        var collection = new LazyMember(owner.Id, ordinal, (long)reader.ReadUnsigned());
        return collection.Stamp == 0
            ? null
            : Call.Result(View.ReadEntriesAsync(collection, Call.Blocking)).Cast<object?>().ToList();
    }

    public void Dispose()
    {
        if (!IsClosed)
        {
            IsClosed = true;
            _view.Dispose();
        }
    }

    private static GloException Ended() =>
        new("The migration has ended, so its objects can load nothing more. Read them within it.");

    private StoredValue ToValue(StoredRecord record) => new(this, record.Id, Schema.ClassOf(record.Id), record.Members.ToArray());

    private object? ReadValue(ref ByteReader reader, StoredType type, ReadOnlyMemory<byte> members, ObjId owner)
    {
        int start = reader.Position;
        if (Values.IsContainer(type) && type.Kind != TypeKind.Embedded)
        {
            return ReadContainer(ref reader, type, members, owner);
        }

        Values.Skip(ref reader, type, depth: 0);
        var bytes = members[start..reader.Position];
        var literal = new Literal(type, bytes.ToArray());
        var value = new ByteReader(bytes.Span);
        return literal.IsNull ? null : type.Kind switch
        {
            TypeKind.Embedded => new StoredValue(this, owner, type.Named!, bytes[1..]),
            TypeKind.Bytes => value.ReadRaw(value.ReadUnsigned() - 1).ToArray(),
            TypeKind.Blob => StoredSource.Open(this, owner, value.ReadBlobRef()!.Value),
            TypeKind.Half => (Half)(double)literal.ToObject()!,
            TypeKind.Float => (float)(double)literal.ToObject()!,
            _ when type.IsInteger => Numbers.Box(Numbers.ReadInteger(ref value, type.Kind), type.Kind),
            _ => literal.ToObject(),
        };
    }

    private object? ReadContainer(ref ByteReader reader, StoredType type, ReadOnlyMemory<byte> members, ObjId owner)
    {
        var header = Values.Open(ref reader, type, depth: 0);
        var entries = new List<object?>(header.Count);
        for (int i = 0; i < header.Count; i++)
        {
            object? first = ReadValue(ref reader, type.Parts[0], members, owner);
            entries.Add(type.Kind == TypeKind.Map
                ? KeyValuePair.Create(first, ReadValue(ref reader, type.Element!, members, owner))
                : first);
        }

        return header.Kind == CollectionKind.Null ? null : type.Kind == TypeKind.Nullable ? entries[0] : entries;
    }
}
