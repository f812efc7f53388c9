namespace Glo.Model;

/// <summary>
/// Gives a class its indexes: those of its base, those with a section, and one for each member with references.
/// </summary>
internal static class IndexReader
{
    private const string Prefix = "IDX_";

    public static void Read(ClassSchema type, IEnumerable<IniSection> sections, PermanentIds ids)
    {
        var declared = sections.ToList();
        List<IndexSchema> indexes = [.. (type.Base as ClassSchema)?.Indexes ?? []];
        foreach (var member in type.ReferenceMembers.Where(member => member.DeclaringType == type))
        {
            var section = declared.Find(section => NameOf(section) == member.Name);
            declared.Remove(section!);
            var target = new StoredType(TypeKind.Ref) { Named = member.References[0].Target };
            var part = new IndexPart([member], target, IsMultiValued: !member.Type.NonNullable.IsReference);
            member.ReferenceIndex = Create(type, member.Name, [part], section, ids);
            indexes.Add(member.ReferenceIndex);
        }

        foreach (var section in declared)
        {
            IndexPart[] parts = [.. section.List("Members").Select(path => ReadPart(type, path, section))];
            if (parts.Length == 0 || parts.Count(part => part.IsMultiValued) > 1)
            {
                throw section.Invalid("needs one or more Members, of which at most one is a collection");
            }

            indexes.Add(Create(type, NameOf(section), parts, section, ids));
        }

        type.Indexes = [.. indexes];
    }

    private static string NameOf(IniSection section) => section.Path[2].StartsWith(Prefix, StringComparison.Ordinal)
        ? section.Path[2][Prefix.Length..]
        : throw section.Invalid($"has a name that does not start with {Prefix}");

    private static IndexSchema Create(ClassSchema type, string name, IndexPart[] parts, IniSection? section, PermanentIds ids)
    {
        bool isUnique = section?.Flag("Unique") ?? false;
        bool ignoresCase = section?.Flag("IgnoreCase") ?? false;

        // The table's name includes everything that shapes its keys, so an index that changes gets a new table.
        string shape = string.Join(',', parts.Select(ShapeOf));
        string key = parts[0].Path[0].Type.IsLazyCollection
            ? $"links {shape}"
            : $"index {type.Id} {shape}{(isUnique ? " unique" : "")}{(ignoresCase ? " folded" : "")}";
        var table = ids.OfTable(parts is [{ Path: [var member] }] && member.Name == name ? key : $"{key} {name}");
        return new IndexSchema(type, name, parts, table)
        {
            Keys = $"{type.Id} {shape} {ignoresCase}",
            IsUnique = isUnique,
            IgnoresCase = ignoresCase,
        };
    }

    private static string ShapeOf(IndexPart part) =>
        $"{string.Join('.', part.Path.Select(member => member.Id))}:{part.KeyType.NonNullable.KeyKind}";

    private static IndexPart ReadPart(ClassSchema type, string path, IniSection section)
    {
        var members = new List<MemberSchema>();
        var valueType = new StoredType(TypeKind.Embedded) { Named = type };
        bool isMultiValued = false;
        foreach (string name in path.Split('.'))
        {
            var owner = valueType.NonNullable.Kind == TypeKind.Embedded ? valueType.NonNullable.Named : null;
            var member = owner?.FindMember(name) ?? throw section.Invalid($"names '{path}', which is no member");
            members.Add(member);
            valueType = member.Type;
            while (valueType.NonNullable.Kind is TypeKind.List or TypeKind.Set)
            {
                valueType = valueType.NonNullable.Element!;
                isMultiValued = true;
            }
        }

        // A reference is sought as the object itself, whatever wraps it.
        return valueType.NonNullable.IsOrdered
            ? new IndexPart([.. members], valueType.NonNullable.IsReference ? valueType.NonNullable : valueType, isMultiValued)
            : throw section.Invalid($"names '{path}', whose values have no order");
    }
}
