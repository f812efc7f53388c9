using System.Globalization;
using System.Text;
using System.Text.Json;
using Glo.Api;
using Glo.Model;

namespace Glo.Cli;

/// <summary>How an export writes one object as one line.</summary>
internal abstract class TableForm(string name)
{
    /// <summary>What comes before the members. No member can have such a name.</summary>
    public static readonly string[] Leading = ["ObjId", "#Version", "#Created", "#Changed"];

    private static readonly TableForm[] All = [new Delimited(), new JsonLines()];

    public static string[] Names => Array.ConvertAll(All, form => form.Name);

    public string Name => name;

    public static TableForm? Named(string name) => Array.Find(All, form => form.Name == name);

    public static string[] ColumnsOf(ClassSchema type) => [.. Leading, .. type.Members.Select(member => member.Name)];

    /// <summary>The first line, if the form has one that is no object.</summary>
    public abstract string? HeaderOf(ClassSchema type);

    public abstract void Append(StringBuilder line, GenericReader reader, in StoredRecord record, ValuePrinter printer);

    /// <summary>Gives a line's value for each column.</summary>
    /// <exception cref="ValueException">The line has other columns.</exception>
    public abstract Func<int, Field> Split(string line, string[] columns);

    private static string[] LeadingOf(in StoredRecord record) =>
    [
        record.Id.ToString(), record.Revision.Version.ToString(CultureInfo.InvariantCulture),
        ScalarText.Format(new DateTime(record.CreatedTicks, DateTimeKind.Utc)),
        ScalarText.Format(new DateTime(record.Revision.ChangedTicks, DateTimeKind.Utc)),
    ];

    /// <summary>Tabs between the cells, backslash escapes within them, and \N for null.</summary>
    private sealed class Delimited() : TableForm("tsv")
    {
        private const string Null = "\\N";

        public override string HeaderOf(ClassSchema type) => string.Join('\t', ColumnsOf(type));

        public override void Append(StringBuilder line, GenericReader reader, in StoredRecord record, ValuePrinter printer)
        {
            line.AppendJoin('\t', LeadingOf(record));
            foreach (var member in reader.Schema.ClassOf(record.Id).Members)
            {
                var (text, nullDepth) = reader.CellOf(record, member, printer);
                line.Append('\t');

                // A spreadsheet would run such text as a formula, or take its quote for the start of a quoted cell.
                bool needsGuard = text is ['=' or '+' or '-' or '@' or '"' or ' ', ..]
                    && member.Type.NonNullable.Kind is TypeKind.String or TypeKind.Char or TypeKind.Bytes;
                if (text is null)
                {
                    line.Insert(line.Length, Null, nullDepth + 1);
                }
                else
                {
                    line.Append(needsGuard ? "\\" : "").AppendEscaped(text, "\\");
                }
            }
        }

        public override Func<int, Field> Split(string line, string[] columns)
        {
            string[] cells = line.Split('\t');
            return cells.Length == columns.Length ? column => new Field(CellOf(cells[column])) : throw new ValueException(
                $"It has {cells.Length} cells, and the header {columns.Length}. Write a tab within a value as \\t.");
        }

        private static Cell CellOf(string text) => text.Length > 0 && text.AsSpan().Count(Null) * Null.Length == text.Length
            ? new Cell(null, (text.Length / Null.Length) - 1)
            : new Cell(Escapes.Unescape(text));
    }

    private sealed class JsonLines() : TableForm("jsonl")
    {
        public override string? HeaderOf(ClassSchema type) => null;

        public override void Append(StringBuilder line, GenericReader reader, in StoredRecord record, ValuePrinter printer)
        {
            string[] leading = LeadingOf(record);
            line.Append("{\"ObjId\":").AppendJson(leading[0]).Append(",\"#Version\":").Append(leading[1]);
            line.Append(",\"#Created\":").AppendJson(leading[2]).Append(",\"#Changed\":").AppendJson(leading[3]);
            reader.AppendMembers(record, printer, line).Append('}');
        }

        public override Func<int, Field> Split(string line, string[] columns)
        {
            using var document = ValueParser.ParseJson(line);
            var json = document.RootElement.Clone();
            return json.ValueKind == JsonValueKind.Object && json.GetPropertyCount() <= columns.Length
                ? column => new Field(default,
                    json.TryGetProperty(columns[column], out var value) ? value : throw new ValueException("It is missing."))
                : throw new ValueException($"It must be a JSON object with exactly {string.Join(", ", columns)}.");
        }
    }
}
