using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Engine;

/// <summary>Makes a sound database of the rows that are left of a damaged one, and notes all that is missing from it.</summary>
internal sealed class RecordSalvage(TableSet readable, ITableSink sink, List<string> findings, ProgressMeter meter)
{
    private readonly HashSet<ObjId> _saved = [];
    private readonly ByteWriter _row = new();
    private RecordFormat _format = null!;

    public int SavedCount => _saved.Count;

    /// <summary>The lost objects that a reference or an index entry still names.</summary>
    public SortedSet<ObjId> Lost { get; } = [];

    public void Run(IReadOnlyDictionary<TableId, long> missing)
    {
        _format = Catalog.Salvage(readable, sink);
        var classes = _format.Schema.Classes;
        meter.Begin("Finding objects", readable.Count(classes.Select(type => type.Table)));
        _saved.UnionWith(classes.SelectMany(ReadSound).Select(record => record.Id));
        meter.Begin("Saving objects", _saved.Count);
        foreach (var type in classes)
        {
            // A table's rows are best put together, so the blobs follow all records of the class.
            var owners = ReadSound(type).Select(record => Save(type, record)).ToList();
            owners.ForEach(owner => SaveBlobs(owner.Id, owner.Blobs));
            Note(missing.GetValueOrDefault(type.Table), $"objects of {type} are lost.");
        }

        foreach (var member in classes.SelectMany(type => type.LazyCollections).Distinct())
        {
            SaveEntries(member);
            Note(missing.GetValueOrDefault(member.EntriesTable), $"entries of {member} are lost.");
        }

        Lost.UnionWith(_format.Schema.Indexes.SelectMany(index => readable.Rows(index.Table))
            .Select(row => IdKeys.IdOfEntry(row.Key)).Where(id => !_saved.Contains(id)));
        new IndexBuilder(_format, meter).AddIndexes(new TableSet(sink.Written(), []), sink);
    }

    private void Note(long count, string what)
    {
        if (count > 0)
        {
            findings.Add($"{count} {what}");
        }
    }

    private IEnumerable<StoredRecord> ReadSound(ClassSchema type) =>
        readable.Rows(type.Table).Select(row => TryRead(type, row)).Where(record => record.Exists);

    private StoredRecord TryRead(ClassSchema type, Row row)
    {
        meter.Advance(1);
        var id = IdKeys.IdOfRow(type.Id, row.Key);
        try
        {
            var record = _format.Read(id, row);
            return Values.IsWhole(record.Members.Span, type) ? record : throw new CorruptDataException("a record is too long");
        }
        catch (CorruptDataException)
        {
            Lost.Add(id);
            return default;
        }
    }

    private (ObjId Id, HashSet<BlobRef>? Blobs) Save(ClassSchema type, StoredRecord record)
    {
        List<FoundReference> references = [];
        foreach (var member in type.ReferenceMembers)
        {
            references.Clear();
            StoredReferences.Collect(record.Members.Span, member, references);
            foreach (var target in references.Select(found => found.Target).Where(id => !_saved.Contains(id)).Distinct())
            {
                NoteDangling(member, record.Id, target);
                var scrubber = new ReferenceScrubber(reference => reference.Target == target);
                record = record with { Members = scrubber.Scrub(record.Members.Span, type) };
            }
        }

        _row.Clear();
        _format.Write(_row, record);
        sink.Put(type.Table, IdKeys.CounterKey(record.Id.Counter), _row.Written);
        return (record.Id, type.MayHoldBlobs ? StoredBlobs.In(record, type) : null);
    }

    private void NoteDangling(MemberSchema member, ObjId owner, ObjId target)
    {
        Lost.Add(target);
        var schema = _format.Schema;
        findings.Add($"{member} of {schema.Describe(owner)} referred to the lost {schema.Describe(target)}, and no longer does.");
    }

    private void SaveBlobs(ObjId owner, HashSet<BlobRef>? blobs)
    {
        foreach (var blob in blobs ?? [])
        {
            long lost = 0;
            for (long chunk = 0; chunk < blob.ChunkCount; chunk++)
            {
                byte[] key = BlobTables.KeyOf(blob.Id, chunk);
                var row = Call.Result(readable.Reader.FindAsync(TableId.BlobChunks, key, Call.Blocking));
                int length = (int)Math.Min(BlobRef.ChunkSize, blob.Length - (chunk * BlobRef.ChunkSize));
                lost += row.Exists ? 0 : length;
                sink.Put(TableId.BlobChunks, key, row.Exists ? row.Value : new byte[length]);
            }

            Note(lost, $"bytes of a blob of {_format.Schema.Describe(owner)} are lost, and are now zeros.");
        }
    }

    private void SaveEntries(MemberSchema member)
    {
        foreach (var row in readable.Rows(member.EntriesTable))
        {
            var (owner, target) = (LazyEntry.OwnerOf(row), LazyEntry.Read(row).Target);
            if (!_saved.Contains(owner))
            {
                Lost.Add(owner);
            }
            else if (!_saved.Contains(target))
            {
                NoteDangling(member, owner, target);
            }
            else
            {
                sink.Put(member.EntriesTable, row.Key, row.Value);
            }
        }
    }
}
