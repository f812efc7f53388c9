using Glo.Api;
using Glo.Hosting;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Cli;

/// <summary>Adds the rows of a user's CSV or JSON file as new objects, in one transaction.</summary>
internal sealed class RowImport(IDatabaseHost host, ClassSchema type, string path, ImportChoices choices)
{
    /// <summary>The file is read whole, as the transaction has to hold all of it anyway.</summary>
    public const int MaxBytes = 512 * 1024 * 1024;

    private const int RowsPerStore = 10_000;

    private readonly ColumnBinder _binder = new(type, choices.Ignored);

    /// <summary>What the user should know about an import that has succeeded.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Returns the number of objects.</summary>
    public long Run(ProgressMeter meter)
    {
        if (type.IsAbstract)
        {
            throw new UsageException(
                $"{type} is abstract. Name one of {string.Join(", ", type.Extent.Select(each => each.Name))}.");
        }

        var (rows, header, likelyMark) = ReadFile();
        List<RecordWrite> writes;
        bool refersToItself;
        using (var database = new GenericReader(host, meter.Token))
        {
            var targets = new TargetFinder(database);
            var parser = new LenientParser(choices, likelyMark, targets.Find);
            var encoder = new RowEncoder(type, _binder, parser);
            foreach (var (column, entry) in rows.Prepend(header).OfType<FileRow>().SelectMany(encoder.Bind))
            {
                parser.Observe(column, entry.Field);
            }

            writes = Encode(rows, encoder, targets, meter);
            refersToItself = targets.HasFoundNew;
            Notes.AddRange(parser.Defaulted.Select(member => $"Where the file has no {member}, it has its default value."));
        }

        Store(rows, writes, refersToItself ? int.MaxValue : RowsPerStore, meter);
        return rows.Count;
    }

    private (List<FileRow> Rows, FileRow? Header, char? LikelyMark) ReadFile()
    {
        string text = TextFile.Read(path, MaxBytes, choices.Encoding, out bool isGuessed).TrimStart('\uFEFF').TrimEnd('\u001A');
        if (isGuessed)
        {
            Notes.Add("The file is no Unicode, so it was read as Windows-1252. For another code page, give --encoding.");
        }

        if (text is ['P', 'K', '\u0003', '\u0004', ..] || text.AsSpan(0, Math.Min(text.Length, 4096)).Contains('\0'))
        {
            throw new GloException($"'{path}' is no text file. If it is a workbook, save the sheet as CSV.");
        }

        if (JsonRows.IsOne(path, text))
        {
            return (new JsonRows(path, text, _binder.Knows).Read(), null, '.');
        }

        var table = new CsvRows(path, text, choices.Delimiter, _binder.Knows);
        var members = type.Members.Select(member => member.Name);
        List<FileRow> rows = table.HasHeader ? [.. table.Read()] : throw new Position(path, 1).Error(
            $"No row is a header. Start with one that names some of {string.Join(", ", members)}.");

        // Whoever separates cells with commas writes decimal points.
        return (rows[1..], rows[0], table.Delimiter == ',' && rows[0].Entries.Count > 1 ? '.' : null);
    }

    private List<RecordWrite> Encode(List<FileRow> rows, RowEncoder encoder, TargetFinder targets, ProgressMeter meter)
    {
        long first = Call.Result(host.ReserveIdsAsync(rows.Count, Call.Blocking)).First;
        bool mayReferToItself = type.Referrers.Intersect(type.Members).Any();
        foreach (var key in ColumnBinder.KeysOf(type).Where(_ => mayReferToItself))
        {
            foreach (var (i, row) in rows.Index())
            {
                if (encoder.KeyIn(row, key) is { } value)
                {
                    targets.AddNew(key, value, new ObjId(type.Id, first + i));
                }
            }
        }

        meter.Begin("Reading rows", rows.Count);
        return [.. rows.Select((row, i) =>
        {
            meter.Advance(1);
            return encoder.Encode(row, new ObjId(type.Id, first + i));
        })];
    }

    private void Store(List<FileRow> rows, List<RecordWrite> writes, int perStore, ProgressMeter meter)
    {
        using var connection = host.Connect("glo import");
        connection.Begin();
        meter.Begin("Storing objects", writes.Count);
        try
        {
            foreach (var part in writes.Chunk(perStore))
            {
                var batch = new WriteBatch();
                batch.Writes.AddRange(part);
                Call.Finish(connection.StoreAsync(batch, new WriteEffects(), Call.Blocking));
                meter.Advance(part.Length);
            }

            Call.Finish(connection.CommitAsync(new WriteEffects(), Call.Blocking));
        }
        catch (UniqueViolationException taken) when (RowOf(taken.RefusedId) is { } row)
        {
            throw Explain(taken, row, RowOf);
        }

        FileRow? RowOf(ObjId id) =>
            id.ClassId == type.Id ? rows.ElementAtOrDefault(int.CreateSaturating(id.Counter - writes[0].Id.Counter)) : null;
    }

    /// <summary>The ids of the rows mean nothing to the user, so the message gets their lines.</summary>
    private GloException Explain(UniqueViolationException taken, FileRow row, Func<ObjId, FileRow?> rowOf)
    {
        var members = type.Indexes.FirstOrDefault(index => $"{index}" == taken.IndexName)?.Parts[0].Path;
        var position = row.Entries.Where(entry => _binder.Bind(entry.Column)?.Path[0] == members?[0])
            .Select(entry => entry.Position).FirstOrDefault(row.Position);
        string reason =
            taken.Message[(taken.Message.IndexOf(": ", StringComparison.Ordinal) + 2)..].Split(". Change one of the two")[0];
        var twin = ObjId.TryParse(reason.Split(' ')[^1], out var holder) ? rowOf(holder) : null;
        return position.Error(twin is null ? $"{char.ToUpperInvariant(reason[0])}{reason[1..].TrimEnd('.')}."
            : $"Line {twin.Position.Line} has the same key of the unique index {taken.IndexName}.");
    }
}
