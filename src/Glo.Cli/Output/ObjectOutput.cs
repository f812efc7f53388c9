using System.Text;
using Glo.Api;
using Glo.Model;

namespace Glo.Cli;

/// <summary>Prints the objects of a query with all their members.</summary>
internal sealed class ObjectOutput(GenericReader reader, Query query, Terminal terminal) : QueryOutput(terminal)
{
    private readonly List<string> _columns = GenericReader.ColumnsOf(query.Class);

    private bool IsMixed => query.Class.Derived.Count > 1;

    public override void Explain() => Terminal.Lines(Call.Result(reader.View.ExplainAsync(query, Call.Blocking)));

    public override void PrintJson() => WriteJson(reader.Read(query), AppendMembers);

    public override void PrintCsv() => WriteCsv(
        IsMixed ? ["ObjId", .. _columns, ColumnBinder.ClassColumn] : ["ObjId", .. _columns],
        reader.Read(query).Select(record =>
            IsMixed ? CellsOf(record).Append((reader.Schema.ClassOf(record.Id).Name, true)) : CellsOf(record)));

    public override void PrintTable() =>
        WriteTable(["ObjId", .. _columns], reader.Read(Shown(query)).Select(CellsOf), "object", () => reader.Count(query));

    private void AppendMembers(StoredRecord record, StringBuilder json)
    {
        json.Append("\"ObjId\":").AppendJson($"{record.Id}");
        if (IsMixed)
        {
            json.Append(",\"#Class\":").AppendJson(reader.Schema.ClassOf(record.Id).Name);
        }

        reader.AppendMembers(record, Printer, json);
    }

    private IEnumerable<(string? Text, bool IsText)> CellsOf(StoredRecord record) => _columns
        .Select(reader.Schema.ClassOf(record.Id).FindMember)
        .Select(member => member is null ? (null, false)
            : (reader.CellOf(record, member, Printer).Text, IsText(member.Type.NonNullable)))
        .Prepend(($"{record.Id}", true));
}
