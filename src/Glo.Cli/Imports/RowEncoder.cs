using Glo.Api;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Cli;

/// <summary>Makes the record of one row of a user's file.</summary>
internal sealed class RowEncoder(ClassSchema type, ColumnBinder binder, LenientParser parser)
{
    private readonly ByteWriter _members = new();
    private List<EntriesEdit>? _edits;

    /// <summary>The entries that are not left out, each with its column.</summary>
    public List<(Column Column, Entry Entry)> Bind(FileRow row)
    {
        List<(Column Column, Entry Entry)> bound = [];
        foreach (var entry in row.Entries)
        {
            binder.EnsureOwnClass(entry);
            Column? column = null;
            At(entry.Position, () => column = binder.Bind(entry.Column));
            if (column is not null)
            {
                if (bound.Find(other => other.Column.Overlaps(column)) is (not null, var twin))
                {
                    throw entry.Position.Error($"It fills {column.Path[^1]}, as {twin.Column} does. Leave one of them out.");
                }

                bound.Add((column, entry));
            }
        }

        return bound;
    }

    public RecordWrite Encode(FileRow row, ObjId id)
    {
        int start = _members.Length;
        _edits = null;
        WriteMembers(type, Bind(row), level: 0, row.Position);
        return _members.Length - start <= Limits.ObjectBytes
            ? new RecordWrite(id, default, _members.From(start), IsFreshId: true, _edits)
            : throw row.Position.Error($"An object may take at most {Limits.ObjectBytes} bytes.");
    }

    /// <summary>The value of a unique key as its member has it, or nothing if the row gives none.</summary>
    public ReadOnlyMemory<byte>? KeyIn(FileRow row, IndexSchema key)
    {
        var (column, entry) = Bind(row).Find(each => each.Column.Path.SequenceEqual(key.Parts[0].Path));
        if (column is null || key.IsMultiValued || LenientParser.IsBlank(entry.Field, column.Type))
        {
            return null;
        }

        var value = new ByteWriter();
        parser.Column = column;
        At(entry.Position, () => entry.Field.Write(parser, key.Parts[0].KeyType, value));
        return value.From(0);
    }

    /// <summary>Runs work on a value, and adds the value's position to an error.</summary>
    private static void At(Position position, Action work)
    {
        try
        {
            work();
        }
        catch (ValueException exception)
        {
            throw position.Error(exception.Message);
        }
    }

    private void WriteMembers(TypeSchema holder, List<(Column Column, Entry Entry)> entries, int level, Position row)
    {
        foreach (var member in holder.Members)
        {
            switch (entries.FindAll(each => each.Column.Path[level] == member))
            {
                case []:
                    At(row, () => parser.WriteDefault(member, _members));
                    break;
                case [var (column, entry)] when column.Path.Length == level + 1:
                    parser.Column = column;
                    At(entry.Position, () => WriteValue(member, entry.Field));
                    break;
                case var parts when member.AdmitsNull
                    && parts.TrueForAll(part => LenientParser.IsBlank(part.Entry.Field, part.Column.Type)):
                    _members.WriteByte(0);
                    break;
                case var parts:
                    for (var around = member.Type; around is not null; around = around.Element)
                    {
                        _members.WriteByte(1);
                    }

                    WriteMembers(member.Type.NonNullable.Named!, parts, level + 1, row);
                    break;
            }
        }
    }

    private void WriteValue(MemberSchema member, Field field)
    {
        var kind = member.Type.Kind;
        if (!LenientParser.IsBlank(field, member.Type.NonNullable))
        {
            field.WriteMember(parser, member, type, _members, ref _edits);
        }
        else if (member.AdmitsNull && Values.MayBeNull(member.Type) || kind == TypeKind.Lazy)
        {
            _members.WriteByte(0);
        }
        else if (kind == TypeKind.String && field.Json is null)
        {
            _members.WriteText("");
        }
        else if (kind is (>= TypeKind.List and <= TypeKind.Grid) or TypeKind.Bytes or >= TypeKind.LazyList)
        {
            DefaultValues.Write(_members, member);
        }
        else
        {
            throw new ValueException($"It is empty, and {member} cannot be null. Give a value.");
        }
    }
}
