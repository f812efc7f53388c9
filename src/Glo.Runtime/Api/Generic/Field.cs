using System.Text.Json;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>A value that a file or a person gives: text, or in a JSON file, JSON.</summary>
internal readonly record struct Field(Cell Cell, JsonElement? Json = null)
{
    public string? Text => Json is not { } json ? Cell.Text : json.ValueKind == JsonValueKind.Null ? null : Escapes.TextOf(json);

    /// <exception cref="ValueException">It is no value of the type.</exception>
    public void Write(ValueParser parser, StoredType type, ByteWriter writer)
    {
        int start = writer.Length;
        if (Json is { } json)
        {
            parser.Write(json, type, writer);
        }
        else
        {
            parser.Write(Cell, type, writer);
        }

        if (Values.IsContainer(type))
        {
            Verify(writer.Written[start..], type);
        }
    }

    /// <summary>Writes a member of an object. A lazy collection's entries become an edit, and the member a stamp.</summary>
    /// <exception cref="ValueException">It is no value of the member.</exception>
    public void WriteMember(
        ValueParser parser, MemberSchema member, ClassSchema owner, ByteWriter writer, ref List<EntriesEdit>? edits,
        long stamp = 1)
    {
        if (!member.Type.IsLazyCollection)
        {
            Write(parser, member.Type, writer);
            return;
        }

        var entries = Json is { } json ? parser.EntriesOf(json, member.Type) : parser.EntriesOf(Cell, member.Type);
        writer.WriteUnsigned(entries is null ? 0 : (ulong)stamp);
        (edits ??= []).Add(new EntriesEdit(Array.IndexOf(owner.LazyCollections, member), Replaces: true, entries ?? []));
    }

    private static void Verify(ReadOnlySpan<byte> value, StoredType type)
    {
        try
        {
            RecordRules.VerifyValue(value, type);
        }
        catch (CorruptDataException malformed)
        {
            throw new ValueException($"It cannot be stored, because {malformed.Finding}.");
        }
    }
}
