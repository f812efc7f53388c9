using Glo.Common;

namespace Glo.Model;

/// <summary>One schema of a database: its text, and the ids that the database gave to what is in it.</summary>
internal sealed record CatalogEntry(string Text, DatabaseSchema Schema, PermanentIds Ids)
{
    public static CatalogEntry Read(ReadOnlySpan<byte> bytes)
    {
        var reader = new ByteReader(bytes);
        string text = reader.ReadText() ?? throw new CorruptDataException("the catalog has a schema without a text");
        var ids = PermanentIds.Read(ref reader);
        return new CatalogEntry(text, SchemaReader.Read(text, ids), ids);
    }

    /// <summary>The member of a type that is the same as a member of another schema, up to this one, if there is one.</summary>
    public MemberSchema? Counterpart(MemberSchema member, TypeSchema? type)
    {
        int id = Ids.Canonical(member);
        return Array.Find(type?.Members ?? [], other => Ids.Canonical(other) == id);
    }

    public byte[] ToBytes()
    {
        var writer = new ByteWriter();
        writer.WriteText(Text);
        Ids.Write(writer);
        return writer.Written.ToArray();
    }
}
