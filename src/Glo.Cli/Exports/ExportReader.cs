using System.Globalization;
using System.Text;
using Glo.Api;
using Glo.Embedded;
using Glo.Hosting;
using Glo.Model;
using Glo.Storage;
using Glo.UpperSeam;

namespace Glo.Cli;

/// <summary>Makes a new database of an export, a batch of objects at a time.</summary>
internal sealed class ExportReader(string folder, ProgressMeter meter) : ValueParser
{
    private const int BatchObjects = 16 * 1024, BatchBytes = 768 * 1024;

    private readonly ExportManifest _manifest = ExportManifest.Read(folder);
    private readonly WriteBatch _batch = new();
    private readonly HashSet<long> _blobsInBatch = [];
    private readonly ByteWriter _members = new();
    private long _batchBytes, _blobBytes;

    /// <summary>A program can store null in any reference type, and an export loses nothing.</summary>
    protected override bool KeepsAnyNull => true;

    /// <summary>Returns the number of objects. If it fails, it leaves no database.</summary>
    public long ImportInto(DatabaseSettings target)
    {
        var schema = ReadSchema();
        var made = target.Backend is FolderBackend { Folder: var disk } && !StoreFolder.HasDatabase(disk) ? disk : null;
        try
        {
            var destination = made is null ? target.Backend : new FolderBackend(made.With(Permissions()));
            using var restore = destination.BeginRestore(_manifest.Plan, target.Options);
            meter.Begin("Importing objects", _manifest.Counts.Values.Sum());
            long count = schema.Classes.Where(type => !type.IsAbstract).Sum(type => ImportTable(schema, type, restore));
            if (_blobBytes != _manifest.BlobBytes)
            {
                throw new GloException(
                    $"The blobs have {_blobBytes} bytes, and {ExportManifest.FileName} says {_manifest.BlobBytes}. "
                    + "Copy the whole export. If you have changed a blob on purpose, correct BlobBytes.");
            }

            Send(restore);
            meter.Begin("Checking references and building indexes", 0);
            Call.Finish(restore.FinishAsync(Call.Blocking));
            return count;
        }
        catch (Exception exception) when (made is not null && exception is not DatabaseInUseException)
        {
            StoreFolder.Delete(made, [StoreFiles.DataName, SpaceReserve.FileName, .. StoreFiles.LogNames, StoreFiles.LockName]);
            throw;
        }
    }

    /// <summary>Only the name that an export gives a blob is taken, so no cell can lead to another file.</summary>
    protected override BlobRef BlobOf(string text)
    {
        if (text == "")
        {
            return default;
        }

        var file = long.TryParse(Path.GetFileNameWithoutExtension(text), NumberStyles.None, null, out long id)
            && text == ExportManifest.BlobPath(id)
            ? new FileInfo(Path.Combine(folder, text))
            : throw new ValueException($"{ValueException.Quote(text)} is no blob. Write it as {ExportManifest.BlobPath(17)}.");
        var blob = file is { Exists: true, LinkTarget: null, Length: > 0 } && file.Directory!.LinkTarget is null
            ? new BlobRef(id, file.Length)
            : throw new ValueException($"The file {text} is missing, empty or a link. Copy the whole export.");
        if (_blobsInBatch.Add(id))
        {
            _batch.Blobs.Add(new BlobFile(blob, file.FullName));
            _blobBytes += blob.Length;
            _batchBytes += blob.IsSmall ? blob.Length : 0;
        }

        return blob;
    }

    private static long TicksOf(Field time)
    {
        var ticks = new ByteWriter(sizeof(long));
        ScalarText.Write(ticks, new StoredType(TypeKind.DateTime), time.Text ?? "");
        var reader = new ByteReader(ticks.Written);
        return reader.ReadDateTime().Ticks;
    }

    /// <summary>A table that is cut within its last cell would still have all its rows.</summary>
    private static void EnsureEndsItsLine(string path)
    {
        using var file = File.OpenRead(path);
        Span<byte> end = stackalloc byte[(int)Math.Min(file.Length, sizeof(char))];
        file.Position = file.Length - end.Length;
        file.ReadExactly(end);
        if (end.TrimEnd((byte)0) is not ([] or [.., (byte)'\n' or (byte)'\r']))
        {
            throw new GloException(
                $"{path} ends within a line, so it may have been cut short. If it is whole, add a line break.");
        }
    }

