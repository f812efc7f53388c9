using System.Text;
using Glo.Model;

namespace Glo.Api;

/// <summary>One row of a report, as text. It is valid until the next is read.</summary>
/// <remarks>The types come from the report, because a server's columns lack the names of enums.</remarks>
internal readonly struct ReportRow(Report report, Column[] columns, int row, ByteWriter buffer)
{
    /// <summary>Null for null.</summary>
    public string? TextOf(int column, ValuePrinter printer)
    {
        var value = Read(column);
        return printer.ToCell(ref value, TypeOf(column)).Text;
    }

    public StringBuilder AppendJson(int column, ValuePrinter printer, StringBuilder json)
    {
        var value = Read(column);
        return printer.AppendJson(ref value, TypeOf(column), json);
    }

    private StoredType TypeOf(int column) => report.Columns[column].Type.NonNullable.OrNull();

    private ByteReader Read(int column)
    {
        buffer.Clear();
        columns[column].WriteNullable(row, buffer);
        return new ByteReader(buffer.Written);
    }
}
