using System.Text;
using Glo.Api;
using Glo.Model;
using Glo.Storage;
using Glo.UpperSeam;

namespace Glo.Cli;

/// <summary>Writes one committed state into a folder, an object at a time. The same state always gives the same bytes.</summary>
internal sealed class Exporter(
    IDatabaseHost host, string folder, FilePermissions permissions, TableForm form, ProgressMeter meter)
{
    private const string DraftName = $"{ExportManifest.FileName}.new";

    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    private readonly Dictionary<int, long> _counts = [];
    private readonly HashSet<BlobRef> _blobs = [];
    private long _blobBytes;

    /// <summary>Returns the number of objects. If it fails, it leaves the folder empty.</summary>
    public long Run()
    {
        var target = new DiskFolder(folder, permissions);
        if (StrayFiles.Without(target.List()).Any())
        {
            throw new GloException($"'{target.Path}' is not empty, and Glo overwrites nothing. Give a new or empty folder.");
        }

        try
        {
            StoreErrors.Guard($"export to '{target.Path}'", () => Write(target));
            return _counts.Values.Sum();
        }
        catch when (Directory.Exists(folder))
        {
            StoreFolder.Delete(target, StrayFiles.Without(target.List()).Except([ExportManifest.BlobFolder]));
            new DirectoryInfo(folder).GetDirectories(ExportManifest.BlobFolder).ToList()
                .ForEach(blobs => blobs.Delete(recursive: true));
            throw;
        }
    }

    private void Write(DiskFolder target)
    {
        using var reader = new GenericReader(host, meter.Token);
        var schema = host.Schema;
        target.Create();
        WriteFile(ExportManifest.SchemaName, file => file.Write(Utf8.GetBytes(schema.Text)));
        meter.Begin(
            "Exporting objects", schema.Classes.Where(type => type.Base is null).Sum(root => reader.Count(new Query(root))));
        foreach (var type in schema.Classes.Where(type => !type.IsAbstract))
        {
            WriteFile(ExportManifest.TableName(type, schema, form), file => WriteTable(reader, type, file));
        }

        // The counter is read after the objects, so it is beyond all their ids.
        long lastId = Call.Result(host.ReserveIdsAsync(0, Call.Blocking)).First - 1;
        var plan = new RestorePlan(
            schema.Text, [.. schema.Classes.Select(type => (type.Name, type.Id))], schema.Migrations, lastId);
        Array.ForEach(Directory.GetDirectories(folder, ExportManifest.BlobFolder), blobs => new DiskFolder(blobs).Flush());
        target.Flush();

        // The manifest marks the export as finished, so it gets its name only once it is whole.
        WriteFile(DraftName, file => file.Write(Utf8.GetBytes($"{new ExportManifest(form, plan, _counts, _blobBytes)}")));
        BusyFiles.Retry(() => target.Rename(DraftName, ExportManifest.FileName));
        StoreFolder.FlushName(target, ExportManifest.FileName);
    }

    private void WriteTable(GenericReader reader, ClassSchema type, Stream file)
    {
        using var table = new StreamWriter(file, Utf8, 64 * 1024, leaveOpen: true) { NewLine = "\n" };
        var line = new StringBuilder();
        var printer = new ValuePrinter(NoteBlob, isExact: true);
        table.Write(form.HeaderOf(type) is { } header ? $"{header}\n" : "");
        _counts[type.Id] = 0;
        foreach (var record in reader.Read(WithoutSubclasses(type)))
        {
            form.Append(line.Clear(), reader, record, printer);
            table.WriteLine(line);
            _blobs.Where(blob => blob.Length > 0).ToList().ForEach(blob => WriteBlob(reader, blob));
            _blobs.Clear();
            _counts[type.Id]++;
            meter.Advance(1);
        }
    }

    private static Query WithoutSubclasses(ClassSchema type) => type.Extent.Length == 1
        ? new Query(type)
        : new Query(type).Then(IdIs(type, Relation.AtLeast, 0)).Then(IdIs(type, Relation.AtMost, ObjId.MaxCounter));

    private static WhereStep IdIs(ClassSchema type, Relation relation, long counter) =>
        new(new Comparison(MemberPath.To(type), relation, Literal.ReferenceTo(new ObjId(type.Id, counter))));

    private string NoteBlob(BlobRef blob)
    {
        _blobs.Add(blob);
        return blob.Length > 0 ? ExportManifest.BlobPath(blob.Id) : "";
    }

    private void WriteBlob(GenericReader reader, BlobRef blob)
    {
        _blobBytes += blob.Length;
        new DiskFolder(Path.Combine(folder, ExportManifest.BlobFolder), permissions).Create();
        WriteFile(ExportManifest.BlobPath(blob.Id), file =>
        {
            foreach (var chunk in reader.ChunksOf(blob))
            {
                file.Write(chunk.Span);
            }
        });
    }

    /// <summary>Someone may delete the database once it is exported, so every file is flushed.</summary>
    private void WriteFile(string name, Action<FileStream> write)
    {
        using var file = permissions.CreateFile(Path.Combine(folder, name));
        write(file);
        file.Flush(flushToDisk: true);
    }
}
