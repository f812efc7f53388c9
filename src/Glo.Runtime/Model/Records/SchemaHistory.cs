using System.Collections.Concurrent;

namespace Glo.Model;

/// <summary>All schemas that a database has had, oldest first. A record's layout is the number of one of them.</summary>
internal sealed class SchemaHistory(IEnumerable<CatalogEntry> entries)
{
    private readonly ConcurrentDictionary<(TypeSchema Owner, MemberSchema Member), byte[]> _defaults = [];

    public CatalogEntry[] Entries { get; } = [.. entries];

    public IReadOnlyList<DatabaseSchema> Schemas => field ??= Array.ConvertAll(Entries, entry => entry.Schema);

    /// <summary>The member of a type that is the same as a member of another schema, if there is one.</summary>
    public MemberSchema? Counterpart(MemberSchema member, TypeSchema type) => Entries[^1].Counterpart(member, type);

    /// <summary>The member's default in the schema that added it, whatever its initializer says today.</summary>
    public byte[] DefaultOf(MemberSchema member, TypeSchema owner, RecordConverter converter) =>
        _defaults.GetOrAdd((owner, member), _ =>
        {
            var added = Schemas.Select(schema => schema.Counterpart(owner) is { } type ? Counterpart(member, type) : null)
                .OfType<MemberSchema>().First();
            ByteWriter original = new(), present = new();
            DefaultValues.Write(original, added);
            var reader = new ByteReader(original.Written);
            converter.ConvertValue(ref reader, added.Type, member, present);
            return present.Written.ToArray();
        });
}
