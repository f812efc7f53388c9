namespace Glo.Model;

/// <summary>
/// A row of a class's table: the layout, the version, the time of creation, the time since then of the last change, and the
/// members. The layout is the number of the schema that it was written with, so a new schema rewrites no record. This reads
/// every record in one of the layouts.
/// </summary>
internal sealed class RecordFormat(SchemaHistory history, int layout)
{
    private readonly RecordConverter _converter = new(history);

    public DatabaseSchema Schema { get; } = history.Schemas[layout];

    public int Layout => layout;

    public SchemaHistory History => history;

    public CatalogEntry Entry => history.Entries[layout];

    public CatalogEntry? EntryBefore => layout == 0 ? null : history.Entries[layout - 1];

    /// <summary>How many schemas it knows. It cannot read a database that has more.</summary>
    public long Epoch { get; } = history.Entries.Length;

    /// <summary>The format of the program's schema, if that is older than this one.</summary>
    public RecordFormat? OlderProgram { get; init; }

    /// <summary>The format in which sessions see records.</summary>
    public RecordFormat ForSessions => OlderProgram ?? this;

    public void Write(ByteWriter writer, in StoredRecord record)
    {
        writer.WriteUnsigned((ulong)layout);
        writer.WriteUnsigned((ulong)record.Revision.Version);
        writer.WriteFixed64((ulong)record.CreatedTicks);
        writer.WriteSigned(record.Revision.ChangedTicks - record.CreatedTicks);
        writer.WriteRaw(record.Members.Span);
    }

    public StoredRecord Read(ObjId id, in Row row)
    {
        var reader = new ByteReader(row.Value);
        ulong written = reader.ReadUnsigned();
        long version = (long)reader.ReadUnsigned();
        if (version <= 0)
        {
            throw new CorruptDataException($"object {id} has no version");
        }

        long created = (long)reader.ReadFixed64();
        var revision = new Revision(version, created + reader.ReadSigned());
        var record = new StoredRecord(id, revision, created, row.ValueMemory[reader.Position..]);
        return written == (ulong)layout ? record : Take(record, SchemaOfLayout(written, id));
    }

    /// <summary>Converts a record of another schema to this layout.</summary>
    public StoredRecord Take(in StoredRecord record, DatabaseSchema from) =>
        record with { Members = _converter.Convert(record.Members, from.ClassOf(record.Id), Schema.ClassOf(record.Id)) };

    /// <summary>
    /// Like <see cref="Take"/>, but without members if they do not fit. No session can have loaded such a record.
    /// </summary>
    public StoredRecord TryTake(in StoredRecord record, DatabaseSchema from)
    {
        try
        {
            return Take(record, from);
        }
        catch (SchemaMismatchException)
        {
            return record with { Members = default };
        }
    }

    /// <summary>The members that a session has written, in this layout, over what the object had.</summary>
    public ReadOnlyMemory<byte> FromSession(ObjId id, ReadOnlyMemory<byte> members, in StoredRecord before) =>
        OlderProgram is not { Schema: var known } ? members
        : before.Exists ? _converter.Merge(members, known.ClassOf(id), before.Members, Schema.ClassOf(id))
        : _converter.Convert(members, known.ClassOf(id), Schema.ClassOf(id));

    /// <summary>The member of this schema that holds a session's lazy collection.</summary>
    public MemberSchema MemberOf(LazyMember collection) => OlderProgram is null
        ? Schema.ClassOf(collection.Owner).LazyCollections[collection.Ordinal]
        : history.Counterpart(OlderProgram.MemberOf(collection), Schema.ClassOf(collection.Owner))!;

    private DatabaseSchema SchemaOfLayout(ulong written, ObjId id) => written < (ulong)history.Schemas.Count
        ? history.Schemas[(int)written]
        : throw new CorruptDataException($"object {id} has a layout that the catalog does not know");
}
