using Glo.Model;

namespace Glo.Api;

/// <summary>The names in JSON of what a collection was in the program.</summary>
internal static class CollectionKinds
{
    private static readonly Dictionary<string, CollectionHeader> ByName = new()
    {
        ["list"] = new(CollectionKind.List, 0),
        ["array"] = new(CollectionKind.Array, 0),
        ["hashed"] = new(CollectionKind.Hashed, 0),
        ["ordinal"] = new(CollectionKind.HashedOrdinal, 0),
        ["ignore-case"] = new(CollectionKind.HashedIgnoreCase, 0),
        ["cursor"] = new(CollectionKind.Cursor, 0),
        ["cursor-unique"] = new(CollectionKind.Cursor, 0, CursorListModes.Unique),
        ["cursor-owning"] = new(CollectionKind.Cursor, 0, CursorListModes.Owning),
        ["cursor-unique-owning"] = new(CollectionKind.Cursor, 0, CursorListModes.Unique | CursorListModes.Owning),
    };

    public static CollectionKind UsualFor(StoredType type) => type.Kind switch
    {
        TypeKind.List => CollectionKind.List,
        TypeKind.Grid => CollectionKind.Grid,
        _ => CollectionKind.Hashed,
    };

    public static string NameOf(CollectionHeader header) => ByName.First(kind => kind.Value == header with { Count = 0 }).Key;

    public static CollectionHeader Parse(string name) => ByName.TryGetValue(name, out var header)
        ? header
        : throw new ValueException($"{ValueException.Quote(name)} is no $kind. Write one of {string.Join(", ", ByName.Keys)}.");
}
