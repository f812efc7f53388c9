namespace Glo.Model;

/// <summary>One schema of a database: its text, and the ids that the database gave to what is in it.</summary>
internal sealed record CatalogEntry(string Text, DatabaseSchema Schema, PermanentIds Ids)
{
    public static CatalogEntry Read(ReadOnlySpan<byte> bytes)
    {
        var reader = new ByteReader(bytes);
        string text = reader.ReadText() ?? throw new CorruptDataException("the catalog has a schema without a text");
        Dictionary<string, int> known = [];
        while (reader.ReadText() is { } name)
        {
            known[name] = (int)reader.ReadAtMost(int.MaxValue);
        }

        var ids = new PermanentIds(known);
        return new CatalogEntry(text, SchemaReader.Read(text, ids), ids);
    }

    /// <summary>What a member of this or an earlier schema has become in a type, if it still exists there.</summary>
    public MemberSchema? Counterpart(MemberSchema member, TypeSchema? type)
    {
        int id = Ids.Canonical(member);
        return Array.Find(type?.Members ?? [], other => Ids.Canonical(other) == id);
    }

    public byte[] ToBytes()
    {
        var writer = new ByteWriter();
        writer.WriteText(Text);
        foreach (var (name, id) in Ids.Used)
        {
            writer.WriteText(name);
            writer.WriteUnsigned((ulong)id);
        }

        writer.WriteText(null);
        return writer.Written.ToArray();
    }
}
