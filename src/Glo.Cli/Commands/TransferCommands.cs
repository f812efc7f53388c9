using System.CommandLine;
using System.Globalization;
using System.Text;
using Glo.Api;
using Glo.Embedded;
using Glo.Hosting;
using Glo.Storage;

namespace Glo.Cli;

/// <summary>The commands that move data in and out.</summary>
internal static class TransferCommands
{
    public static IEnumerable<Command> All(Terminal terminal) => [Export(terminal), new ImportCommand(terminal).Create()];

    private static DatabaseCommand Export(Terminal terminal)
    {
        Argument<string> folder = new("folder") { Description = "A new or empty folder" };
        var format = ToolCommand.Choice("--format", "The form of the tables", TableForm.Names, defaultsToFirst: true);
        return new DatabaseCommand(
            "export", "Write a whole database as text: its schema, a table for each class, and a file for each blob.",
            "glo export data/music exported",
            "glo export http://127.0.0.1:4000/Music exported --format jsonl") { folder, format }.Does((call, host) =>
        {
            long count = terminal.WithProgress(progress =>
                new Exporter(host, call.Value(folder)!, PermissionsOf(call.Settings), TableForm.Named(call.Value(format)!)!,
                    new ProgressMeter(progress, call.Token)).Run());
            terminal.Line($"Exported {count} objects.");
        });
    }

    /// <summary>If reading the database took a key, a token or a password, only the export's owner may read it.</summary>
    private static FilePermissions PermissionsOf(DatabaseSettings source) =>
        source is { Backend: FolderBackend { Folder: DiskFolder folder }, Options.Key: null }
            ? folder.PermissionsOf(StoreFiles.DataName)
            : FilePermissions.OwnerOnly;

    private sealed class ImportCommand(Terminal terminal)
    {
        private readonly Argument<string> _source =
            new("source") { Description = "The folder of an export, or with --class, a CSV or JSON file" };
        private readonly Option<string> _class =
            new("--class") { Description = "Add the file's rows as new objects of this class" };
        private readonly Option<string[]> _ignored = new("--ignore") { Description = "A column to leave out" };
        private readonly Option<string> _dateOrder =
            ToolCommand.Choice("--date-order", "Whether 03/04/2025 starts with the day or the month", ["dmy", "mdy"]);
        private readonly Option<string> _decimal =
            ToolCommand.Choice("--decimal", "What starts a number's fraction", ["point", "comma"]);
        private readonly Option<string> _offset =
            new("--utc-offset") { Description = "The offset of times that need one and have none, such as +01:00" };
        private readonly Option<string> _delimiter =
            new("--delimiter") { Description = "What separates the cells: one character, or tab" };
        private readonly Option<string> _encoding =
            new("--encoding") { Description = "The file's encoding, if it is no Unicode or Windows-1252" };

        private Option[] OfFiles => [_ignored, _dateOrder, _decimal, _offset, _delimiter, _encoding];

        public DatabaseCommand Create()
        {
            var command = new DatabaseCommand(
                "import", "Make a new database from an export, or add the rows of a CSV or JSON file. It imports all or nothing.",
                "glo import data/copy exported", "glo import postgresql://glo@db/music exported",
                "glo import data/music albums.csv --class Album --date-order dmy") { _source, _class };
            Array.ForEach(OfFiles, command.Add);
            return command.Does(call =>
            {
                long count = terminal.WithProgress(
                    progress => Run(call, call.Value(_source)!, new ProgressMeter(progress, call.Token)));
                terminal.Line($"Imported {count} {(count == 1 ? "object" : "objects")}.");
                return ExitCode.Done;
            });
        }

        private long Run(Invocation call, string source, ProgressMeter meter)
        {
            if (call.Value(_class) is not { } className)
            {
                bool isFile = File.Exists(source) || OfFiles.Any(each => call.Arguments.GetResult(each) is { Implicit: false });
                return !isFile ? new ExportReader(source, meter).ImportInto(call.Settings) : throw new UsageException(
                    "To add the rows of a file, name their class with --class. For an export, give its folder.");
            }

            var choices = ChoicesOf(call);
            using var host = call.Open();
            var import = new RowImport(host, GenericReader.ClassNamed(host.Schema, className), source, choices);
            long count = import.Run(meter);
            import.Notes.ForEach(terminal.Note);
            return count;
        }

        private ImportChoices ChoicesOf(Invocation call) => new(
            Ignored: call.Value(_ignored) ?? [],
            IsDayFirst: call.Value(_dateOrder) is { } order ? order == "dmy" : null,
            DecimalMark: call.Value(_decimal) is { } mark ? (mark == "point" ? '.' : ',') : null,
            Offset: call.Value(_offset) is { } offset ? OffsetOf(offset) : null,
            Delimiter: call.Value(_delimiter) is { } delimiter ? DelimiterOf(delimiter) : null,
            Encoding: call.Value(_encoding) is { } name ? EncodingNamed(name) : null);

        private static TimeSpan OffsetOf(string text) =>
            DateTimeOffset.TryParseExact($"2000-01-01{text}", "yyyy-MM-ddzzz", CultureInfo.InvariantCulture, default, out var at)
                ? at.Offset
                : throw new UsageException("--utc-offset must look like +01:00 or -05:30.");

        private static char DelimiterOf(string text) => text switch
        {
            "tab" or "\t" or "\\t" => '\t',
            [>= ' ' and <= '~' and not ('"' or '#')] => text[0],
            _ => throw new UsageException("--delimiter must be tab, or one ASCII character other than \" and #."),
        };

        private static Encoding EncodingNamed(string name)
        {
            try
            {
                var (encoder, decoder) = (EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
                return CodePagesEncodingProvider.Instance.GetEncoding(name, encoder, decoder)
                    ?? Encoding.GetEncoding(name, encoder, decoder);
            }
            catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
            {
                throw new UsageException($"--encoding {name} is not known. Try utf-8, windows-1250, shift_jis or the like.");
            }
        }
    }
}