    /// <summary>The database is no more readable than any table of the export.</summary>
    private FilePermissions Permissions() => FilePermissions.Like(
        [.. StrayFiles.Without(new DiskFolder(folder).List()).Select(name => Path.Combine(folder, name)).Where(File.Exists)]);

    private DatabaseSchema ReadSchema()
    {
        try
        {
            var schema = _manifest.Plan.ToEntry().Schema;
            return schema.Classes.Select(type => (type.Name, type.Id)).ToHashSet().SetEquals(_manifest.Plan.Classes)
                ? schema
                : throw new GloException($"It has other classes than {ExportManifest.FileName}.");
        }
        catch (GloException exception)
        {
            throw new GloException(
                $"{Path.Combine(folder, ExportManifest.SchemaName)} cannot be imported: {exception.Message}", exception);
        }
    }

    private long ImportTable(DatabaseSchema schema, ClassSchema type, IRestore restore)
    {
        string path = Path.Combine(folder, ExportManifest.TableName(type, schema, _manifest.Form));
        string[] columns = TableForm.ColumnsOf(type);
        using var table = TextFile.Open(path, new UTF8Encoding(false, throwOnInvalidBytes: true));
        long number = 0, count = 0;
        EnsureEndsItsLine(path);
        if (_manifest.Form.HeaderOf(type) is { } header && NextLine() != header)
        {
            throw new GloException($"{path}, line 1: the header must be {string.Join(", ", columns)}, with tabs between them.");
        }

        while (NextLine() is { } line)
        {
            Add(type, line, columns, new Position(path, number));
            count++;
            meter.Advance(1);
            if (_batch.Writes.Count >= BatchObjects || _batchBytes + _members.Length >= BatchBytes)
            {
                Send(restore);
            }
        }

        long expected = _manifest.Counts.GetValueOrDefault(type.Id, count);
        return count == expected ? count : throw new GloException(
            $"{path} has {count} objects, and {ExportManifest.FileName} says {expected}. "
            + "If you have changed that on purpose, correct its [Counts].");

        string? NextLine()
        {
            try
            {
                string? line = "";
                while (line == "")
                {
                    line = table.ReadLine();
                    number++;
                }

                return line;
            }
            catch (DecoderFallbackException exception)
            {
                throw TextFile.NotText(path, exception);
            }
        }
    }

    private void Add(ClassSchema type, string line, string[] columns, Position row)
    {
        int column = -1, start = _members.Length;
        try
        {
            var fields = _manifest.Form.Split(line, columns);
            Field Next() => fields(++column);
            long lastId = _manifest.Plan.LastId;
            if (!ObjId.TryParse(Next().Text, out var id) || id.ClassId != type.Id || id.Counter > lastId)
            {
                throw new ValueException($"It must be {type.Id}, a dot, and a counter up to LastObjectID, {lastId}.");
            }

            if (!long.TryParse(Next().Text, NumberStyles.None, null, out long version) || version <= 0)
            {
                throw new ValueException("It must be a whole number above 0.");
            }

            long created = TicksOf(Next());
            var revision = new Revision(version, TicksOf(Next()));
            List<EntriesEdit>? edits = null;
            foreach (var member in type.Members)
            {
                Next().WriteMember(this, member, type, _members, ref edits);
            }

            _batchBytes += 48 + (8L * edits?.Sum(edit => edit.Targets.Length) ?? 0);
            _batch.Writes.Add(new RecordWrite(id, revision, _members.From(start), false, edits) { CreatedTicks = created });
        }
        catch (ValueException exception)
        {
            throw (column < 0 ? row : row with { Column = column + 1, Name = columns[column] }).Error(exception.Message);
        }
    }

    private void Send(IRestore restore)
    {
        if (_batch.Writes.Count > 0)
        {
            Call.Finish(restore.AddAsync(_batch, Call.Blocking));
        }

        _batch.Clear();
        _blobsInBatch.Clear();
        _members.Truncate(0);
        _batchBytes = 0;
    }

    private sealed record BlobFile(BlobRef Blob, string Path) : IBlobContent
    {
        public ValueTask ReadAsync(long offset, Memory<byte> into, Call call)
        {
            using var file = File.OpenRead(Path);
            file.Position = offset;
            file.ReadExactly(into.Span);
            return default;
        }
    }
}
